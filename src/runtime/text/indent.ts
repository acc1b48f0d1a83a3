// Reads an indentation option.

/** One level of indentation, by the rules of the third argument of `JSON.stringify`. */
export function indentUnit(space: string | number | null | undefined): string {
  return space ? JSON.stringify([0], null, space).slice(2, -3) : '';
}
