// The text being written. Character codes gather in one small array and become a string a chunk at a time, which is
// faster than joining many short strings and holds no more memory than the text itself.

import { SerializeError } from '../error.ts';
import { unicodeEscape } from '../function-text/escape.ts';
import { QUOTE } from './char-codes.ts';
import { decode } from './decode.ts';
import { CHUNK, LONG_PART, MAX_LENGTH } from './limits.ts';

const codes = /* @__PURE__ */ new Uint16Array(0x10000);
/** By code, for each character met so far: whether it stands for itself in a string, or else its spelling. */
const isPlain = /* @__PURE__ */ new Uint16Array(0x10000);
const spellings = /* @__PURE__ */ new Map<number, string>();
let count = 0;
let text = '';

function flush(): void {
  if (count) text += decode(codes.subarray(0, count));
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
  if (part.length < LONG_PART) {
    for (let i = 0; i < part.length; i++) codes[count++] = part.charCodeAt(i);
    if (count > CHUNK) flush();
  } else {
    flush();
    text += part;
  }
}

function learn(char: string, code: number): string {
  const spelling = JSON.stringify(char)
    .slice(1, -1)
    .replace(/[/<>\u2028\u2029]/, unicodeEscape);
  if (spelling === char) isPlain[code] = 1;
  else spellings.set(code, spelling);
  return spelling;
}

/**
 * Puts a string as JSON quotes it. Unless `unsafe`, `<`, `>`, `/`, U+2028 and U+2029 are escaped too, and so is a `$`
 * that `String.replace` would take for a pattern.
 */
export function putString(string: string, unsafe?: boolean): void {
  if (unsafe) return put(JSON.stringify(string));
  putCode(QUOTE);
  // The hottest loop of all, so it counts in a local.
  let end = count;
  for (let i = 0; i < string.length; i++) {
    const code = string.charCodeAt(i);
    if (isPlain[code] && end < CHUNK) {
      codes[end++] = code;
      continue;
    }
    count = end;
    if (string.codePointAt(i)! > 0xffff) {
      // No chunk ends between the halves of a pair.
      codes[count++] = code;
      putCode(string.charCodeAt(++i));
    } else if (string[i] === '$') put(/[$&`']/.test(string[i + 1]) ? '\\u0024' : '$');
    else put(spellings.get(code) ?? learn(string[i], code));
    end = count;
  }
  count = end;
  putCode(QUOTE);
}
