// Prepares and caches the text of the functions that are written.
import { escapeCode } from '../function-text/escape.ts';
import { type Method, parseMethod, toExpression } from '../function-text/method.ts';
import { isNative } from '../function-text/source.ts';
import { MAX_PREPARED } from './limits.ts';

/** A function's text as it is written: in its own form, as an expression, and taken apart if it is a method. */
export type FunctionText = [code: string, expression: string, method: Method | undefined, unsafe: boolean];
export const CODE = 0;
export const EXPRESSION = 1;
export const METHOD = 2;
const UNSAFE = 3;

// Escaping and parsing cost far more than writing. Each request makes new functions, but of the same few sources.
const prepared = /* @__PURE__ */ new Map<string, FunctionText>();

/** The text to write for a function with this source. `undefined` for a native function. */
export function functionText(source: string, unsafe: boolean): FunctionText | undefined {
  const known = prepared.get(source);
  if (known?.[UNSAFE] === unsafe) return known;
  if (isNative(source)) return;
  const code = unsafe ? source : escapeCode(source);
  const text: FunctionText = [code, toExpression(code), parseMethod(code), unsafe];
  if (prepared.size >= MAX_PREPARED) prepared.clear();
  prepared.set(source, text);
  return text;
}
