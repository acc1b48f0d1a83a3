// Tells whether a function's text is a function expression, and what one must look like to stand for it.
import type { Signature } from './forward.ts';
import { maskLiterals } from './mask.ts';
import { parseMethod } from './method.ts';

const DECLARED = /^(async\s+)?function\b\s*(\*?)\s*([\w$]*(?=\s*\())?/;

/**
 * `source` is the function's own text, `expression` the same as an expression, and `text` that with all that it needs.
 * Nothing where `text` is a function expression as it stands.
 */
export function signatureOf(source: string, expression: string, text: string): Signature | undefined {
  const [mask] = maskLiterals(expression);
  const afterParameters = mask.slice(endOfParentheses(mask));
  const isFunction = mask[0] !== '(' || /^\s*=>/.test(afterParameters);
  if (isFunction && text === expression) return undefined;

  const declared = DECLARED.exec(mask);
  const method = parseMethod(source);
  const isAsync = method ? method[0] : /^async(?![\w$]|\s*=>)/.test(mask);
  const keyword = `${isAsync ? 'async ' : ''}function${method?.[1] ?? declared?.[2] ?? ''}`;
  // The name must not hide one that the code around the function uses.
  const around = `Object Reflect ${text.replace(expression, '')}`.split(/[^\w$]+/);
  const name = declared?.[3] && !around.includes(declared[3]) ? declared[3] : '_$fn';
  // Sloppy code would turn the `this` that it hands on into an object.
  const body = expression.slice(expression.length - afterParameters.length);
  const isStrict = text.startsWith('(()=>{"use strict"') || (declared && /^\s*\{\s*(["'])use strict\1/.test(body));
  return isStrict ? [keyword, name, 1] : [keyword, name];
}

/** The offset after the first pair of parentheses. */
function endOfParentheses(mask: string): number {
  let depth = 0;
  for (const { 0: bracket, index } of mask.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1;
    if (depth === 0) return index + 1;
  }
  return mask.length;
}
