// Writes strings, keys and other primitives for `/pretty`.
import { unicodeEscape } from '../function-text/escape.ts';

export type Quote = "'" | '"';

const SPECIAL = /['"\\\p{Cc}\p{Surrogate}\u2028\u2029]/gu;
const ESCAPES: Record<string, string> = {
  '\\': '\\\\',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

export function stringLiteral(text: string, quote: Quote): string {
  const escape = (char: string): string => {
    if (char === "'" || char === '"') return char === quote ? `\\${char}` : char;
    return ESCAPES[char] ?? unicodeEscape(char);
  };
  return quote + text.replace(SPECIAL, escape) + quote;
}

export function keyLiteral(key: string, quote: Quote): string {
  // Only the computed form of this key makes a property; the others set the prototype.
  if (key === '__proto__') return `[${stringLiteral(key, quote)}]`;
  const isNumber = /^\d/.test(key) && `${Number(key)}` === key;
  return isNumber || IDENTIFIER.test(key) ? key : stringLiteral(key, quote);
}

export function primitiveLiteral(value: unknown, quote: Quote): string {
  if (typeof value === 'string') return stringLiteral(value, quote);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'symbol') return symbolLiteral(value, quote);
  return Object.is(value, -0) ? '-0' : `${value}`;
}

function symbolLiteral(symbol: symbol, quote: Quote): string {
  const { description } = symbol;
  if (description === undefined) return 'Symbol()';
  if (description.startsWith('Symbol.') && Reflect.get(Symbol, description.slice(7)) === symbol) return description;
  return `Symbol${Symbol.keyFor(symbol) === undefined ? '' : '.for'}(${stringLiteral(description, quote)})`;
}
