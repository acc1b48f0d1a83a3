import type { Linker } from '../linker.ts';

/** The key under which a portable function holds the maker of its text. Registered, so that copies of this package agree. */
export const PORTABLE_TEXT: unique symbol = /* @__PURE__ */ Symbol.for('stringified.text');

/** The text that compiled code gave to `fn`. A class does not take it from the class that it extends. */
export function portableText(fn: object): string | undefined {
  return Object.hasOwn(fn, PORTABLE_TEXT) ? (fn as { [PORTABLE_TEXT](): string })[PORTABLE_TEXT]() : undefined;
}

/** The authored text of a function where the plugin saw it, else the engine's. Its own `toString` is never trusted. */
export function sourceOf(fn: object, linker?: Pick<Linker, 'sourceOf'>): string {
  return linker?.sourceOf(fn) ?? portableText(fn) ?? Function.prototype.toString.call(fn);
}

/** Whether `source` is the stand-in text of a built-in or bound function. */
export function isNative(source: string): boolean {
  return /\{\s*\[native code\]\s*\}\s*$/.test(source);
}
