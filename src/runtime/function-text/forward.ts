// Makes a function expression of text that only evaluates to a function. Some readers go by the text's form:
// MongoDB's `$where` takes any other expression for the condition itself, and a function is always true.

/** How the expression starts, as `async function` or `function*` does, its name, and whether it is strict. */
export type Signature = [keyword: string, name: string, strict?: 1];

/** An expression for a function, with a signature unless it is a function expression. */
export type PortableText = [text: string, signature?: Signature];

/**
 * A function expression that evaluates `text` on its first call, and hands each call on to the result. It keeps the
 * result in a member of its own, so each evaluation has its own state. `fn` is the function that `text` stands for.
 */
export function forwardingText(
  fn: { length: number; prototype?: unknown },
  text: string,
  [keyword, name, strict]: Signature,
): string {
  const parameters = Array.from({ length: fn.length }, (_, index) => `_$${index}`);
  // Not an arrow, which would lend the text the `this` of the first call.
  let make = `${name}._$f=function(){return ${text}}()`;
  if (Object.keys(fn).length > 0) make = `Object.setPrototypeOf(${name},${make})._$f`;
  let call = '_$f.apply(this,arguments)';
  if (keyword.endsWith('*')) call = `yield*${call}`;
  else if (keyword === 'function' && fn.prototype) {
    call = `new.target?(${name}.prototype=_$f.prototype,Reflect.construct(_$f,arguments,new.target)):${call}`;
  }
  return `${keyword} ${name}(${parameters}){${strict ? '"use strict";' : ''}var _$f=${name}._$f||(${make});return ${call}}`;
}

/** Whether `fn` is a class, or a constructor with methods. Those are read before any call, so nothing can stand for it. */
export function isClass(fn: { prototype?: unknown }): boolean {
  if (!fn.prototype) return false;
  return Reflect.ownKeys(Object(fn.prototype)).length > 1 || /^class\b/.test(Function.prototype.toString.call(fn));
}
