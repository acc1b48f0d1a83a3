// `portable`, and how compiled code gives a function its text.
import { forwardingText, isClass, type PortableText } from '../function-text/forward.ts';
import { PORTABLE_TEXT } from '../function-text/source.ts';

type Callable = ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown);

/**
 * Marks a function that other code turns into text. With the plugin, its `toString()` is a function expression that
 * stands alone, with all that the function needs. Without it, this is the function as it is.
 */
export function portable<Fn extends Callable>(fn: Fn): Fn {
  if (typeof fn !== 'function') throw new TypeError(`portable() needs a function, not ${typeof fn}`);
  return fn;
}

/**
 * `portable` for compiled code: gives `fn` a text, which is function text or an expression that starts with `(`.
 * A function that takes no new members gets a stand-in. Any other value passes through.
 */
export function withText<Fn>(fn: Fn, textOf: () => PortableText): Fn {
  if (typeof fn !== 'function') return fn;
  // Our own writers take any expression. Other code gets what the engine would give: a function's text.
  const forWriters = (): string => textOf()[0];
  const forOthers = (): string => {
    const [text, signature] = textOf();
    return signature && !isClass(fn) ? forwardingText(fn, text, signature) : text;
  };
  if (giveText(fn, forWriters, forOthers)) return fn;
  const standIn = standInFor(fn as Fn & Callable);
  giveText(standIn, forWriters, forOthers);
  return standIn as Fn;
}

/** The same for a type's `unpack`, so that it has its text wherever the type is used. */
export function typeWithText<Type extends { unpack: unknown }>(type: Type, textOf: () => PortableText): Type {
  withText(type.unpack, textOf);
  return type;
}

function giveText(fn: object, forWriters: () => string, forOthers: () => string): boolean {
  function toString(this: object): string {
    // A class that extends `fn` inherits this method, but not the text.
    return Object.prototype.isPrototypeOf.call(fn, this) ? Function.prototype.toString.call(this) : forOthers();
  }
  // One that the program gave it stays, and our own writers do not need it.
  const hasOwnWay = fn.toString !== Function.prototype.toString && !(PORTABLE_TEXT in fn) && fn instanceof Function;
  return (hasOwnWay || defineHidden(fn, 'toString', toString)) && defineHidden(fn, PORTABLE_TEXT, forWriters);
}

function defineHidden(target: object, key: PropertyKey, value: unknown): boolean {
  // With a prototype, a polluted `Object.prototype` would add to the descriptor.
  const descriptor = { __proto__: null, value, enumerable: false, writable: true, configurable: true };
  return Reflect.defineProperty(target, key, descriptor);
}

/** A function that is called and constructed as `fn` is, and has its members, but takes new ones. */
function standInFor(fn: Callable): object {
  const target: Callable = Function.prototype.bind.call(fn, undefined);
  const standIn: Callable = new Proxy(target, {
    apply: (_, self, args) => Reflect.apply(fn, self, args),
    construct: (_, args, newTarget) => Reflect.construct(fn, args, newTarget === standIn ? fn : newTarget),
  });
  for (const key of Reflect.ownKeys(fn)) {
    const descriptor = { __proto__: null, ...Object.getOwnPropertyDescriptor(fn, key), configurable: true };
    Object.defineProperty(target, key, descriptor);
  }
  return standIn;
}
