// The text being written. Character codes gather in one small array and become a string a chunk at a time, which is
// faster than joining many short strings and holds no more memory than the text itself.

import { unicodeEscape } from '../function-text/escape.ts';

const MAX_LENGTH = 100_000_000;
const CHUNK = 4096;

const codes: number[] = [];
const escapes = new Map<number, string>();
let count = 0;
let text = '';
let refuse: ((reason: string) => never) | undefined;

function flush(): void {
  text += String.fromCharCode.apply(null, count === codes.length ? codes : codes.slice(0, count));
  count = 0;
  if (text.length > MAX_LENGTH) refuse!(`The output passes ${MAX_LENGTH} characters`);
}

/** The text that `write` puts. A getter or `toJSON` may start a text of its own in the middle of another. */
export function collect(write: () => void, onLimit: (reason: string) => never): string {
  if (count) flush();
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
  if (count === CHUNK) flush();
}

export function put(part: string): void {
  for (let i = 0; i < part.length; i++) putCode(part.charCodeAt(i));
}

/** Puts a string as JSON quotes it. Unless `unsafe`, `<`, `>`, `/`, U+2028 and U+2029 are escaped too. */
export function putString(string: string, unsafe: boolean): void {
  putCode(0x22);
  for (let i = 0; i < string.length; i++) {
    const code = string.charCodeAt(i);
    if (
      code > 0x3e
        ? code !== 0x5c && (code < 0x2028 || (code > 0x2029 && code >> 11 !== 0x1b))
        : code > 0x1f && code !== 0x22 && code !== 0x2f && (code | 2) !== 0x3e
    ) {
      putCode(code);
    } else if (string.codePointAt(i)! > 0xffff) {
      putCode(code);
      putCode(string.charCodeAt(++i));
    } else {
      let escape = escapes.get(code);
      if (!escape) escapes.set(code, (escape = escapeMarkup(JSON.stringify(string[i]).slice(1, -1))));
      put(unsafe && /[<>/\u2028\u2029]/.test(string[i]) ? string[i] : escape);
    }
  }
  putCode(0x22);
}

/** Escapes the characters that could end a script element or, in old engines, a string. */
export function escapeMarkup(part: string): string {
  return part.replace(/[<>/\u2028\u2029]/g, unicodeEscape);
}
