// The error for a value that cannot be written, and the path in it.

/** A value that cannot be written. */
export class SerializeError extends TypeError {
  override name = 'SerializeError';
  /** The way from the root to the value, such as `.user.tags[2]`. Empty for the root itself. */
  declare readonly path: string;

  constructor(reason: string, path: string) {
    super(path ? `${reason} (at ${path})` : reason);
    this.path = path;
  }
}

/** One step of a path, as JavaScript spells it: `.name`, `[2]` or `["on-tap"]`. */
export function pathStep(key: string | number): string {
  return /^(?!\d)[\w$]+$/.test(`${key}`) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

/** Whether `error` is what the engine, in any realm, throws for an object that cannot be read. */
export function isTypeError(error: unknown): error is TypeError {
  return (error as Error | undefined)?.name === 'TypeError';
}
