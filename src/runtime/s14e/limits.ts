// Checks the options that set limits.

/** The value of an option that sets a limit. `NaN` or a string would turn the limit off unnoticed. */
export function limit(name: string, given: number | undefined, fallback: number): number {
  if (given === undefined) return fallback;
  if (typeof given === 'number' && given >= 0) return given;
  throw new TypeError(`The option ${name} must be a number, 0 or more`);
}
