import { maskLiterals } from './mask.ts';

/** A method or accessor without its key. `rest` is its parameters and body. Only a method can use `super`. */
export type Method = [async: 'async ' | '', star: '*' | '', rest: string, usesSuper: boolean];

/** Takes the text of a method or accessor apart. `undefined` for text that is an expression already. */
export function parseMethod(source: string): Method | undefined {
  // Most text has nothing to mask before its body, and the body matters only for `super`.
  const mask = /^(\(|[\w$ *]+\([\w$, ]*\) ?\{(?![^]*super))/.test(source) ? source : maskLiterals(source)[0];
  // `class()` is a method. So is `function()` if it uses `super`; else it reads the same as an expression.
  if (/^(\(|class(?!\s*\()[\s{]|(async\s+)?function(?![^{]*\{[^{]*\bsuper\s*[.[])[\s*(])/.test(mask)) return;

  // Outside all brackets, an arrow reaches `=>`, and a method reaches its parameters and then its body.
  let parameters = 0;
  for (let at = 0, depth = 0; depth || mask[at] !== '{'; at++) {
    const char = mask[at];
    if (!char || (!depth && char === '=')) return;
    if (char === '(' && !depth) parameters = at;
    if (char === '(' || char === '[') depth++;
    if (char === ')' || char === ']') depth--;
  }
  return [
    /^async(?!\s*\()[\s*["'.]/.test(mask) ? 'async ' : '',
    /^(async\s*)?\*/.test(mask) ? '*' : '',
    source.slice(parameters),
    /\bsuper\s*[.[]/.test(mask),
  ];
}

/** Function text in any form, as an expression. */
export function toExpression(source: string): string {
  const [async, star, rest, usesSuper] = parseMethod(source) ?? [];
  if (!rest) return source;
  return usesSuper ? `({${async}${star}method${rest}}).method` : `${async}function${star}${rest}`;
}

/** What follows the key of a getter or setter that does what `source` does. */
export function accessorRest(kind: 'get' | 'set', source: string): string {
  const method = source.startsWith(kind) && /^...(?!\s*\()[\s["'/]/.test(source) && parseMethod(source);
  // `Object.defineProperty` takes any function as an accessor; such a one is called from a true accessor.
  const parameter = kind === 'set' ? '_$ref' : '';
  return method ? method[2] : `(${parameter}){return(${toExpression(source)}).call(this,${parameter})}`;
}
