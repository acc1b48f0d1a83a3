// The digits in which `/s14e` writes numbers.

export const BASE = 88;
export const DIGITS = "&'()*+,-.$0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|}~";
export const SPACE = 32;

/** So many digits always fit a safe integer. */
const GROUP = 8;

const VALUES = /* @__PURE__ */ tabulate();

function tabulate(): number[] {
  const values = Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));
  values['/'.charCodeAt(0)] = 9; // as older writers spelled it
  return values;
}

/** The value of the digit with this character code, or -1. */
export function digitValue(code: number): number {
  return code < 128 ? VALUES[code] : -1;
}

/** The digits of a safe integer that is not negative, least significant first. */
export function toDigits(number: number): string {
  let digits = '';
  while (number >= BASE) {
    const low = number % BASE;
    digits += DIGITS[low];
    number = (number - low) / BASE;
  }
  return digits + DIGITS[number];
}

// Both BigInt conversions split the number in halves: digit by digit, their time would grow with its length squared.

export function bigToDigits(number: bigint): string {
  if (number <= Number.MAX_SAFE_INTEGER) return toDigits(Number(number));
  const half = Math.floor((number.toString(16).length * 2) / Math.log2(BASE));
  const unit = BigInt(BASE) ** BigInt(half);
  const high = number / unit;
  return bigToDigits(number - high * unit).padEnd(half, DIGITS[0]) + bigToDigits(high);
}

/** The number that the valid digits between two offsets spell. */
export function bigFromDigits(text: string, start: number, end: number): bigint {
  let parts: bigint[] = [];
  for (let low = start; low < end; low += GROUP) {
    let part = 0;
    for (let at = Math.min(low + GROUP, end); at-- > low;) part = part * BASE + digitValue(text.charCodeAt(at));
    parts.push(BigInt(part));
  }
  for (let unit = 0n; parts.length > 1;) {
    unit = unit ? unit * unit : BigInt(BASE) ** BigInt(GROUP);
    const joined: bigint[] = [];
    for (let i = 0; i < parts.length; i += 2)
      joined.push(i + 1 < parts.length ? parts[i] + parts[i + 1] * unit : parts[i]);
    parts = joined;
  }
  return parts[0];
}
