import type { Linker } from '../linker.ts';

/** The authored text of a function where the plugin saw it, else the engine's. Its own `toString` is never trusted. */
export function sourceOf(fn: object, linker?: Pick<Linker, 'sourceOf'>): string {
  return linker?.sourceOf(fn) ?? Function.prototype.toString.call(fn);
}

/** Whether `source` is the stand-in text of a built-in or bound function. */
export function isNative(source: string): boolean {
  return /\{\s*\[native code\]\s*\}\s*$/.test(source);
}
