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

/** Most text has nothing to mask before its body, and the body matters only for `super`. */
const NEEDS_NO_MASK = /^(\(|[\w$ *]+\([\w$, ]*\) ?\{(?![^]*super))/;
/** `class()` is a method. So is `function()` if it uses `super`; else it reads the same as an expression. */
const EXPRESSION = /^(\(|class(?!\s*\()[\s{]|(async\s+)?function(?![^{]*\{[^{]*\bsuper\s*[.[])[\s*(])/;

/** Takes the text of a method or accessor apart. `undefined` for text that is an expression already. */
export function parseMethod(source: string): Method | undefined {
  const mask = NEEDS_NO_MASK.test(source) ? source : maskLiterals(source)[0];
  if (EXPRESSION.test(mask)) return;

  // Outside all brackets, an arrow reaches `=>`, and a method reaches its parameters and then its body.
  let parameters = 0;
  for (let at = 0, depth = 0; depth || mask[at] !== '{'; at++) {
    const char = mask[at];
    if (!char || (!depth && char === '=')) return;
    if (char === '(' && !depth) parameters = at;
    if (char === '(' || char === '[') depth++;
    if (char === ')' || char === ']') depth--;
  }
  return {
    async: /^async(?!\s*\()[\s*["'.]/.test(mask) ? 'async ' : '',
    star: /^(async\s*)?\*/.test(mask) ? '*' : '',
    rest: source.slice(parameters),
    usesSuper: /\bsuper\s*[.[]/.test(mask),
  };
}

/** Function text in any form, as an expression. */
export function toExpression(source: string): string {
  const method = parseMethod(source);
  if (!method) return source;
  const { async, star, rest, usesSuper } = method;
  return usesSuper ? `({${async}${star}method${rest}}).method` : `${async}function${star}${rest}`;
}

/** What follows the key of a getter or setter that does what `source` does. */
export function accessorRest(kind: 'get' | 'set', source: string): string {
  const method = source.startsWith(kind) && /^...(?!\s*\()[\s["'/]/.test(source) && parseMethod(source);
  // `Object.defineProperty` takes any function as an accessor; such a one is called from a true accessor.
  const parameter = kind === 'set' ? '_$value' : '';
  return method ? method.rest : `(${parameter}){return(${toExpression(source)}).call(this,${parameter})}`;
}
