import type { Linker } from '../linker.ts';
import { write } from './write.ts';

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
}

/** A JavaScript expression that rebuilds `value`, safe inside `<script>`. */
export function serialize(value: unknown, options?: SerializeOptions | string | number): string {
  return serializeWith(undefined, value, options);
}

/** `serialize` for a compiled call site. */
export function serializeWith(
  linker: Linker | undefined,
  value: unknown,
  optionsOrSpace?: SerializeOptions | string | number,
): string {
  const options = optionsOrSpace && typeof optionsOrSpace !== 'object' ? { space: optionsOrSpace } : optionsOrSpace;
  const text = write(value, options as SerializeOptions | undefined, linker);
  return linker ? linker.fillNames(linker.wrap(text)) : text;
}

/** An expression for a program's state: safe inside `<script>`, with shared objects and accessors kept as they are. */
export function writeExpression(
  value: unknown,
  linker?: Pick<Linker, 'sourceOf' | 'referenceTo'>,
  isHandler?: boolean,
): string {
  return write(value, { references: true }, linker, true, isHandler);
}
