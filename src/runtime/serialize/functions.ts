import { escapeCode } from '../function-text/escape.ts';
import { type Method, parseMethod, toExpression } from '../function-text/method.ts';
import { isNative } from '../function-text/source.ts';

/** A function's text as it is written: in its own form, as an expression, and taken apart if it is a method. */
export type FunctionText = [code: string, expression: string, method: Method | undefined];

/** Escaping and parsing cost far more than writing, and the same functions come up again and again. */
const prepared = /* @__PURE__ */ new WeakMap<object, [source: string, unsafe: boolean, text: FunctionText]>();

/** The text of `fn`, whose source may differ from one call site to the next. `undefined` for a native function. */
export function functionText(fn: object, source: string, unsafe: boolean): FunctionText | undefined {
  const known = prepared.get(fn);
  if (known?.[0] === source && known[1] === unsafe) return known[2];
  if (isNative(source)) return;
  const code = unsafe ? source : escapeCode(source);
  const method = parseMethod(code);
  const text: FunctionText = [code, method ? toExpression(code, method) : code, method];
  prepared.set(fn, [source, unsafe, text]);
  return text;
}
