// Helps a type put values in its recipe.
import type { Step } from '../serialize/recipe.ts';

/**
 * The part of a recipe that writes `value`. It goes through the writer that runs the recipe, which may belong to
 * another copy of this package.
 */
export function written(value: unknown): Step {
  return (putValue) => putValue(value);
}
