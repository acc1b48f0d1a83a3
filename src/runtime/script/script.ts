import { SerializeError } from '../error.ts';
import { sourceOf } from '../function-text/source.ts';
import type { Linker } from '../linker.ts';
import { functionText } from '../serialize/functions.ts';
import { write } from '../serialize/write.ts';

/** A statement that calls `fn` with these arguments, safe inside `<script>`. Its completion value is the result. */
export function script<Args extends unknown[]>(fn: (...args: Args) => unknown, ...args: Args): string {
  return scriptWith(undefined, fn, args);
}

/** `script` for a compiled call site. */
export function scriptWith(linker: Linker | undefined, fn: unknown, args: unknown[]): string {
  if (typeof fn !== 'function') throw new TypeError(`script() needs a function, not ${typeof fn}`);
  const text = functionText(fn, sourceOf(fn, linker), false);
  if (!text) throw new SerializeError(`Serializing native function: ${fn.name}`, '');
  const call = write(args, { references: true }, linker, false, false, `(${text[1]})`);
  return `${linker ? linker.fillNames(linker.wrap(call)) : call};`;
}
