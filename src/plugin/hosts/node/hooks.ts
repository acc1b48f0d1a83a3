// Loaded in the thread where Node runs asynchronous hooks, by releases that have no others.
import { fileURLToPath } from 'node:url';
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { LoadTimeCompiler } from './compiler.ts';
import { loadCompiled, type LoadContext, type Loaded, type NextLoad } from './load.ts';
import type { Setup } from './protocol.ts';
import { standIn } from './stand-in.ts';

/** Playwright loads each test file under this ending first, and keeps what it has read for the real load. */
const PREFLIGHT = '.esm.preflight';

let setups: MessagePort;
let compiler: LoadTimeCompiler | undefined;

export function initialize(port: MessagePort): void {
  setups = port;
}

export function load(url: string, context: LoadContext, next: NextLoad<Promise<Loaded>>): Promise<Loaded> {
  // Read here and not in a listener, so that new options hold for the very next module.
  for (let received; (received = receiveMessageOnPort(setups));) {
    compiler?.close();
    compiler = new LoadTimeCompiler(received.message as Setup);
  }
  if (compiler && url.endsWith(PREFLIGHT)) return preflight(compiler, url, () => next(url, context));
  // CommonJS that is given a source would bypass `require`, and with it tsx. The main thread compiles those files.
  const isLeftToRequire = context.format?.startsWith('commonjs');
  return compiler && !isLeftToRequire ? loadCompiled(compiler, url, context, next) : next(url, context);
}

function preflight(compiler: LoadTimeCompiler, url: string, next: () => Promise<Loaded>): Promise<Loaded> {
  const file = fileURLToPath(url.slice(0, -PREFLIGHT.length));
  const code = compiler.compile(file);
  const end = code === undefined ? undefined : standIn(file, code);
  return next().finally(end);
}
