// The process in which user code runs. It takes one request at a time and answers each in turn.
import { readFileSync } from 'node:fs';
import vm from 'node:vm';
import { ATTEMPT, HOST, READ, RUN, TRAP, type Failure, type Request } from './protocol.ts';
import { startWatchdog, withTimeout } from './watchdog.ts';

function createContext(name: string): vm.Context {
  // Globals of an ordinary global object are read many times faster than through Node's interceptors.
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, {
    codeGeneration: { strings: false, wasm: false },
    microtaskMode: 'afterEvaluate',
  });
  context[HOST] = { URL, URLSearchParams };
  vm.runInContext(readFileSync(new URL(`${name}.js`, import.meta.url), 'utf8'), context);
  return context;
}

/** The realm evaluates folds, and the observer runs statements for the page. Each is set up on first need. */
const contexts: Record<string, vm.Context> = {};

function answer({ context = 'realm', job, code, timeout }: Request): string {
  const units = code.map((body) => `function (${READ}, ${ATTEMPT}, ${TRAP}) {${body}\n}`);
  const target = (contexts[context] ??= createContext(context));
  const call = `'use strict'; ${RUN}(${JSON.stringify(job)}, [${units.join(', ')}])`;
  let failure: Failure = { kind: 'limit', option: 'timeout' };
  try {
    const result = withTimeout<string>(timeout, () => vm.runInContext(call, target));
    if (result !== undefined) return result;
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
startWatchdog('bun' in process.versions ? process.memoryUsage.rss() + 2 * Number(process.argv[2]) * 2 ** 20 : Infinity);
