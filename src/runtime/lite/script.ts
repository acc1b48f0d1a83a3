// `script` for plain data. It ships to browsers, so it shares no code with the full writer: only its text.

import { sourceOf } from '../function-text/source.ts';
import type { Plain } from './plain.ts';

const escape = (char: string): string => '\\u' + char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');

const quote = (text: string): string => JSON.stringify(text).replace(/[/<>\u2028\u2029]|\$(?=[$&`'])/g, escape);

function write(value: unknown, path: string, ancestors: unknown[]): string {
  if (typeof value === 'string') return quote(value);
  if (value == null || typeof value === 'number' || typeof value === 'boolean') {
    return Object.is(value, -0) ? '-0' : `${value}`;
  }
  const refuse = (what: string): never => {
    throw new TypeError(`Cannot write ${what} (at ${path}); script() in "unplugin-stringified" takes more`);
  };
  if (ancestors.includes(value)) refuse('a cycle');
  const inner = [...ancestors, value];
  if (Array.isArray(value)) {
    return `[${Array.from(value, (item, i) => (i in value ? write(item, `${path}[${i}]`, inner) : refuse('a hole')))}]`;
  }
  // The prototype of a plain object, of any realm, is the last in its line.
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)) refuse('this type');
  return `{${Object.entries(value).map(
    // Written plainly, the key `__proto__` would set the prototype.
    ([key, item]) => `${key === '__proto__' ? '["__proto__"]' : quote(key)}:${write(item, `${path}.${key}`, inner)}`,
  )}}`;
}

/** The statement that calls `text`, a finished expression, with these arguments. */
export function liteWith(text: string, args: unknown[]): string {
  return `(${text})(${args.map((argument, index) => write(argument, `[${index}]`, []))});`;
}

/** A statement that calls `fn` with these arguments: JSON values, `undefined` and any number. Safe inside `<script>`. */
export function script<Args extends unknown[]>(
  fn: (...args: Args) => unknown,
  ...args: Args & { [Index in keyof Args]: Plain<Args[Index]> }
): string {
  const source = typeof fn === 'function' ? sourceOf(fn) : '';
  if (/^$|\[native code\]\s*\}\s*$/.test(source)) throw new TypeError('script() needs a function with source text');
  const expression = source
    // A method's key makes way for `function`.
    .replace(/^(?!(async\s*)?(function\b|\(|[^(]+=>))(async\b\s*)?(\*?)[^(]*/, '$3function$4')
    // A NUL is escaped below, so it loses a backslash of its own.
    .replace(/\\(?=\0)|(\\.)/g, '$1')
    // These escapes mean the same in a string, a template, a comment and a regular expression.
    .replace(/(?<=<\/)s(?=cript)|(?<=<!-)-|\0/gi, escape);
  return liteWith(expression, args);
}

/** Stands in for `script` where the compiler has finished the function's text. */
export function pinnedLite(text: string): typeof script {
  return (_, ...args) => liteWith(text, args);
}
