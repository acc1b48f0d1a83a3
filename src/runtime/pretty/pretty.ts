// `pretty` and its options.
import type { Linker } from '../linker.ts';
import { ownMembers } from '../own-members.ts';
import { reportingRefusal } from '../refusal.ts';
import { indentUnit } from '../text/indent.ts';
import { Printer } from './printer.ts';

export interface PrettyOptions {
  /** Spaces for each level, or the text to indent with; at most 10 characters, as in JSON. Default: 2. */
  indent?: number | string;
  /** The levels to print in full. Deeper objects print as `[object Object]`. Default: 1,000. */
  depth?: number;
  /** Leave out line breaks. Default: `false`. */
  inline?: boolean;
  /** Quote strings with `'`, not `"`. Default: `true`. */
  singleQuotes?: boolean;
}

type Arguments = [value: unknown, options?: PrettyOptions | null];

/** A value as readable JavaScript. */
export function pretty(...args: Arguments): string {
  return prettyWith(undefined, ...args);
}

/** `pretty` for a compiled call site, which knows the authored text of its functions. */
export function prettyWith(linker: Linker | undefined, ...args: Arguments): string {
  if (!args.length) throw new TypeError('pretty() needs a value to print');
  const [value, options] = args;
  const { indent = 2, depth = 1000, inline = false, singleQuotes = true } = ownMembers(options ?? undefined);
  const printer = new Printer({ unit: indentUnit(indent), depth, inline, quote: singleQuotes ? "'" : '"', linker });
  reportingRefusal(() => printer.root(value));
  return printer.finish();
}
