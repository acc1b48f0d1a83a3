// Sends requests to the child process, and keeps one running for as long as it is needed.
import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { entryOf } from '../parse/memo.ts';
import type { Failure, Request, Result } from './protocol.ts';
import { startChild } from './start-child.ts';

/** The child keeps each request's time. One that is silent for this much longer than ten times that has hung. */
const SILENCE_MS = 30_000;
const IDLE_MS = 60_000;
/** The idle time after a release. A tool that runs one build after another keeps its child. */
const RELEASED_MS = 1000;

interface Pending {
  request: Request;
  settle: (result: Result) => void;
  /** Whether it has already lost one child. */
  isRetry?: boolean;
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
  #idleMs = IDLE_MS;
  #timer: NodeJS.Timeout | undefined;

  constructor(maxMemoryMb: number) {
    this.#maxMemoryMb = maxMemoryMb;
    process.once('exit', () => this.#child?.kill('SIGKILL'));
  }

  evaluate(request: Request): Promise<Result> {
    this.#idleMs = IDLE_MS;
    return new Promise((settle) => {
      // Those of one turn of the event loop travel together.
      if (this.#unsent.push({ request, settle }) === 1) setImmediate(() => this.#flush());
      if (!this.#child) this.#start();
    });
  }

  prepare(): void {
    if (!this.#child) this.#start();
  }

  release(): void {
    this.#idleMs = RELEASED_MS;
    if (this.#child && this.#pending.length === 0) this.#wait();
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
    let answered = 0;
    child.stderr?.on('data', (chunk: Buffer) => (output = (output + String(chunk)).slice(0, 4000)));
    child.on('message', (message: string) => {
      if (child !== this.#child) return;
      if (this.#isReady) {
        answered++;
        this.#pending.shift()!.settle(JSON.parse(message) as Result);
      }
      this.#isReady = true;
      this.#wait();
    });
    child.on('error', (error) => this.#replace(child, { kind: 'crashed', message: error.message }));
    child.on('close', (code, signal) => this.#replace(child, causeOfDeath(output, answered + 1, signal ?? code)));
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
      this.#timer = setTimeout(() => this.#replace(child), this.#idleMs).unref();
      return;
    }
    const failure: Failure = { kind: 'crashed', message: this.#isReady ? 'it hung' : 'it did not start' };
    const timer = setTimeout(
      // If it was this process that was busy, the answer is read before the immediate runs.
      () => setImmediate(() => timer === this.#timer && this.#replace(child, failure)),
      Math.min(SILENCE_MS + (this.#isReady ? 10 * first.request.timeout : 0), 2 ** 31 - 1),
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
    const retries: Pending[] = [];
    for (const each of failed) {
      // The child may have died of something else, even before the request was sent.
      if (failure?.kind === 'crashed' && !each.isRetry) retries.push({ ...each, isRetry: true });
      else each.settle(failure!);
    }
    this.#unsent = [...retries, ...this.#pending.splice(0), ...this.#unsent];
    if (this.#unsent.length > 0) this.#flush();
  }
}

/** Why a child ended, from what it wrote to stderr. `request` counts from 1, and is the first that it left unanswered. */
function causeOfDeath(output: string, request: number, exit: string | number | null): Failure {
  if (output.includes(`timeout of request ${request}.`)) return { kind: 'limit', option: 'timeout' };
  if (/out of memory|invalid (size|array length|table size)/i.test(output)) {
    return { kind: 'limit', option: 'maxMemoryMb' };
  }
  return { kind: 'crashed', message: /^\w*Error.*/m.exec(output)?.[0] ?? `exit ${exit}` };
}

/** A failed send means a dead child, which its `close` event reports. */
function ignore(): void {}

const evaluators = new Map<number, Evaluator>();

/** `Answer` is what the request's job gives if it succeeds. */
export function evaluate<Answer = Result>(request: Request, maxMemoryMb: number): Promise<Answer | Failure> {
  const evaluator = entryOf(evaluators, maxMemoryMb, () => new Evaluator(maxMemoryMb));
  return evaluator.evaluate(request) as Promise<Answer | Failure>;
}

/** Starts the child for a request that is likely to come, so that it loads while this process does other work. */
export function prepareEvaluator(maxMemoryMb: number): void {
  entryOf(evaluators, maxMemoryMb, () => new Evaluator(maxMemoryMb)).prepare();
}

/** For a watcher or server that closes: each child ends once it is idle, unless another build asks for it. */
export function releaseEvaluators(): void {
  for (const evaluator of evaluators.values()) evaluator.release();
}
