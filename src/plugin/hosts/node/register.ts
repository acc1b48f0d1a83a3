// Hooks `import` and `require`, so that modules are compiled with no bundler.
import Module, { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isMainThread, MessageChannel, parentPort, type MessagePort } from 'node:worker_threads';
import { PACKAGE } from '../../../compiler/sites/formats.ts';
import type { Options } from '../../options.ts';
import { isAtLeast } from '../../versions.ts';
import { LoadTimeCompiler, setupOf } from './compiler.ts';
import { loadCompiled, type LoadContext, type Loaded, type NextLoad } from './load.ts';
import { hasSoundHooks, OLDEST_DENO } from './releases.ts';
import { hasStandIn, standIn } from './stand-in.ts';

/** What Node's types leave out of a CommonJS module. Every tool that extends `require` relies on both. */
interface CommonJsModule {
  load(file: string): void;
  _compile(...args: unknown[]): unknown;
}

type Load = (url: string, context: LoadContext, next: NextLoad<Loaded>) => Loaded;

let compiler: LoadTimeCompiler | undefined;
let toHooksThread: MessagePort | undefined;

/** Compiles the modules that load from now on, with these options in place of any earlier ones. */
export function register(options?: Options): void {
  if ('bun' in process.versions) throw new Error(`[${PACKAGE}] Under Bun, give \`${PACKAGE}/bun\` to \`Bun.plugin\`.`);
  const { deno } = process.versions;
  if (deno && !isAtLeast(deno, OLDEST_DENO)) {
    throw new Error(
      `[${PACKAGE}] \`/register\` needs Deno ${OLDEST_DENO} or later, and this is ${deno}. Upgrade Deno, or leave it out: the runtime works without it.`,
    );
  }
  // Node's thread for asynchronous hooks also runs what `--require` names, and ends if that registers any.
  if (!isMainThread && !parentPort) return;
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

const load: Load = (url, context, next) => loadCompiled(compiler!, url, context, next);

function hookImport(): void {
  const { registerHooks } = Module as { registerHooks?: (hooks: { load: Load }) => void };
  if (registerHooks && hasSoundHooks(process.versions)) {
    return registerHooks({ load: 'deno' in process.versions ? loadInDeno : load });
  }
  const { port1, port2 } = new MessageChannel();
  const hooks = pathToFileURL(createRequire(import.meta.url).resolve('#hooks'));
  Module.register(hooks.href, { data: port2, transferList: [port2] });
  toHooksThread = port1;
}

/** Deno runs what a hook returns as JavaScript, and compiles other languages only from the file itself. */
const loadInDeno: Load = (url, context, next) => {
  if (!/^file:[^?#]*\.([cm]?ts|[jt]sx)([?#]|$)/.test(url)) return load(url, context, next);
  const file = fileURLToPath(url);
  if (compiler!.compile(file) !== undefined) {
    console.warn(
      `[${PACKAGE}] ${file} is left to the runtime, so its functions take nothing along: Deno lets no hook change TypeScript or JSX. Build it with a bundler, or run it in Node.`,
    );
  }
  return next(url, context);
};

/** For a file with `import` declarations that is loaded by `require`, as tsx does in a package of no type. */
function hookRequire(): void {
  const prototype = Module.prototype as unknown as CommonJsModule;
  const { load: loadFile } = prototype;
  prototype.load = function (file) {
    const code = hasStandIn(file) ? undefined : compiler!.compile(file);
    if (code === undefined) return loadFile.call(this, file);
    const end = standIn(file, code);
    // Once the module runs, it must find its own file as it is.
    const run = this._compile;
    this._compile = function (...args) {
      end();
      return run.apply(this, args);
    };
    try {
      loadFile.call(this, file);
    } finally {
      end();
    }
  };
}
