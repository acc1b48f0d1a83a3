// How a built-in or custom type tells the writer to rebuild a value.

/** Writes part of a recipe. A function that goes through `putOnce` is written once in a text, and then referred to. */
export type Step = (putValue: (value: unknown, key?: number) => void, putOnce: (fn: object) => void) => void;

/** A string is code. An array or a typed array is written as an array, and any other object as its members. */
export type Part = string | Step | object;

/**
 * How the page rebuilds a value: the parts of an expression. One that can hold itself also has the code for an empty
 * one, which its members can point at.
 */
export type Recipe = [parts: Part[], empty?: string];

/** An item of the option `types`. The entry `/types` makes them. */
export interface Type {
  is(value: unknown): boolean;
  /** For the writer alone. */
  recipe(value: unknown): Recipe;
}
