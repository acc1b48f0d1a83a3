import { maskLiterals } from './mask.ts';

/** A method or accessor without its key. */
export interface Method {
  /** `'async '` or nothing. */
  async: string;
  /** `'*'` or nothing. */
  star: string;
  /** The parameters and the body. */
  rest: string;
  /** Only a method can use `super`. */
  usesSuper: boolean;
}

/** Takes the text of a method or accessor apart. `undefined` for text that is an expression already. */
export function parseMethod(source: string): Method | undefined {
  if (source[0] === '(') return;
  // Most text has nothing to mask before its body, and the body matters only for `super`.
  const isSimple = /^[\w$ *]+(?:=>|\([\w$, ]*\) ?[{=])/.test(source) && !source.includes('super');
  const mask = isSimple ? source : maskLiterals(source)[0];
  if (/^class(?:\s*\{|\s+[^\s(=])/.test(mask)) return;

  // Outside all brackets, an arrow reaches `=>`, and a method reaches its parameters and then its body.
  let parameters = 0;
  for (let at = 0, depth = 0; depth || mask[at] !== '{' || !parameters; at++) {
    const char = mask[at];
    if (!char || (!depth && char === '=')) return;
    if (char === '(' && !depth) parameters = at;
    if (char === '(' || char === '[') depth++;
    if (char === ')' || char === ']') depth--;
  }

  const head = mask.slice(0, parameters);
  const usesSuper = /(?<![\w$.#])super\s*[.[]|\.\.\.super\b/.test(mask);
  // `function () {}` is also how a method named "function" reads, and then only `super` tells them apart.
  if (/^(?:async\s+)?function(?:\s*\*|\s+\S)/.test(head) || (/^(?:async\s+)?function\s*$/.test(head) && !usesSuper)) {
    return;
  }
  return {
    async: /^async(?:\s+\S|[*["'.])/.test(head) ? 'async ' : '',
    star: /^(?:async\s*)?\*/.test(head) ? '*' : '',
    rest: source.slice(parameters),
    usesSuper,
  };
}

/** Function text in any form, as an expression. */
export function toExpression(source: string, method = parseMethod(source)): string {
  if (!method) return source;
  const { async, star, rest, usesSuper } = method;
  return usesSuper ? `({${async}${star}method${rest}}).method` : `${async}function${star}${rest}`;
}

/** Function text in any form, as a member of an object literal. `key` is a quoted or computed key. */
export function toMember(key: string, source: string): string {
  const method = source.includes('super') && parseMethod(source);
  return method && method.usesSuper ? method.async + method.star + key + method.rest : `${key}:${toExpression(source)}`;
}
