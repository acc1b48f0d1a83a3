// The data that the compiler leaves at a site for the runtime.
import type { PrintedMembers } from './printed-handler.ts';

// A site's functions are numbered in groups, which are written together or not at all.

/** Text that comes before the value if a group in `when` is written, and none in `unless`. */
export type Part = [text: string, when: number[], unless?: number[]];

/**
 * A value that is read when the site runs, and of which the member at `path` ships. `target` is the name that it is
 * declared by, or a member of a carried declaration.
 */
export type RunTimeValue = [target: string, path: string[], read: () => unknown, when: number[]];

/**
 * An object among the call's arguments, at `path`, that the functions also have by a name. It is written as that name,
 * provided that it still has the `digest` of its loaded state.
 */
export type Reference = [path: string[], text: string, group: number, digest?: number];

/** What the compiler knows about a call site's functions. */
export interface Plan {
  /** The handler's default name; with `repeats`, the start of each call's. */
  name?: string;
  repeats?: 1;
  /** Set where the program does nothing with the handler but print it and these members. */
  printed?: PrintedMembers;
  /** Whether the arguments hold parts that are `Prewritten`. */
  prewritten?: 1;
  /** By key: a function's text, and its group. */
  functions?: Record<string, [text: string, group: number]>;
  /** The key of the function that is the call's first argument, where the source shows it. */
  first?: string;
  prelude?: Part[];
  /** Whether the prelude needs strict mode to do what its modules did. */
  strict?: 1;
  values?: RunTimeValue[];
  references?: Reference[];
  /** By the placeholder that stands for it in the text: a handler whose name is only known at run time, or that name. */
  handlers?: Record<string, [read: () => unknown, spelled: string]>;
}
