import { pathStep, SerializeError } from '../error.ts';
import type { Linker } from '../linker.ts';
import type { FunctionText } from './functions.ts';
import type { Label } from './references.ts';

export type Key = string | number;

/** What to write and how. */
export interface Settings {
  linker: Pick<Linker, 'sourceOf'> | undefined;
  /** One level of indentation. */
  gap: string;
  isJSON: boolean;
  unsafe: boolean;
  ignoreFunction: boolean;
  references: boolean;
  /** The value is a program's state rather than data: accessors stay accessors, and are not run. */
  isState: boolean;
}

/** The state of one walk over a value. */
export interface Walk extends Settings {
  /** A line break and the current indentation. Not put without a `gap`. */
  newline: string;
  objectCount: number;
  /** The keys that lead to the object being written, after the empty key of the root. */
  keys: Key[];
  /** The objects being written, and the offset at which the text of each starts. */
  ancestors: object[];
  starts: number[];
  /** With `references`, the start of every object so far. */
  seen: Map<object, number> | undefined;
  /** The objects that are referred to, by their start. */
  labels: Map<number, Label> | undefined;
  functions: Map<object, FunctionText> | undefined;
}

/** Throws for the object being written, or for its member `key`. */
export function refuse(walk: Walk, reason: string, ...key: Key[]): never {
  // The indexes of a sparse array come as strings.
  const steps = [...walk.keys, ...key].map((step) =>
    pathStep(/^(0|[1-9]\d{0,9})$/.test(step as string) ? +step : step),
  );
  throw new SerializeError(reason, steps.slice(1).join(''));
}
