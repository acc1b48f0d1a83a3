// Runs a job's statements in order. One that cannot be evaluated leaves in doubt all that it would have given or changed.
// First, so that the runtime below finds the context as observed code does.
import { ITERATOR_PROTOTYPES, quietly, running } from './hooks.ts';
import { createLinker } from '../../../runtime/compiled/link.ts';
import { RUN, type Failure, type UnitFunction } from '../protocol.ts';
import { descriptorOf, prototypeOf } from '../realm/originals.ts';
import { Poison, trapPoison } from '../realm/poison.ts';
import { builtIns } from '../realm/shared.ts';
import { functionIdOf, isObject } from '../realm/values.ts';
import { fail, touch, verdict } from '../realm/verdict.ts';
import { WRITERS } from '../realm/writers.ts';
import { describeHeap } from './describe.ts';
import { Doubts, placesAt } from './doubts.ts';
import { TRACE, type Cause, type Heap, type Input, type ObserverJob, type Step, type StepReport } from './protocol.ts';
import { proxies, Root, Tracer } from './tracer.ts';

const OTHER: Cause = { kind: 'other' };

class Cell extends Root {
  value: unknown;
  /** Why it has no value. */
  cause: Cause | undefined = OTHER;
}

class Observation {
  readonly #tracer = new Tracer();
  readonly #doubts = new Doubts();
  readonly #cells: Cell[];
  /** A failure carries the index of its cause. */
  readonly #causes: Cause[] = [];
  #reads = new Set<number>();
  #hasReadPackages = false;

  constructor({ cells, hoisted }: ObserverJob) {
    this.#cells = Array.from({ length: cells }, (_, cell) => new Cell((path) => ({ cell, path })));
    for (const cell of hoisted) this.#cells[cell].cause = undefined;
  }

