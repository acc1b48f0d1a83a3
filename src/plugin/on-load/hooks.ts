// Loaded in the thread where Node runs asynchronous hooks, by releases that have no others.
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { LoadTimeCompiler } from './compiler.ts';
import { loadCompiled, type LoadContext, type Loaded, type NextLoad } from './load.ts';
import type { Setup } from './protocol.ts';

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
  // CommonJS that is given a source would bypass `require`, and with it tsx. The main thread compiles those files.
  const isLeftToRequire = context.format?.startsWith('commonjs');
  return compiler && !isLeftToRequire ? loadCompiled(compiler, url, context, next) : next(url, context);
}
