// Records why the running evaluation failed.
import type { Failure, Touch } from '../protocol.ts';

/** The running evaluation. A failure is recorded here before it is thrown, so no `catch` can undo it. */
export const verdict: { failure?: Failure; unit: number; bufferBytesLeft: number } = {
  unit: 0,
  bufferBytesLeft: Infinity,
};

/** What the running evaluation has done. */
export const trace = {
  /** The markers of the functions that were called. */
  entered: new Set<string>(),
  /** The shared functions whose name, length or prototype was read. */
  inspected: new Set<object>(),
};

export function fail(failure: Failure): never {
  verdict.failure ??= failure;
  throw undefined;
}

/** Ends the evaluation: the code did something whose result may differ when the program runs. */
export function touch(what: Touch, name?: string): never {
  return fail({ kind: 'touched', what, name, unit: verdict.unit });
}
