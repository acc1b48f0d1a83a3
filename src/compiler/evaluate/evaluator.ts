import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { entryOf } from '../parse/memo.ts';
import type { Failure, Request, Result } from './protocol.ts';
import { startChild } from './start-child.ts';

/** How long past a request's timeout the child may stay silent: the request and its answer must travel. */
const GRACE_MS = 250;
const START_MS = 30_000;
const IDLE_MS = 60_000;

interface Pending {
  request: Request;
  settle: (result: Result) => void;
}

/** Owns one child process: starts it on first need, replaces it when it dies, and lets go of it when idle. */
class Evaluator {
  readonly #maxMemoryMb: number;
  #unsent: Pending[] = [];
  /** Sent and not yet answered, in order. */
  readonly #pending: Pending[] = [];
  /** Only ever one that started: signalling one that did not would hit this process's whole group. */
  #child: ChildProcess | undefined;
  #isReady = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(maxMemoryMb: number) {
    this.#maxMemoryMb = maxMemoryMb;
    process.once('exit', () => this.#child?.kill('SIGKILL'));
  }

  evaluate(request: Request): Promise<Result> {
    return new Promise((settle) => {
      // Those of one turn of the event loop travel together.
      if (this.#unsent.push({ request, settle }) === 1) setImmediate(() => this.#flush());
      if (!this.#child) this.#start();
    });
  }

  #flush(): void {
    if (!this.#child && this.#unsent.length > 0) this.#start();
    const batch = this.#unsent.splice(0);
    if (batch.length === 0) return;
    const wasIdle = this.#pending.length === 0;
    for (const each of batch) this.#pending.push(each);
    this.#child!.send(
      batch.map(({ request }) => request),
      ignore,
    );
    if (wasIdle) this.#wait();
  }

  /** Where no child starts, the waiting requests fail, and the next one tries again. */
  #start(): void {
    const waiting = this.#unsent.splice(0);
    const fail = (error: unknown): void => {
      for (const { settle } of waiting) settle({ kind: 'crashed', message: (error as Error).message });
    };
    let child: ChildProcess;
    try {
      child = startChild(this.#maxMemoryMb);
    } catch (error) {
      return fail(error);
    }
    if (child.pid === undefined) return void child.on('error', fail);
    this.#unsent = waiting;
    this.#adopt(child);
  }

  #adopt(child: ChildProcess): void {
    this.#child = child;
    this.#isReady = false;
    let output = '';
    child.stderr?.on('data', (chunk: Buffer) => (output = (output + String(chunk)).slice(0, 4000)));
    child.on('message', (message: string) => {
      if (child !== this.#child) return;
      if (this.#isReady) this.#pending.shift()!.settle(JSON.parse(message) as Result);
      this.#isReady = true;
      this.#wait();
    });
    child.on('error', (error) => this.#replace(child, { kind: 'crashed', message: error.message }));
    child.on('close', (code, signal) => {
      const isOutOfMemory = /out of memory|invalid (size|array length|table size)/i.test(output);
      const message = /^\w*Error.*/m.exec(output)?.[0] ?? `exit ${signal ?? code}`;
      this.#replace(child, isOutOfMemory ? { kind: 'limit', option: 'maxMemoryMb' } : { kind: 'crashed', message });
    });
    // Only the timer of a pending request keeps the bundler alive.
    child.unref();
    // Bun's streams may lack the method.
    for (const stream of [child.channel, child.stderr as Socket | null]) stream?.unref?.();
    this.#wait();
  }

  #wait(): void {
    clearTimeout(this.#timer);
    const child = this.#child!;
    const [first] = this.#pending;
    if (!first) {
      this.#timer = setTimeout(() => this.#replace(child), IDLE_MS).unref();
      return;
    }
    const failure: Failure = this.#isReady
      ? { kind: 'limit', option: 'timeout' }
      : { kind: 'crashed', message: 'it did not start' };
    const timer = setTimeout(
      // If it was this process that was busy, the answer is read before the immediate runs.
      () => setImmediate(() => timer === this.#timer && this.#replace(child, failure)),
      this.#isReady ? Math.min(first.request.timeout + GRACE_MS, 2 ** 31 - 1) : START_MS,
    );
    this.#timer = timer;
  }

  #replace(child: ChildProcess, failure?: Failure): void {
    if (child !== this.#child) return;
    clearTimeout(this.#timer);
    child.kill('SIGKILL');
    this.#child = undefined;
    // A child that never started would fail every request alike.
    const failed = this.#pending.splice(0, this.#isReady ? 1 : Infinity);
    for (const { settle } of failed) settle(failure!);
    this.#unsent = [...this.#pending.splice(0), ...this.#unsent];
    if (this.#unsent.length > 0) this.#flush();
  }
}

/** A failed send means a dead child, which its `close` event reports. */
function ignore(): void {}

const evaluators = new Map<number, Evaluator>();

/** `Answer` is what the request's job gives if it succeeds. */
export function evaluate<Answer = Result>(request: Request, maxMemoryMb: number): Promise<Answer | Failure> {
  const evaluator = entryOf(evaluators, maxMemoryMb, () => new Evaluator(maxMemoryMb));
  return evaluator.evaluate(request) as Promise<Answer | Failure>;
}
