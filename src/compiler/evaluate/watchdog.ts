// A second thread in the evaluator's process, which ends it where an endless loop would keep the first from doing so.
import { Worker } from 'node:worker_threads';

/** The milliseconds that have passed on the clock, and those that this process has computed for. */
type Times = [wall: number, cpu: number];

/** Both threads run this, so it names nothing outside itself. */
function now(): Times {
  const { user, system } = process.cpuUsage();
  return [performance.now(), (user + system) / 1000];
}

/** A busy machine stretches the clock's time, and the engine's helper threads the CPU's, so the lesser counts. */
function timeBetween(start: Times, end: Times): number {
  return Math.min(end[0] - start[0], end[1] - start[1]);
}

/** The number of the request that is running, or 0, and its timeout. */
const running = new Int32Array(new SharedArrayBuffer(8));
let count = 0;

/** Gives nothing if `work` took longer than `timeout`. If it goes on for much longer, the process ends. */
export function withTimeout<Value>(timeout: number, work: () => Value): Value | undefined {
  const start = now();
  Atomics.store(running, 1, Math.min(timeout, 2 ** 31 - 1));
  Atomics.store(running, 0, ++count);
  try {
    const value = work();
    return timeBetween(start, now()) <= timeout ? value : undefined;
  } finally {
    Atomics.store(running, 0, 0);
  }
}

/**
 * Ends the process once its parent is gone, or it passes a timeout or `maxBytes`. The parent reads which from stderr.
 * `vm`'s own timeout goes by the clock, starts a thread for each run and cannot stop every built-in.
 */
export function startWatchdog(maxBytes: number): void {
  const code = `const { workerData: running } = require('node:worker_threads');
    const now = ${now}, timeBetween = ${timeBetween};
    const say = (cause) => require('node:fs').writeSync(2, cause);
    let seen, start;
    setInterval(() => {
      const request = Atomics.load(running, 0);
      if (request !== seen) [seen, start] = [request, now()];
      try {
        if (request && timeBetween(start, now()) > Atomics.load(running, 1)) say(\`timeout of request \${request}.\`);
        else if (${maxBytes < Infinity} && process.memoryUsage.rss() > ${maxBytes}) say('out of memory');
        else if (process.ppid === ${process.ppid} && process.kill(process.ppid, 0)) return;
      } catch {}
      process.kill(process.pid, 'SIGKILL');
    }, 100)`;
  new Worker(code, { eval: true, workerData: running }).on('error', () => {}).unref();
}
