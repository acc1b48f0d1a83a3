// The observer's task: to run some of the program's top-level statements, and tell what each read and changed, and
// what values they came to.
import type { Path } from '../../analysis/paths.ts';
import type { FormatId } from '../../sites/formats.ts';

/** The object through which observed code reports its writes. */
export const TRACE = '$$trace$$';

/** What one free name of a statement stands for. With `under`, the name is an object that has it at those keys. */
export type Input = { under?: string[] } & (
  | { cell: number; path: string[] }
  /** It is assigned to, so it gives an object whose `value` can be. */
  | { cell: number; isWritten: true }
  /** A package's export: for each member in use, its keys and its index in the value of cell 0. */
  | { cell: number; exports: [keys: string[], index: number][] }
  | { value: unknown }
  /** A call of ours: one that has been folded, one that only gives back its argument, or one that is to be made. */
  | { returns: string }
  | { identity: true }
  | { format: FormatId }
  /** One of the language's globals, or with an empty path the global object. */
  | { global: string[] }
  | { stop: Cause }
);

/** Why a statement, or a member of its literal, could not be evaluated. */
export interface Cause {
  kind: 'clock' | 'random' | 'package' | 'own-call' | 'network' | 'other';
  /** The function that read the clock or randomness. */
  name?: string;
}

/** One statement. Its code returns a value for each cell that it `declares`. */
export interface Step {
  /** The name that the bundler gave to the function that it declares, and the name in the source. */
  renamed?: readonly [given: string, own: string];
  inputs: Input[];
  declares: number[];
  /** What it is taken to change, if it cannot be evaluated. */
  assumed: [cell: number, path: Path][];
  /** Set for the packages' bundle: the globals that only a browser can answer for. Any other is absent. */
  hostGlobals?: string[];
}

/** A cell holds one variable. It has no value until a step declares it, unless it is `hoisted`. */
export interface ObserverJob {
  cells: number;
  hoisted: number[];
  steps: Step[];
  /** The cells whose values are wanted. */
  described: number[];
  maxLength: number;
  maxBufferBytes: number;
}

/** A change to a cell's value at a path, or to the variables that an earlier step's functions keep. */
export type ObservedChange = { cell: number; path: Path } | { step: number; isPrivate: boolean };

export interface StepReport {
  /** Set where all or a part of it could not be evaluated. */
  cause?: Cause;
  reads: number[];
  changes: ObservedChange[];
  /** Whether each of its writes only filled a place that was empty. */
  onlyFills: boolean;
}

/** A primitive's source text, an object's index, or `null` for what could not be evaluated or cannot be written. */
export type HeapValue = string | number | null;

export type HeapMember = { key: string } & (
  | { value: HeapValue; cause?: Cause }
  /** `result` is the primitive that a getter with no setter gives, and `inputs` are the cells that it reads for that. */
  | { get?: HeapValue; set?: HeapValue; result?: string; inputs?: number[] }
);

export interface HeapObject {
  /** A `leaf` holds no other object, and is written by its `text`. An `other` is written only as single members. */
  kind: 'object' | 'array' | 'Map' | 'Set' | 'leaf' | 'function' | 'other';
  /** The step that made it. */
  born: number;
  members: HeapMember[];
  /** Whether the description says all that there is to it. */
  isExact: boolean;
  /** Whether a step that would have changed it, other than in one member, could not be evaluated. */
  isInDoubt?: boolean;
  hasNoPrototype?: boolean;
  lock?: 'freeze' | 'seal' | 'preventExtensions';
  /** A Set's items, or a Map's keys and values in turn. */
  items?: HeapValue[];
  /** A leaf's expression, or a function's id. */
  text?: string;
}

export interface Heap {
  kind: 'observed';
  steps: StepReport[];
  /** In the order of `described`. */
  cells: { value: HeapValue; cause?: Cause }[];
  objects: HeapObject[];
}
