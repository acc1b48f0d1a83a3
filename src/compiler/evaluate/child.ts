// The process in which user code runs. It takes one request at a time and answers each in turn.
import { readFileSync } from 'node:fs';
import vm from 'node:vm';
import { Worker } from 'node:worker_threads';
import { ATTEMPT, HOST, READ, RUN, TRAP, type Failure, type Request } from './protocol.ts';

// Globals of an ordinary global object are read many times faster than through Node's interceptors.
const realm = vm.createContext(vm.constants.DONT_CONTEXTIFY, {
  codeGeneration: { strings: false, wasm: false },
  microtaskMode: 'afterEvaluate',
});
realm[HOST] = { URL, URLSearchParams };
vm.runInContext(readFileSync(new URL('realm.js', import.meta.url), 'utf8'), realm);

/** `vm`'s own timeout starts a thread for each run and cannot stop every built-in, so the parent keeps the time. */
function answer({ job, code, timeout }: Request): string {
  const units = code.map((body) => `function (${READ}, ${ATTEMPT}, ${TRAP}) {${body}\n}`);
  const start = performance.now();
  let failure: Failure = { kind: 'limit', option: 'timeout' };
  try {
    const result = vm.runInContext(`'use strict'; ${RUN}(${JSON.stringify(job)}, [${units.join(', ')}])`, realm);
    if (performance.now() - start <= timeout) return result;
  } catch (error) {
    failure = { kind: 'threw', message: String((error as Error | undefined)?.message), unit: 0 };
  }
  return JSON.stringify(failure);
}

const waiting: Request[] = [];

/** An answer is on its way before the next request starts, so the parent knows which one stopped this process. */
function work(): void {
  process.send!(answer(waiting[0]), (error: Error | null) => {
    if (error) process.exit();
    waiting.shift();
    if (waiting.length > 0) work();
  });
}

process.on('message', (requests: Request[]) => {
  const wasIdle = waiting.length === 0;
  for (const request of requests) waiting.push(request);
  if (wasIdle) work();
});
process.on('disconnect', () => process.exit());
// A call of an async function has already failed its evaluation.
process.on('unhandledRejection', () => {});
process.send!('ready');

// Bun has no flag for the heap's size, so there the whole process is measured: its heap, and as much in buffers.
const maxBytes =
  'bun' in process.versions ? process.memoryUsage.rss() + 2 * Number(process.argv[2]) * 2 ** 20 : Infinity;

// In an endless loop this thread would not hear that the parent was killed, so another one keeps watch.
const WATCHDOG = `setInterval(() => {
  try {
    if (${maxBytes < Infinity} && process.memoryUsage.rss() > ${maxBytes}) require('node:fs').writeSync(2, 'out of memory');
    else if (process.ppid === ${process.ppid} && process.kill(process.ppid, 0)) return;
  } catch {}
  process.kill(process.pid, 'SIGKILL');
}, 200)`;
new Worker(WATCHDOG, { eval: true }).on('error', () => {}).unref();
