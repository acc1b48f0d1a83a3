// The text being written. Character codes gather in one small array and become a string a chunk at a time, which is
// faster than joining many short strings and holds no more memory than the text itself.

import { SerializeError } from '../error.ts';
import { unicodeEscape } from '../function-text/escape.ts';
import { QUOTE } from './char-codes.ts';
import { CHUNK, MAX_LENGTH } from './limits.ts';

const codes: number[] = [];
const spellings = /* @__PURE__ */ new Map<number, string>();
let count = 0;
let text = '';

function flush(): void {
  text += String.fromCharCode(...(count > CHUNK ? codes : codes.slice(0, count)));
  count = 0;
  if (text.length > MAX_LENGTH) throw new SerializeError(`Cannot serialize more than ${MAX_LENGTH} characters`, '');
}

/** The text that `write` puts. A getter or `toJSON` may start a text of its own in the middle of another. */
export function collect(write: () => void): string {
  flush();
  const outerText = text;
  text = '';
  try {
    write();
    flush();
    return text;
  } finally {
    count = 0;
    text = outerText;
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

function spell(char: string): string {
  const spelling = JSON.stringify(char)
    .slice(1, -1)
    .replace(/[/<>\u2028\u2029]/, unicodeEscape);
  spellings.set(char.charCodeAt(0), spelling);
  return spelling;
}

/** Puts a string as JSON quotes it. Unless `unsafe`, `<`, `>`, `/`, U+2028 and U+2029 are escaped too. */
export function putString(string: string, unsafe?: boolean): void {
  if (unsafe) return put(JSON.stringify(string));
  putCode(QUOTE);
  // The hottest loop of all, so it counts in a local.
  let end = count;
  for (let i = 0; i < string.length; i++) {
    const code = string.charCodeAt(i);
    // Any character but a control, a surrogate, `"`, `/`, `<`, `>`, `\`, U+2028 and U+2029 stands for itself.
    if (
      end < CHUNK &&
      (code > 0x3e
        ? code !== 0x5c && (code < 0x2028 || (code > 0x2029 && (code < 0xd800 || code > 0xdfff)))
        : code > 0x1f && code !== 0x22 && code !== 0x2f && code !== 0x3c && code !== 0x3e)
    ) {
      codes[end++] = code;
      continue;
    }
    count = end;
    if (string.codePointAt(i)! > 0xffff) {
      putCode(code);
      putCode(string.charCodeAt(++i));
    } else put(spellings.get(code) ?? spell(string[i]));
    end = count;
  }
  count = end;
  putCode(QUOTE);
}
