import { fork } from 'node:child_process';
import { once } from 'node:events';

const failure = (message) => ({ sites: [], diagnostics: [{ severity: 'error', message }] });

/** Compiles typed code in a process of its own, one request at a time, so that no input can stall the server. */
export class Compiler {
  #deadlineMs;
  #child;
  #queue = Promise.resolve();

  constructor(deadlineMs = 15_000) {
    this.#deadlineMs = deadlineMs;
  }

  /** Gives nothing where `signal` was aborted while the request waited for its turn. */
  compile(request, signal) {
    return (this.#queue = this.#queue.then(() => (signal?.aborted ? undefined : this.#send(request))));
  }

  stop() {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  async #send(request) {
    if (!this.#child?.connected) this.#child = fork(new URL('compiler-process.js', import.meta.url), { execArgv: [] });
    const answered = new AbortController();
    const deadline = setTimeout(() => answered.abort(), this.#deadlineMs);
    try {
      this.#child.send(request);
      return await Promise.race([
        once(this.#child, 'message', answered).then(([result]) => result),
        once(this.#child, 'exit', answered).then(() => failure('The compiler stopped while working on this code.')),
      ]);
    } catch (error) {
      this.stop();
      const isLate = answered.signal.aborted;
      return failure(isLate ? `Compiling was stopped after ${this.#deadlineMs / 1000} s.` : error.message);
    } finally {
      clearTimeout(deadline);
      answered.abort();
    }
  }
}
