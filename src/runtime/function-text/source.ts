// Finds a function's text.
import type { Linker } from '../linker.ts';

/** The key under which a portable function holds the maker of its text. Registered, so that copies of this package agree. */
export const PORTABLE_TEXT: unique symbol = /* @__PURE__ */ Symbol.for('stringified.text');

type Portable = { [PORTABLE_TEXT](): string };

/**
 * The authored text of a function where the plugin saw it, else the engine's. Its own `toString` is never trusted, and a
 * class does not take the text of the class that it extends.
 */
export function sourceOf(fn: object, linker?: Pick<Linker, 'sourceOf'>): string {
  return (
    linker?.sourceOf(fn) ??
    (Object.hasOwn(fn, PORTABLE_TEXT) ? (fn as Portable)[PORTABLE_TEXT]() : Function.prototype.toString.call(fn))
  );
}

/** Whether `source` is the stand-in text of a built-in or bound function. */
export function isNative(source: string): boolean {
  return /\{\s*\[native code\]\s*\}\s*$/.test(source);
}
