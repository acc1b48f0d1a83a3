import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PACKAGE, REPLACED } from '../compiler/sites/formats.ts';

/** Matches an import of any of the five replaced packages. */
export const REPLACED_PATTERN = new RegExp(`^(?:${[...REPLACED.keys()].join('|')})$`);

/**
 * The file of our entry for a replaced package. It is found from here, since the importer may be a dependency that
 * cannot see this package. A `require` needs the entry whose export is the function itself.
 */
export function replacementFor(specifier: string, isRequire: boolean): string {
  const entry = REPLACED.get(specifier)!.slice(PACKAGE.length);
  return join(packageFolder(), `dist${entry}.${isRequire ? 'cjs' : 'js'}`);
}

export function packageFolder(): string {
  return dirname(createRequire(import.meta.url).resolve(`${PACKAGE}/package.json`));
}
