// Finds the built-ins that the bundler's defines replace.
import type { Context, Defines } from '../../context.ts';
import { PATCHABLE } from '../../modules/patch-clues.ts';
import { memo } from '../../parse/memo.ts';

const BUILT_IN = new RegExp(String.raw`\b(?:${[...PATCHABLE].join('|')})\b`);

const pathOf = (name: string): string[] => name.replace(/^typeof /, '').split('.');

const definedBuiltIns = memo((values: Defines['values']) =>
  [...values.keys()].filter((name) => PATCHABLE.has(pathOf(name)[0])),
);

/** A built-in or a member of one, such as `Math.PI`, that the bundler replaces and that `code` may name. */
export function definedBuiltInIn({ defines }: Context, code: string[]): string | undefined {
  // The defines are read only if need be, as that makes the bundler's cached result depend on them.
  const naming = code.filter((text) => BUILT_IN.test(text));
  if (naming.length === 0) return undefined;
  return definedBuiltIns(defines.values).find((name) =>
    naming.some((text) => pathOf(name).every((word) => text.includes(word))),
  );
}
