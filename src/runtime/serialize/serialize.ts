// `serialize` and its options.
import type { Linker } from '../linker.ts';
import type { Type } from './recipe.ts';
import { smallRoot } from './small-values.ts';
import { type Sources, write } from './write.ts';

export interface SerializeOptions {
  /** Indentation, as for `JSON.stringify`. */
  space?: string | number | undefined;
  /** Follow the rules of JSON: no functions, dates as strings, and so on. */
  isJSON?: boolean | undefined;
  /** Leave out the escaping that makes the text safe inside `<script>`. */
  unsafe?: boolean | undefined;
  /** Skip functions, as JSON does. */
  ignoreFunction?: boolean | undefined;
  /** Write a repeated object once, and keep its identity. */
  references?: boolean | undefined;
  /** Types from `/types`. The first that takes a value writes it. */
  types?: readonly Type[] | undefined;
}

/** A JavaScript expression that rebuilds `value`, safe inside `<script>`. */
export function serialize(value: unknown, options?: SerializeOptions | string | number): string {
  return write(value, 'data', options);
}

/** `serialize` for a compiled call site. */
export function serializeWith(
  linker: Linker | undefined,
  value: unknown,
  options?: SerializeOptions | string | number,
): string {
  const small = options === undefined ? smallRoot(value, linker) : undefined;
  const text = small ?? write(value, 'data', options, linker);
  return linker ? linker.fillNames(linker.wrap(text)) : text;
}

/** An expression for a program's state: safe inside `<script>`, with shared objects and accessors kept as they are. */
export function writeExpression(value: unknown, linker?: Sources): string {
  return write(value, 'state', { references: true }, linker);
}
