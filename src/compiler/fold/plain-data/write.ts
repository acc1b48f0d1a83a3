// Writes plain data with the runtime's own writers, without the child process.
import { createLinker } from '../../../runtime/compiled/link.ts';
import type { Plan } from '../../../runtime/compiled/plan.ts';
import { printedHandler } from '../../../runtime/compiled/printed-handler.ts';
import { stringifiedWith } from '../../../runtime/handler/stringified.ts';
import type { Linker } from '../../../runtime/linker.ts';
import { scriptWith } from '../../../runtime/script/script.ts';
import { serializeWith } from '../../../runtime/serialize/serialize.ts';
import { handlerParts, UNNAMED } from '../../evaluate/handler-parts.ts';
import type { FormatId, Written } from '../../evaluate/protocol.ts';
import { functionIdOf } from '../../evaluate/unit-code.ts';
import type { CallSite } from '../../sites/find.ts';
import type { PlainData } from './read.ts';

type Text = Pick<Written, 'text' | 'handler'>;

/** The formats whose text depends on nothing but the value: no time zone, no registered type. */
const WRITERS: Partial<Record<FormatId, (linker: Linker, ...args: never[]) => Text>> = {
  // Empty options turn off the runtime's shortcut for small values, which pays only once it has warmed up.
  serialize: (linker, value, options) => ({ text: serializeWith(linker, value, options ?? {}) }),
  script: (linker, fn, ...args) => ({ text: scriptWith(linker, fn, args) }),
  // Only its text is wanted, so the handler is made without members.
  handler: (linker, object, options) =>
    handlerParts(stringifiedWith(linker, UNNAMED, object, options, printedHandler([])), object, options),
};

export const writesPlainData = ({ format }: CallSite): boolean => format.id in WRITERS;

/**
 * Writes plain data in this process, with the text that `plan` has for its functions. Gives nothing for a call that
 * throws, is too long or leaves a function out, which is then left to the realm.
 */
export function writePlainData(
  { module, call, format }: CallSite,
  { args, functions }: PlainData,
  plan: Plan,
  maxGrowth: number,
): Text | undefined {
  const asked = new Set<object>();
  const linker = createLinker(plan, (fn) => (asked.add(fn), functionIdOf(module, functions.get(fn)!)), args);
  try {
    const written = WRITERS[format.id]!(linker, ...(args as never[]));
    const growth = Buffer.byteLength(written.text) - Buffer.byteLength(module.textOf(call));
    return growth <= maxGrowth && asked.size === functions.size ? written : undefined;
  } catch {
    return undefined;
  }
}
