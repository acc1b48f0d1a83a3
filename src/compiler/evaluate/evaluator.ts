import { fork, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { entryOf } from '../source/memo.ts';
import type { Failure, Request, Result } from './protocol.ts';

/** How long past a request's timeout the child may stay silent: the request and its answer must travel. */
const GRACE_MS = 250;
const START_MS = 30_000;
const IDLE_MS = 60_000;
/** What Node and the realm take before any user code runs. */
const BASE_HEAP_MB = 16;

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
    if (!this.#child) this.#start();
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

  #start(): void {
    let child: ChildProcess;
    try {
      child = fork(createRequire(import.meta.url).resolve('#child'), [], {
        // V8 would keep every script that it compiled, and a dev server's child would grow with each edit.
        execArgv: [`--max-old-space-size=${Math.ceil(this.#maxMemoryMb) + BASE_HEAP_MB}`, '--no-compilation-cache'],
        env: {},
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      });
    } catch (error) {
      for (const { settle } of this.#unsent.splice(0)) settle({ kind: 'crashed', message: String(error) });
      return;
    }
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
    child.channel?.unref();
    (child.stderr as Socket | null)?.unref();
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

export function evaluate(request: Request, maxMemoryMb: number): Promise<Result> {
  return entryOf(evaluators, maxMemoryMb, () => new Evaluator(maxMemoryMb)).evaluate(request);
}
