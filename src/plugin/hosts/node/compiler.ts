// Compiles a file synchronously as a program loads it, by waiting for a thread.
import { readFileSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { fileOf, isScript } from '../../../compiler/modules/paths.ts';
import { mentionPattern, PACKAGE } from '../../../compiler/sites/formats.ts';
import { createFilter } from '../../filter.ts';
import { resolveOptions, type Options } from '../../options.ts';
import type { Answer, Channel, Question, Setup } from './protocol.ts';

/** Runs in the new thread. However that ends, even before our code has loaded, whoever waits for it is told. */
const BOOTSTRAP = `(async () => {
  const { workerData: { url, port, isAnswered } } = await import('node:worker_threads');
  let cause = 'it was stopped';
  process.on('uncaughtExceptionMonitor', (error) => (cause = error.stack));
  process.on('exit', () => {
    port.postMessage({ error: \`The compiler's thread ended: \${cause}\` });
    Atomics.store(isAnswered, 0, 1);
    Atomics.notify(isAnswered, 0);
  });
  await import(url);
})()`;

/** Checks the options, and gathers what else the compiler must know of this process. */
export function setupOf(options?: Options): Setup {
  const settings = resolveOptions(options);
  if (typeof settings.report === 'function') {
    throw new TypeError(`[${PACKAGE}] Where modules are compiled as they load, \`report\` must be a path.`);
  }
  const flags = [...(process.env.NODE_OPTIONS?.split(/\s+/) ?? []), ...process.execArgv];
  return { settings, root: process.cwd(), flags };
}

/** Compiles files as a program loads them. `require` cannot wait for a promise, so the work is done in a thread. */
export class LoadTimeCompiler {
  readonly #setup: Setup;
  readonly #isIncluded: (file: string) => boolean;
  readonly #mention: RegExp;
  readonly #printed = new Set<string>();
  #thread: (Channel & { worker: Worker }) | undefined;

  constructor(setup: Setup) {
    this.#setup = setup;
    this.#isIncluded = createFilter(setup.settings, fileOf(setup.root));
    this.#mention = mentionPattern(setup.settings.replace, setup.settings.wrappers);
  }

  /** The file's new text, or nothing where it stays as it is. Prints warnings, and throws where a build would fail. */
  compile(file: string): string | undefined {
    const code = isScript(file) && this.#isIncluded(fileOf(file)) ? textOf(file) : undefined;
    if (code === undefined || !this.#mention.test(code)) return undefined;
    const answer = this.#ask({ file, code });
    if ('error' in answer) {
      // Whatever state the thread is in, the next file gets a sound one.
      this.close();
      const error = new Error(`[${PACKAGE}] ${answer.error}`);
      // The loader's own stack would only bury the frame.
      throw Object.assign(error, { stack: String(error) });
    }
    for (const warning of answer.warnings.filter((text) => !this.#printed.has(text))) {
      this.#printed.add(warning);
      // Another thread's `process.stderr` is written late, or never.
      writeSync(2, `[${PACKAGE}] ${warning}\n`);
    }
    return answer.code;
  }

  close(): void {
    void this.#thread?.worker.terminate();
    this.#thread = undefined;
  }

  #ask(question: Question): Answer {
    const { port, isAnswered } = (this.#thread ??= this.#start());
    // A thread that ended meanwhile has answered already.
    port.postMessage(question);
    Atomics.wait(isAnswered, 0, 0);
    Atomics.store(isAnswered, 0, 0);
    return receiveMessageOnPort(port)!.message as Answer;
  }

  #start(): Channel & { worker: Worker } {
    const { port1: port, port2 } = new MessageChannel();
    const isAnswered = new Int32Array(new SharedArrayBuffer(4));
    const url = pathToFileURL(createRequire(import.meta.url).resolve('#thread')).href;
    const worker = new Worker(BOOTSTRAP, {
      eval: true,
      workerData: { url, setup: this.#setup, port: port2, isAnswered },
      transferList: [port2],
      // What the program preloads should run once, but without Yarn's own preload no dependency is found.
      ...(!process.versions.pnp && { execArgv: [], env: { ...process.env, NODE_OPTIONS: '' } }),
    });
    worker.on('error', () => {}).unref();
    return { port, isAnswered, worker };
  }
}

function textOf(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // The loader says why, in its own words.
    return undefined;
  }
}
