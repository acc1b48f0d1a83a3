// Starts the process in which user code runs.
import { fork, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';

/** What Node and the realm take before any user code runs. */
const BASE_HEAP_MB = 16;
/** The variables without which the executable may not find its libraries. `NODE_OPTIONS` is left out on purpose. */
const NEEDED_TO_START = /^((DY)?LD_|NIX_LD|LIBPATH$)/;

/**
 * Starts the evaluator's process, with none of this one's flags and almost none of its environment. A failure is
 * thrown, or else gives a child with no `pid`, which reports it in an `error` event.
 */
export function startChild(maxMemoryMb: number): ChildProcess {
  const heapMb = Math.ceil(maxMemoryMb) + BASE_HEAP_MB;
  // The package's `preferUnplugged` keeps this file out of Yarn's archives, which only a patched Node can read.
  return fork(createRequire(import.meta.url).resolve('#child'), [String(heapMb)], {
    // V8 would keep every script that it compiled, and a dev server's child would grow with each edit.
    execArgv: [`--max-old-space-size=${heapMb}`, '--no-compilation-cache'],
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => NEEDED_TO_START.test(name))),
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
}
