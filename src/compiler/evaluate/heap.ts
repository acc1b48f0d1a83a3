// The realm's second task: to run some of the program's declarations, and describe the values that they come to.
import type { FormatId } from '../sites/formats.ts';

export type LoadRead =
  /** `isWritten` asks for an object whose `value` can be assigned. */
  | { cell: number; isWritten: boolean }
  | { value: unknown }
  /** One of our own functions. */
  | { format: FormatId }
  | { identity: true }
  | { stop: true };

/** One declaration or statement. Its code returns a value for each cell that it `declares`. */
export interface LoadStep {
  reads: LoadRead[];
  declares: number[];
  /** The cells that are in doubt if it fails. */
  changes: number[];
}

/** A cell holds one variable. Those that no step declares start as `undefined`. */
export interface LoadJob {
  cells: number;
  steps: LoadStep[];
  maxLength: number;
  maxBufferBytes: number;
}

/** A primitive's source text, an object's index, or `null` for what could not be evaluated. */
export type HeapValue = string | number | null;

export type HeapMember = { key: string } & (
  | { value: HeapValue }
  /** `result` is the primitive that a getter with no setter gives. */
  | { get?: HeapValue; set?: HeapValue; result?: string }
);

export interface HeapObject {
  /** A `leaf` holds no other object, and is written by its `text`. An `other` is written only as single members. */
  kind: 'object' | 'array' | 'Map' | 'Set' | 'leaf' | 'function' | 'other';
  /** The first cell from which it could be reached. */
  owner: number;
  members: HeapMember[];
  /** Whether the description says all that there is to it. */
  isExact: boolean;
  /** Whether a step that would have changed it failed. */
  isInDoubt?: boolean;
  hasNoPrototype?: boolean;
  lock?: 'freeze' | 'seal' | 'preventExtensions';
  /** A Set's items, or a Map's keys and values in turn. */
  items?: HeapValue[];
  /** A leaf's expression, or a function's id. */
  text?: string;
}

export interface Heap {
  kind: 'loaded';
  cells: { value: HeapValue; isInDoubt: boolean }[];
  objects: HeapObject[];
}
