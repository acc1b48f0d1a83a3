// Loads Oxc when it is first needed.
import Module, { createRequire } from 'node:module';
import type * as Oxc from 'rolldown/utils';

let library: typeof Oxc | undefined;

/** Oxc, as Rolldown ships it. It is loaded on first use, which a JavaScript project may never come to. */
export function oxc(): typeof Oxc {
  return (library ??= createRequire(import.meta.url)('rolldown/utils') as typeof Oxc);
}

/** In Yarn's Plug'n'Play, a Node without synchronous hooks cannot `require` an ES module from an archive. */
export function canLoadOxc(): boolean {
  return library !== undefined || !process.versions.pnp || 'registerHooks' in Module;
}

/** Makes sure that `oxc` will work. */
export async function prepareOxc(): Promise<void> {
  if (!canLoadOxc()) library = await import('rolldown/utils');
}
