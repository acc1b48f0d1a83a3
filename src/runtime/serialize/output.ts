// The text being written. Character codes gather in one small array and become a string a chunk at a time, which is
// faster than joining many short strings and holds no more memory than the text itself.

import { unicodeEscape } from '../function-text/escape.ts';

const MAX_LENGTH = 100_000_000;
const CHUNK = 4096;

const codes: number[] = [];
const escapes = /* @__PURE__ */ new Map<number, string>();
let count = 0;
let text = '';
let refuse: (what: string) => never;

function flush(): void {
  text += String.fromCharCode(...(count > CHUNK ? codes : codes.slice(0, count)));
  count = 0;
  if (text.length > MAX_LENGTH) refuse(`more than ${MAX_LENGTH} characters`);
}

/** The text that `write` puts. A getter or `toJSON` may start a text of its own in the middle of another. */
export function collect(write: () => void, onLimit: typeof refuse): string {
  flush();
  const outerText = text;
  const outerRefuse = refuse;
  text = '';
  refuse = onLimit;
  try {
    write();
    flush();
    return text;
  } finally {
    count = 0;
    text = outerText;
    refuse = outerRefuse;
  }
}

/** How many characters have been put. */
export function offset(): number {
  return text.length + count;
}

export function putCode(code: number): void {
  codes[count++] = code;
  if (count > CHUNK) flush();
}

export function put(part: string): void {
  for (let i = 0; i < part.length; i++) putCode(part.charCodeAt(i));
}

/** Puts a string as JSON quotes it. Unless `unsafe`, `<`, `>`, `/`, U+2028 and U+2029 are escaped too. */
export function putString(string: string, unsafe?: boolean): void {
  if (unsafe) return put(JSON.stringify(string));
  putCode(0x22);
  // The hottest loop of all, so it counts in a local.
  let end = count;
  for (let i = 0; i < string.length; i++) {
    const code = string.charCodeAt(i);
    const isPlain =
      code > 0x3e
        ? code !== 0x5c && (code < 0x2028 || (code > 0x2029 && (code < 0xd800 || code > 0xdfff)))
        : code > 0x1f && code !== 0x22 && code !== 0x2f && code !== 0x3c && code !== 0x3e;
    if (isPlain && end < CHUNK) codes[end++] = code;
    else {
      count = end;
      if (isPlain) putCode(code);
      else if (string.codePointAt(i)! > 0xffff) {
        putCode(code);
        putCode(string.charCodeAt(++i));
      } else {
        if (!escapes.has(code)) {
          escapes.set(code, JSON.stringify(string[i]).slice(1, -1).replace(/^.$/s, unicodeEscape));
        }
        put(escapes.get(code)!);
      }
      end = count;
    }
  }
  count = end;
  putCode(0x22);
}
