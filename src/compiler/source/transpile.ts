import { createRequire } from 'node:module';
import type * as Oxc from 'rolldown/utils';

let oxc: typeof Oxc | undefined;

/** Strips a script's types and lowers it to `target`. The library is loaded on first use. */
export function transpile(
  script: string,
  hasTypes: boolean,
  target?: string | string[],
): { code: string; problems: string[] } {
  oxc ??= createRequire(import.meta.url)('rolldown/utils') as typeof Oxc;
  const { code, errors } = oxc.transformSync(hasTypes ? 'text.ts' : 'text.js', script, {
    sourceType: 'script',
    target,
  });
  return { code, problems: errors.map((error) => error.message) };
}
