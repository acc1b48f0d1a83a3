import type { Context } from '../../context.ts';
import { PATCHABLE } from '../../modules/patch-clues.ts';

const BUILT_IN = new RegExp(String.raw`\b(?:${[...PATCHABLE].join('|')})\b`);

/** A built-in or a member of one, such as `Math.PI`, that the bundler replaces and that `code` may name. */
export function definedBuiltInIn({ defines }: Context, code: string[]): string | undefined {
  // Looking at the defined names ties the module's place in a cache to them.
  const naming = code.filter((text) => BUILT_IN.test(text));
  if (naming.length === 0) return undefined;
  return [...defines.values.keys()].find((name) => {
    const path = name.replace(/^typeof /, '').split('.');
    return PATCHABLE.has(path[0]) && naming.some((text) => path.every((word) => text.includes(word)));
  });
}
