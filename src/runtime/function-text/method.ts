// Turns the text of a method or accessor into other forms.
import { maskLiterals } from './mask.ts';

/** A method or accessor without its key. `rest` is its parameters and body. Only a method can use `super`. */
export type Method = [async: 'async ' | '', star: '*' | '', rest: string, usesSuper: boolean];

/** Whether a function uses `super` outside the methods and classes that it holds. */
function hasOwnSuper(mask: string): boolean {
  /** Each open bracket with the keyword before it. The body of a method or class is `class`. */
  const opened: string[] = [];
  const tokens =
    /^[^(]*\(|\b(if|for|await|while|with|switch|catch)\s*\(|\b(class)\b[^(){}]*\{|\b(super)\s*[.[]|\)\s*\{|[(){}]/g;
  for (const [token, , isClass, isSuper] of mask.matchAll(tokens)) {
    if (isSuper) {
      if (!opened.includes('class')) return true;
    } else if (token === ')' || token === '}') opened.pop();
    else opened.push(token[0] === ')' && opened.pop() === '(' ? 'class' : (isClass ?? token));
  }
  return false;
}

/** Takes the text of a method or accessor apart. `undefined` for text that is an expression already. */
export function parseMethod(source: string): Method | undefined {
  if (source[0] === '(') return;
  const [mask] = maskLiterals(source);
  // `class()` is a method. So is `function()` if it uses `super`; else it reads the same as an expression.
  if (/^class(?!\s*\()[\s{]/.test(mask)) return;
  const usesSuper = /\bsuper\s*[.[]/.test(mask);
  if (/^(async\s+)?function[\s*(]/.test(mask) && !(usesSuper && hasOwnSuper(mask))) return;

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
    usesSuper,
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
