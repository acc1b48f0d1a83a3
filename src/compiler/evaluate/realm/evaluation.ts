import { type Failure, type FormatId, type Job, type Read } from '../protocol.ts';
import { shared } from './lockdown.ts';
import { checkRead, endanger, sealFunction, type Unstable } from './stability.ts';
import { functionIdOf, isMutable, isTransparent, partsOf, reachableFrom, watch } from './values.ts';
import { fail, touch, verdict } from './verdict.ts';

/** A unit's compiled code; the parameters are READ, ATTEMPT and SETTLE. */
export type UnitFunction = (
  read: (index: number) => unknown,
  attempt: (value: () => unknown) => unknown,
  settle: (object: object) => object,
) => unknown[];

/** Takes the place of a property's value that is not static. */
class Spoilt {
  readonly failure: Failure;
  constructor(failure: Failure) {
    this.failure = failure;
  }
}

const spoiltGetters = new WeakSet<object>();

/** For a function with no id: a spoilt property's getter says why it is spoilt. */
export function refuseFunction(fn: object): never {
  if (spoiltGetters.has(fn)) (fn as () => never)();
  return touch('holdsNativeFunction');
}

export function failureOf(error: unknown): Failure {
  if (verdict.failure) return verdict.failure;
  const message: unknown =
    error instanceof Error ? Object.getOwnPropertyDescriptor(error, 'message')?.value : undefined;
  return { kind: 'threw', message: typeof message === 'string' ? message : 'a value', unit: verdict.unit };
}

/** Evaluates a job's declarations as they are first read, and watches that none changes another. */
export class Evaluation {
  readonly #job: Job;
  readonly #code: UnitFunction[];
  readonly #writerFor: (format: FormatId, site: string) => unknown;
  /** `undefined` while a unit is being evaluated. */
  readonly #values = new Map<number, unknown[] | undefined>();
  readonly #watchers = new Map<number, () => boolean>();
  readonly #reads = new Set<Extract<Read, { unit: number }>>();
  readonly #unstable: Unstable = new Map();
  /** Units of which something ran, or lives on, out of sight. */
  readonly #unwatched = new Set<number>();

  constructor(job: Job, code: UnitFunction[], writerFor: (format: FormatId, site: string) => unknown) {
    this.#job = job;
    this.#code = code;
    this.#writerFor = writerFor;
  }

  root(): unknown[] {
    return this.#run(0);
  }

  /** Whether an object could hold state that cannot be watched. */
  isOpaque(object: object): boolean {
    if (typeof object !== 'function') return !isTransparent(object);
    const id = functionIdOf(object);
    return id === undefined ? !spoiltGetters.has(object) : this.#job.functions[id].hasState;
  }

  /** Ends the evaluation unless all that it read is the same whenever the site runs. */
  confirm(): void {
    this.#checkUnchanged();
    const isWatched = (unit: number | undefined): boolean =>
      unit !== undefined && this.#values.get(unit) !== undefined && !this.#unwatched.has(unit);
    for (const [unit, values] of this.#values) {
      this.#job.units[unit].risks.forEach((risks, slot) => {
        for (const risk of risks) if (!isWatched(risk.unless)) endanger(this.#unstable, values?.[slot], risk);
      });
    }
    for (const { unit, slot, path } of this.#reads) checkRead(this.#unstable, this.#values.get(unit)![slot], path);
  }

  #run(unit: number): unknown[] {
    const { reads } = this.#job.units[unit];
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
      return new Spoilt(failure);
    };
    return this.#code[unit]((index) => this.#read(reads[index]), attempt, settle);
  }

  #read(read: Read): unknown {
    if ('stop' in read) return fail({ kind: 'stopped', reason: read.stop });
    if ('omitted' in read) return fail({ kind: 'omitted' });
    if ('format' in read) return this.#writerFor(read.format, read.site);
    if (!this.#values.has(read.unit)) this.#declare(read.unit);
    const values = this.#values.get(read.unit) ?? touch('needsOwnValue');
    this.#reads.add(read);
    return values[read.slot];
  }

  #declare(unit: number): void {
    // Checked on both sides, so that a change is seen even if the reader undoes it.
    this.#checkUnchanged();
    const reader = verdict.unit;
    verdict.unit = unit;
    this.#values.set(unit, undefined);
    let values: unknown[];
    try {
      values = this.#run(unit);
      if (verdict.failure) fail(verdict.failure);
    } catch (error) {
      this.#values.delete(unit);
      throw error;
    }
    this.#checkUnchanged();
    this.#values.set(unit, values);
    this.#hold(unit, reachableFrom(values));
    verdict.unit = reader;
  }

  #hold(unit: number, objects: Set<object>): void {
    for (const object of objects) {
      if (this.isOpaque(object)) {
        this.#unstable.set(object, { kind: 'touched', what: 'holdsHiddenState', unit });
        this.#unwatched.add(unit);
      }
      for (const part of partsOf(object)) {
        const id = typeof part === 'function' ? functionIdOf(part) : undefined;
        for (const risk of id ? this.#job.functions[id].thisRisks : []) endanger(this.#unstable, object, risk);
      }
      if (typeof object === 'function') sealFunction(object);
      if (typeof object === 'function' || isMutable(object)) shared.add(object);
    }
    if (objects.size > 0) this.#watchers.set(unit, watch(objects));
  }

  #checkUnchanged(): void {
    for (const [unit, hasChanged] of this.#watchers)
      if (hasChanged()) fail({ kind: 'mutated', unit, by: verdict.unit });
  }
}

function settle(object: object): object {
  for (const key of Reflect.ownKeys(object)) {
    const value: unknown = Object.getOwnPropertyDescriptor(object, key)!.value;
    if (!(value instanceof Spoilt)) continue;
    const get = (): never => fail(value.failure);
    spoiltGetters.add(get);
    Object.defineProperty(object, key, { get });
  }
  return object;
}
