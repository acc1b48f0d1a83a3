import type { Heap, LoadJob, LoadRead } from '../heap.ts';
import type { FormatId, UnitFunction } from '../protocol.ts';
import { describeHeap, Owners } from './describe.ts';
import { trapPoison, Poison } from './poison.ts';
import { fail, verdict } from './verdict.ts';

const POISON = new Poison({ kind: 'stopped', reason: 0 });

interface Cell {
  value: unknown;
  /** Whether it has no value, or one that a failed step would have changed. */
  isInDoubt: boolean;
}

/** Runs the steps in order. One that fails leaves its variables in doubt, and all that are then read from them. */
export function load(job: LoadJob, code: UnitFunction[], writerFor: (format: FormatId) => unknown): Heap {
  const declared = new Set(job.steps.flatMap(({ declares }) => declares));
  const cells = Array.from({ length: job.cells }, (_, index): Cell => ({
    value: declared.has(index) ? POISON : undefined,
    isInDoubt: declared.has(index),
  }));
  const owners = new Owners();
  const changedInVain = new Set<Cell>();
  const stop = (): never => fail(POISON.failure);

  const valueOf = (read: LoadRead | undefined): unknown => {
    if (!read || 'stop' in read) return stop();
    if ('format' in read) return writerFor(read.format);
    if ('identity' in read) return (value: unknown) => value;
    if (!('cell' in read)) return read.value;
    const cell = cells[read.cell];
    if (cell.isInDoubt) stop();
    return read.isWritten ? cell : cell.value;
  };

  job.steps.forEach(({ reads, declares, changes }, index) => {
    const attempt = <Value>(run: () => Value): Value | Poison => {
      try {
        const value = run();
        if (!verdict.failure) return value;
      } catch {
        // What the build cannot evaluate, the page does.
      }
      verdict.failure = undefined;
      for (const cell of changes) changedInVain.add(Object.assign(cells[cell], { isInDoubt: true }));
      return POISON;
    };
    const member = (run: () => unknown): unknown => (verdict.failure ? stop() : attempt(run));
    const values = attempt(() => code[index]((read) => valueOf(reads[read]), member, trapPoison));
    declares.forEach((cell, slot) => {
      if (cell < 0) return;
      cells[cell].isInDoubt = values === POISON || changedInVain.has(cells[cell]);
      cells[cell].value = values instanceof Poison ? values : values[slot];
      if (values !== POISON) owners.claim(cells[cell].value, cell);
    });
  });
  return describeHeap(
    cells,
    [...changedInVain].map(({ value }) => value),
    owners,
    job.maxLength,
  );
}
