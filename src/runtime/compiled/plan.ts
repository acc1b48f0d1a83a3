/**
 * One outer name, or the member at `path` of it. Its value is finished text, or is read when the site runs.
 * Entries stand in the order in which the page must evaluate them.
 */
export type Carried = [name: string, path: string[], value: string | (() => unknown)];

/** What the compiler knows about a call site's functions. */
export interface Plan {
  /** The handler's default name. */
  name?: string;
  /** By key: a function's text, and the indexes of all that it needs from `carried`. */
  functions?: Record<string, [text: string, needs?: number[]]>;
  carried?: Carried[];
  /** By the placeholder that stands for it in the text: a handler whose name is only known at run time. */
  handlers?: Record<string, () => unknown>;
}
