import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { PACKAGE } from '../../../compiler/sites/formats.ts';
import type { Options } from '../../options.ts';
import { LoadTimeCompiler, setupOf } from './compiler.ts';
import { loadCompiled, type LoadContext, type Loaded, type NextLoad } from './load.ts';
import { hasStandIn, standIn } from './stand-in.ts';

/** What Node's types leave out of a CommonJS module. Every tool that extends `require` relies on both. */
interface CommonJsModule {
  load(file: string): void;
  _compile(...args: unknown[]): unknown;
}

type RegisterHooks = (hooks: { load: (url: string, context: LoadContext, next: NextLoad<Loaded>) => Loaded }) => void;

let compiler: LoadTimeCompiler | undefined;
let toHooksThread: MessagePort | undefined;

/** Compiles the modules that load from now on, with these options in place of any earlier ones. */
export function register(options?: Options): void {
  if ('bun' in process.versions) throw new Error(`[${PACKAGE}] Under Bun, give \`${PACKAGE}/bun\` to \`Bun.plugin\`.`);
  const setup = setupOf(options);
  const previous = compiler;
  compiler = new LoadTimeCompiler(setup);
  if (previous) previous.close();
  else {
    process.setSourceMapsEnabled(true);
    hookRequire();
    hookImport();
  }
  toHooksThread?.postMessage(setup);
}

function hookImport(): void {
  const { registerHooks } = Module as { registerHooks?: RegisterHooks };
  if (registerHooks)
    return registerHooks({ load: (url, context, next) => loadCompiled(compiler!, url, context, next) });
  const { port1, port2 } = new MessageChannel();
  const hooks = pathToFileURL(createRequire(import.meta.url).resolve('#hooks'));
  Module.register(hooks.href, { data: port2, transferList: [port2] });
  toHooksThread = port1;
}

/** For a file with `import` declarations that is loaded by `require`, as tsx does in a package of no type. */
function hookRequire(): void {
  const prototype = Module.prototype as unknown as CommonJsModule;
  const { load } = prototype;
  prototype.load = function (file) {
    const code = hasStandIn(file) ? undefined : compiler!.compile(file);
    if (code === undefined) return load.call(this, file);
    const end = standIn(file, code);
    // Once the module runs, it must find its own file as it is.
    const run = this._compile;
    this._compile = function (...args) {
      end();
      return run.apply(this, args);
    };
    try {
      load.call(this, file);
    } finally {
      end();
    }
  };
}
