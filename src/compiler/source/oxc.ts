import { createRequire } from 'node:module';
import type * as Oxc from 'rolldown/utils';

let library: typeof Oxc | undefined;

/** Oxc, as Rolldown ships it. It is loaded on first use, which a JavaScript project may never come to. */
export function oxc(): typeof Oxc {
  return (library ??= createRequire(import.meta.url)('rolldown/utils') as typeof Oxc);
}
