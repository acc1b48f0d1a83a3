// `defineType`: how a value of the user's own type gets to the page.
import type { Step, Type } from '../serialize/recipe.ts';

export interface TypeDefinition<Value, Packed> {
  /** Whether this type takes the value. It is never asked about `null` or `undefined`. */
  is: ((value: unknown) => value is Value) | ((value: unknown) => boolean);
  /** Gives anything that can be written. */
  pack: (value: Value) => Packed;
  /** Rebuilds the value. It runs on the page. */
  unpack: (packed: Packed) => unknown;
}

/** A type for the option `types`: the page gets a call of `unpack` with what `pack` gave. */
export function defineType<Value, Packed>(
  definition: TypeDefinition<Value, Packed>,
): Type & Readonly<TypeDefinition<Value, Packed>> {
  for (const key of ['is', 'pack', 'unpack'] as const) {
    if (typeof definition?.[key] !== 'function') throw new TypeError(`defineType() needs a function as "${key}"`);
  }
  const { unpack } = definition;
  const putUnpack: Step = (_, putOnce) => putOnce(unpack);
  return {
    is: (value) => definition.is(value),
    pack: (value) => definition.pack(value),
    unpack,
    recipe(value) {
      const putPacked: Step = (putValue) => putValue(definition.pack(value as Value));
      return [['(', putUnpack, ')(', putPacked, ')']];
    },
  };
}
