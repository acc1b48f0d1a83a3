// `script`: a function and its arguments as one statement.
import type { Linker } from '../linker.ts';
import type { Part, Recipe, Step } from '../serialize/recipe.ts';
import { smallCall } from '../serialize/small-values.ts';
import { write } from '../serialize/write.ts';

/** A statement that calls `fn` with these arguments, safe inside `<script>`. Its completion value is the result. */
export function script<Args extends unknown[]>(fn: (...args: Args) => unknown, ...args: Args): string {
  return scriptWith(undefined, fn, args);
}

/** `script` for a compiled call site. */
export function scriptWith(linker: Linker | undefined, fn: unknown, args: unknown[]): string {
  if (typeof fn !== 'function') throw new TypeError(`script() needs a function, not ${typeof fn}`);
  const call = smallCall(fn, args, linker) ?? write(callRecipe(fn, args), 'recipe', { references: true }, linker);
  return `${linker ? linker.fillNames(linker.wrap(call)) : call};`;
}

function callRecipe(fn: object, args: unknown[]): Recipe {
  const putCallee: Step = (_, putOnce) => putOnce(fn);
  const parts: Part[] = ['(', putCallee, ')('];
  args.forEach((value, index) => {
    const putArgument: Step = (putValue) => putValue(value, index);
    parts.push(index ? ',' : '', putArgument);
  });
  return [[...parts, ')']];
}