  run(step: Step, code: UnitFunction): StepReport {
    const tracer = this.#tracer;
    let cause: Cause | undefined;
    const attempt = <Value>(run: () => Value): Value | Poison => {
      const result = this.#watch(run);
      if ('value' in result) return result.value;
      cause ??= this.#causeOf(result.failure);
      return new Poison(result.failure);
    };
    const member = (run: () => unknown): unknown => (verdict.failure ? fail(verdict.failure) : attempt(run));
    const global = this.#globalObject(step.hostGlobals);
    this.#reads = new Set();
    this.#hasReadPackages = false;
    const values = attempt(() => code((index) => this.#input(step.inputs[index], global), member, trapPoison));

    tracer.notePositions();
    for (const [index, path] of cause ? step.assumed : []) {
      const cell = this.#cells[index];
      if (path.length === 0) tracer.record(cell, null, false);
      for (const [object, key] of path.length > 0 ? placesAt(cell.value, path) : []) tracer.write(object, key);
    }
    const unsure = tracer.hasLentClock && this.#hasReadPackages ? OTHER : undefined;
    const doubt = cause ?? unsure;
    for (const [target, keys] of tracer.written) {
      if (target instanceof Cell) tracer.hold(target, null, target.value);
      if (!doubt) continue;
      if (target instanceof Cell) target.cause = doubt;
      else for (const key of keys) this.#doubts.add(target, key, doubt);
    }
    const report = { cause, reads: [...this.#reads], changes: tracer.changes(), onlyFills: tracer.onlyFills };
    // What a closure has is out of sight, so nothing is asked of it again.
    for (const change of cause ? report.changes : []) if ('step' in change) this.#doubtedSteps.set(change.step, cause!);
    step.declares.forEach((index, slot) => {
      const cell = this.#cells[index];
      cell.cause = values instanceof Poison ? this.#causeOf(values.failure) : unsure;
      if (values instanceof Poison) return;
      tracer.hold(cell, null, (cell.value = values[slot]));
      if (step.renamed && descriptorOf(cell.value as object, 'name')?.value === step.renamed[0])
        Reflect.defineProperty(cell.value as object, 'name', { value: step.renamed[1] });
      if (isObject(cell.value) && !proxies.has(cell.value) && ITERATOR_PROTOTYPES.has(prototypeOf(cell.value)))
        cell.cause = OTHER;
    });
    tracer.next();
    return report;
  }

  readonly #doubtedSteps = new Map<number, Cause>();

  /** What observed code calls, under the name `TRACE`. */
  readonly hooks = {
    step: (): number => this.#tracer.step,
    stop: (): never => this.#stop(OTHER),
    write: (object: unknown, key: string | null, isFill: boolean): unknown => (
      quietly((tracer) => tracer.write(object, key, isFill)),
      object
    ),
    assign: (born: number, isPrivate: boolean, isFill: boolean, value: unknown): unknown => (
      this.#checkClosure(born),
      quietly((tracer) => tracer.assign(born, isPrivate, isFill, value)),
      value
    ),
    kept: (born: number, isPrivate: boolean, value: unknown): unknown => {
      this.#checkClosure(born);
      if (born < this.#tracer.step && isObject(value)) quietly((tracer) => tracer.kept(born, isPrivate, value));
      return value;
    },
    field: (holder: object, value: unknown): unknown => (
      isObject(value) && quietly((tracer) => tracer.field(holder, value)),
      value
    ),
  };

  #checkClosure(born: number): void {
    if (born >= this.#tracer.step) return;
    this.#reads.add(CLOSURE);
    const cause = this.#doubtedSteps.get(born);
    if (cause) this.#stop(cause);
  }

  describe({ described, maxLength }: ObserverJob): Pick<Heap, 'cells' | 'objects'> {
    const tracer = this.#tracer;
    return describeHeap(
      described.map((cell) => this.#cells[cell]),
      {
        doubts: this.#doubts,
        maxLength,
        bornOf: (object) => tracer.bornOf(object) ?? -1,
        causeOf: (failure) => this.#causeOf(failure),
        runGetter: (object, key) => {
          this.#reads = new Set();
          const result = this.#watch(() => (object as Record<string, unknown>)[key]);
          const isPure = tracer.written.size === 0 && !this.#reads.has(CLOSURE);
          tracer.next();
          return 'value' in result && isPure ? { value: result.value, inputs: [...this.#reads] } : undefined;
        },
      },
    );
  }

  /** Runs the program's code. A failure counts even where that code has caught it. */
  #watch<Value>(run: () => Value): { value: Value } | { failure: Failure } {
    const outer = running.tracer;
    running.tracer = this.#tracer;
    verdict.failure = undefined;
    try {
      const value = run();
      if (!verdict.failure) return { value };
    } catch {
      // What the build cannot evaluate, the page does.
    } finally {
      running.tracer = outer;
    }
    const failure = (verdict.failure as Failure | undefined) ?? { kind: 'threw', message: '', unit: 0 };
    if (failure.kind === 'limit') throw new Limit(failure);
    verdict.failure = undefined;
    return { failure };
  }

  #stop(cause: Cause): never {
    return fail({ kind: 'stopped', reason: this.#causes.push(cause) - 1 });
  }

  #causeOf(failure: Failure): Cause {
    if (failure.kind === 'stopped') return this.#causes[failure.reason];
    if (failure.kind !== 'touched') return OTHER;
    if (failure.what === 'isRandom') return { kind: 'random', name: 'Math.random' };
    return failure.what === 'readsClock'
      ? { kind: 'clock', name: failure.name === 'now' ? 'Date.now' : 'Date' }
      : OTHER;
  }

  #input(input: Input, global: object): unknown {
    const value = this.#valueOf(input, global);
    return input.under ? input.under.reduceRight((inner, key) => ({ [key]: inner }), value) : value;
  }

  #valueOf(input: Input, global: object): unknown {
    if ('cell' in input) return this.#read(input);
    if ('stop' in input) return this.#stop(input.stop);
    if ('returns' in input) return () => input.returns;
    if ('identity' in input) return (value: unknown) => value;
    if ('format' in input) return (...args: never[]) => this.#write(input.format, args);
    if (!('global' in input)) return input.value;
    const [name, ...members] = input.global;
    if (name === undefined) return global;
    if (name === 'console') return SILENT_CONSOLE;
    const value = Reflect.get(globalThis, name) as unknown;
    // What this engine lacks, the page may have.
    members.reduce(
      (holder, key) =>
        !isObject(holder) || key in holder
          ? Object.getOwnPropertyDescriptor(Object(holder), key)?.value
          : this.#stop(OTHER),
      value,
    );
    return value;
  }

  #read(input: Input & { cell: number }): unknown {
    const cell = this.#cells[input.cell];
    this.#reads.add(input.cell);
    if ('exports' in input) {
      const [packages] = this.#cells;
      this.#hasReadPackages = true;
      return packages.cause ? this.#stop(OTHER) : exportsFrom(packages.value as unknown[], input.exports);
    }
    const cause = cell.cause ?? quietly(() => this.#doubts.at(cell.value, 'path' in input ? input.path : []));
    if (cause) this.#stop(cause);
    if ('path' in input) return cell.value;
    quietly((tracer) => tracer.record(cell, null, cell.value === undefined || cell.value === null));
    return cell;
  }

  /** A call of ours that did not fold. A function's text is not known here. */
  #write(format: keyof typeof WRITERS, args: never[]): unknown {
    const linker = { ...createLinker({}, functionIdOf), sourceOf: () => touch('holdsNativeFunction') };
    const { text, usesRegistry } = WRITERS[format](linker, ...args);
    return usesRegistry ? touch('dependsOnRegistry') : text;
  }

  /** The page's global object, as far as the language decides it. A package may also keep things of its own there. */
  #globalObject(hostGlobals: string[] | undefined): object {
    const own: Record<PropertyKey, unknown> = Object.create(null);
    const check = (key: string | symbol): void => {
      if (!hostGlobals || hostGlobals.includes(key as string)) this.#stop(OTHER);
    };
    const global: object = new Proxy(own, {
      get: (_, key) =>
        key === 'globalThis' || key === 'self'
          ? global
          : isOfLanguage(key)
            ? Reflect.get(globalThis, key)
            : (check(key), own[key]),
      has: (_, key) => isOfLanguage(key) || (check(key), key in own),
      defineProperty: (_, key, property) => (check(key), Reflect.defineProperty(own, key, property)),
      ownKeys: () => this.#stop(OTHER),
    });
    if (hostGlobals) proxies.add(global);
    else builtIns.add(global);
    return global;
  }
}

/** Among the cells that were read: a variable that a closure keeps. */
const CLOSURE = -1;

const isOfLanguage = (key: string | symbol): boolean =>
  typeof key === 'string' &&
  key in globalThis &&
  !/^(Intl|WebAssembly|Atomics|SharedArrayBuffer|WeakRef|FinalizationRegistry|console|eval|\$\$.*)$/.test(key);

const SILENT_CONSOLE = new Proxy({}, { get: () => (): void => {} });
builtIns.add(SILENT_CONSOLE);

class Limit {
  readonly failure: Failure;

  constructor(failure: Failure) {
    this.failure = failure;
  }
}

function exportsFrom(bundle: unknown[], exports: [keys: string[], index: number][]): unknown {
  const whole = exports.find(([keys]) => keys.length === 0);
  if (whole) return bundle[whole[1]];
  const inside = (key: string): typeof exports =>
    exports.flatMap(([[first, ...rest], index]) => (first === key ? [[rest, index]] : []));
  return Object.fromEntries(exports.map(([[key]]) => [key, exportsFrom(bundle, inside(key))]));
}

let current: Observation | undefined;
Object.defineProperty(globalThis, TRACE, { get: () => current!.hooks });

function run(request: string, code: UnitFunction[]): string {
  const job = JSON.parse(request) as ObserverJob;
  Object.assign(verdict, { failure: undefined, unit: 0, bufferBytesLeft: job.maxBufferBytes });
  const observation = (current = new Observation(job));
  try {
    const steps = job.steps.map((step, index) => observation.run(step, code[index]));
    for (const step of steps) step.reads = step.reads.filter((cell) => cell !== CLOSURE);
    return JSON.stringify({ kind: 'observed', steps, ...observation.describe(job) } satisfies Heap);
  } catch (error) {
    if (error instanceof Limit) return JSON.stringify(error.failure);
    throw error;
  } finally {
    current = undefined;
  }
}

Object.defineProperty(globalThis, RUN, { value: run });
