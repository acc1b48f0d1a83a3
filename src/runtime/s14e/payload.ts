// The text of a buffer: its little-endian 32-bit words, then a tail of up to three bytes.
import { BASE, DIGITS, SPACE, digitValue } from './digits.ts';

const WORD = 4;
const DENSE_WORD = 5;
const TAIL_MARK = 33; // "!"
/** Character codes become text in runs that are safe to pass as arguments. */
const RUN = 4096;

export function writePayload(bytes: Uint8Array): { dense: boolean; text: string } {
  const wordsEnd = bytes.length - (bytes.length % WORD);
  let used = bytes.length;
  while (used > 0 && bytes[used - 1] === 0) used--;
  // Zeros are left out from the end of a word on, and a tail of zeros only after a word of zeros.
  const usedWordsEnd = Math.ceil(used / WORD) * WORD;
  const end = usedWordsEnd < wordsEnd ? usedWordsEnd : bytes.length;
  // The original drops a sparse tail when it reads.
  const dense = end % WORD > 0 || isDenseShorter(bytes, end);

  let text = '';
  const codes: number[] = [];
  for (let at = 0; at < end; at += WORD) {
    const size = Math.min(WORD, end - at);
    let word = numberAt(bytes, at, size);
    for (let count = 0; dense ? count <= size : word > 0; count++) {
      codes.push(DIGITS.charCodeAt(word % BASE));
      word = Math.floor(word / BASE);
    }
    if (!dense) codes.push(SPACE);
    if (codes.length >= RUN) text += String.fromCharCode(...codes.splice(0));
  }
  return { dense, text: text + String.fromCharCode(...codes) };
}

function numberAt(bytes: Uint8Array, at: number, size: number): number {
  let number = 0;
  while (size--) number = (number << 8) | bytes[at + size];
  return number >>> 0;
}

function isDenseShorter(bytes: Uint8Array, end: number): boolean {
  let sparseLength = end / WORD;
  for (let at = 0; at < end; at += WORD) {
    for (let word = numberAt(bytes, at, WORD), unit = 1; unit <= word; unit *= BASE) sparseLength++;
  }
  return sparseLength > (end / WORD) * DENSE_WORD;
}

/** Fills `bytes` from a payload. Returns the offset in `text` of the first fault, or -1. */
export function readPayload(text: string, dense: boolean, bytes: Uint8Array): number {
  let filled = 0;
  let size = WORD;
  for (let at = 0; at < text.length;) {
    let end: number;
    if (dense) {
      end = Math.min(at + DENSE_WORD, text.length);
      size = end - at - 1;
    } else {
      if (size === WORD && text.charCodeAt(at) === TAIL_MARK) {
        size = 1;
        at++;
      }
      end = text.indexOf(' ', at);
    }
    if (end < 0 || end - at > DENSE_WORD || size === 0 || filled + size > bytes.length) return at;

    let number = 0;
    for (let i = end; i-- > at;) {
      const digit = digitValue(text.charCodeAt(i));
      if (digit < 0) return i;
      number = number * BASE + digit;
    }
    if (number > 0xffffffff >>> (8 * (WORD - size))) return at;
    for (let i = 0; i < size; i++) bytes[filled++] = number >>> (8 * i);
    at = dense ? end : end + 1;
  }
  return -1;
}
