// Runs a job's units as they are read, and turns what stops them into a failure.
import { READ, type Failure, type FormatId, type Job, type Read, type UnitFunction } from '../protocol.ts';
import { hold, type Holding } from './holding.ts';
import { keptUnit, type Kept } from './kept.ts';
import { descriptorOf } from './originals.ts';
import { trapPoison, Poison } from './poison.ts';
import { Doubts } from './stability.ts';
import { isObject } from './values.ts';
import { fail, touch, trace, verdict } from './verdict.ts';

/** How V8 and Bun refuse a write to a frozen object. It only picks the reason: any error ends the evaluation. */
const REFUSED_WRITE =
  /^Cannot (assign to read only|(add|delete|define|redefine) property)|is not (extensible|writable)\.?$|(readonly|^Unable to delete) property\.$/;

export function failureOf(error: unknown): Failure {
  if (verdict.failure) return verdict.failure;
  const message: unknown = error instanceof Error ? descriptorOf(error, 'message')?.value : undefined;
  if (typeof message !== 'string') return { kind: 'threw', message: 'a value', unit: verdict.unit };
  const isRefusedWrite = error instanceof TypeError && REFUSED_WRITE.test(message);
  return isRefusedWrite
    ? { kind: 'mutated', by: verdict.unit }
    : { kind: 'threw', message: message.replaceAll(`${READ}(...)`, 'a constant'), unit: verdict.unit };
}

/** Evaluates a job's declarations as they are first read, and sees to it that none changes another. */
export class Evaluation {
  readonly #job: Job;
  readonly #code: UnitFunction[];
  readonly #kept: (Kept | undefined)[];
  readonly #writerFor: (format: FormatId, site: string) => unknown;
  /** `undefined` while a unit is being evaluated. */
  readonly #holdings = new Map<number, Holding | undefined>();
  readonly #watchers: [unit: number, hasChanged: () => boolean][] = [];
  readonly #reads = new Set<Extract<Read, { unit: number }>>();
  /** Units of which something ran, or lives on, out of sight. */
  readonly #unwatched = new Set<number>();

  constructor(job: Job, code: UnitFunction[], writerFor: (format: FormatId, site: string) => unknown) {
    this.#job = job;
    this.#code = code;
    this.#writerFor = writerFor;
    this.#kept = job.units.map(({ keep }, unit) =>
      keep ? (keptUnit(keep.key, keep.hasCode ? code[unit] : undefined) ?? fail({ kind: 'forgotten' })) : undefined,
    );
  }

  root(): unknown[] {
    return this.#run(0, this.#code[0], this.#readerOf(0));
  }

  /** Ends the evaluation unless all that it read is the same whenever the site runs. */
  confirm(): void {
    this.#checkUnchanged();
    const doubts = new Doubts();
    const holdings = this.#holdings as Map<number, Holding>;
    for (const [unit, { opaque, unpredictable, methods }] of holdings) {
      const hidden: Failure = { kind: 'touched', what: 'holdsHiddenState', unit };
      for (const object of opaque) doubts.add(object, hidden);
      doubts.expose(unpredictable, hidden);
      for (const [holder, id] of methods)
        for (const risk of this.#job.functions[id].thisRisks) doubts.endanger(holder, risk);
    }
    const isWatched = (unit: number | undefined): boolean =>
      unit !== undefined && holdings.has(unit) && !this.#unwatched.has(unit);
    for (const [unit, { values }] of holdings) {
      this.#job.units[unit].risks.forEach((risks, slot) => {
        for (const risk of risks) if (!isWatched(risk.unless)) doubts.endanger(values[slot], risk);
      });
    }
    for (const { unit, slot, path } of this.#reads) doubts.checkRead(holdings.get(unit)!.values[slot], path);
  }

  #readerOf(unit: number): (index: number) => unknown {
    const { reads } = this.#job.units[unit];
    return (index) => this.#read(reads[index]);
  }

  #run(unit: number, code: UnitFunction, read: (index: number) => unknown): unknown[] {
    const attempt = (value: () => unknown): unknown => {
      if (verdict.failure) fail(verdict.failure);
      try {
        const result = value();
        if (!verdict.failure) return result;
      } catch (error) {
        verdict.failure = failureOf(error);
      }
      const { failure } = verdict;
      if (failure.kind !== 'stopped' && failure.kind !== 'touched') fail(failure);
      Object.assign(verdict, { failure: undefined, unit });
      this.#unwatched.add(unit);
      return new Poison(failure);
    };
    const values = code(read, attempt, trapPoison);
    return verdict.failure ? fail(verdict.failure) : values;
  }

  #read(read: Read): unknown {
    if ('stop' in read) return fail({ kind: 'stopped', reason: read.stop });
    if ('omitted' in read) return fail({ kind: 'omitted' });
    if ('format' in read) return this.#writerFor(read.format, read.site);
    if (!this.#holdings.has(read.unit)) this.#declare(read.unit);
    const { values } = this.#holdings.get(read.unit) ?? touch('needsOwnValue');
    this.#reads.add(read);
    return values[read.slot];
  }

  #declare(unit: number): void {
    // Checked on both sides, so that a change is seen even if the reader undoes it.
    this.#checkUnchanged();
    const reader = verdict.unit;
    verdict.unit = unit;
    this.#holdings.set(unit, undefined);
    let holding: Holding;
    try {
      const kept = this.#kept[unit];
      holding = kept
        ? this.#reuse(unit, kept)
        : hold(this.#job, this.#run(unit, this.#code[unit], this.#readerOf(unit)));
    } catch (error) {
      this.#holdings.delete(unit);
      throw error;
    }
    this.#checkUnchanged();
    this.#holdings.set(unit, holding);
    if (holding.opaque.length > 0) this.#unwatched.add(unit);
    for (const hasChanged of holding.watchers) this.#watchers.push([unit, hasChanged]);
    verdict.unit = reader;
  }

  /** A kept unit's value from an earlier job if that still holds, or else a new one for later jobs. */
  #reuse(unit: number, kept: Kept): Holding {
    const read = (kept.read = this.#readerOf(unit));
    const { result } = kept;
    if (result && this.#readsAlike(unit, result.reads)) {
      for (const marker of result.entered) trace.entered.add(marker);
      return result.holding;
    }
    const reads = new Map<number, unknown>();
    kept.read = (index) => reads.set(index, read(index)).get(index);
    const holding = hold(
      this.#job,
      this.#run(unit, kept.code, (index) => kept.read!(index)),
    );
    kept.read = read;
    const isLocked = holding.opaque.length + holding.watchers.length === 0;
    // An object or function that it read may lead to more reads, which are not on record.
    const isWhole = !this.#unwatched.has(unit) && ![...reads.values()].some(isObject);
    kept.result = isLocked && isWhole ? { holding, reads, entered: [...trace.entered] } : undefined;
    return holding;
  }

  #readsAlike(unit: number, before: Map<number, unknown>): boolean {
    const { reads } = this.#job.units[unit];
    for (const [index, value] of before) {
      if (!('unit' in reads[index]) || !Object.is(this.#read(reads[index]), value)) return false;
    }
    return true;
  }

  #checkUnchanged(): void {
    for (const [unit, hasChanged] of this.#watchers)
      if (hasChanged()) fail({ kind: 'mutated', unit, by: verdict.unit });
  }
}
