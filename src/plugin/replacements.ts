// Maps the five packages that `replace` stands in for to our entries.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PACKAGE, REPLACED } from '../compiler/sites/formats.ts';

/** Matches an import of any of the five replaced packages. */
export const REPLACED_PATTERN = new RegExp(`^(?:${[...REPLACED.keys()].join('|')})$`);

/** What compiled code imports in their place, perhaps from a workspace package that cannot see this one. */
export const STAND_INS = [...REPLACED.values(), `${PACKAGE}/internal`];

/** Matches every import that `replace` answers for. */
export const REDIRECTED_PATTERN = new RegExp(`^(?:${[...REPLACED.keys(), ...STAND_INS].join('|')})$`);

/** Our entry for one of those imports. */
export function entryFor(specifier: string): string {
  return REPLACED.get(specifier) ?? specifier;
}

/** That entry's file, for an importer that cannot find it. A `require` needs the one whose export is the function. */
export function replacementFor(specifier: string, isRequire: boolean): string {
  return join(packageFolder(), `dist${entryFor(specifier).slice(PACKAGE.length)}.${isRequire ? 'cjs' : 'js'}`);
}

export function packageFolder(): string {
  return dirname(createRequire(import.meta.url).resolve(`${PACKAGE}/package.json`));
}
