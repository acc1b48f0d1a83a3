// The process in which user code runs. It takes one request at a time and answers each in turn.
import { readFileSync } from 'node:fs';
import vm from 'node:vm';
import { Worker } from 'node:worker_threads';
import { ATTEMPT, HOST, READ, RUN, SETTLE, type Failure, type Request } from './protocol.ts';

const realmScript = new vm.Script(readFileSync(new URL('realm.js', import.meta.url), 'utf8'));

function createRealm(): vm.Context {
  // Globals of an ordinary global object are read many times faster than through Node's interceptors.
  const realm = vm.createContext(vm.constants.DONT_CONTEXTIFY, {
    codeGeneration: { strings: false, wasm: false },
    microtaskMode: 'afterEvaluate',
  });
  realm[HOST] = { URL, URLSearchParams };
  realmScript.runInContext(realm);
  return realm;
}

let realm = createRealm();

function answer({ job, code, timeout }: Request): string {
  const units = code.map((body) => `function (${READ}, ${ATTEMPT}, ${SETTLE}) {${body}\n}`);
  try {
    return vm.runInContext(`'use strict'; ${RUN}(${JSON.stringify(job)}, [${units.join(', ')}])`, realm, { timeout });
  } catch (error) {
    const isTimeout = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    // Code that was cut off may have left the writers half way through a call.
    if (isTimeout) realm = createRealm();
    const failure: Failure = isTimeout
      ? { kind: 'limit', option: 'timeout' }
      : { kind: 'threw', message: String((error as Error | undefined)?.message), unit: 0 };
    return JSON.stringify(failure);
  }
}

const waiting: Request[] = [];

/** An answer is on its way before the next request starts, so the parent knows which one killed this process. */
function work(): void {
  process.send!(answer(waiting[0]), (error: Error | null) => {
    if (error) process.exit();
    waiting.shift();
    if (waiting.length > 0) work();
  });
}

process.on('message', (request: Request) => waiting.push(request) === 1 && work());
process.on('disconnect', () => process.exit());
// A call of an async function has already failed its evaluation.
process.on('unhandledRejection', () => {});
process.send!('ready');

// In an endless loop this thread would not hear that the parent was killed, so another one keeps watch.
const WATCHDOG = `setInterval(() => {
  try {
    if (process.ppid === ${process.ppid} && process.kill(process.ppid, 0)) return;
  } catch {}
  process.kill(process.pid, 'SIGKILL');
}, 200)`;
new Worker(WATCHDOG, { eval: true }).on('error', () => {}).unref();
