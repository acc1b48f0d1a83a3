// What every phase of one module's compilation is given.
import type { Reader } from './modules/project.ts';
import type { CompileOptions } from './options.ts';
import { entryOf, memo } from './parse/memo.ts';
import type { Module } from './parse/module.ts';

/** The names that the build replaces, such as `__VERSION__` or `process.env.API`. */
export interface Defines {
  /** Source text by dotted name: the bundler's own, and over them those of the `define` option. */
  values: ReadonlyMap<string, string>;
  /** Whether a key of `process.env` or `import.meta.env` is meant for browsers. */
  isPublic: (key: string) => boolean;
}

/** What compiling one module works with. */
export interface Context extends Reader {
  module: Module;
  options: CompileOptions;
  defines: Defines;
  /** Whether the plugin compiles a file, and so gives its handlers their names. */
  isIncluded: (file: string) => boolean;
  /** Under a test runner, any import may be replaced by a mock. */
  mayBeMocked?: boolean;
}

/** Remembers a function's result, by its last argument, for as long as one module is being compiled. */
export function perCompile<Args extends [...unknown[], unknown], Result>(
  compute: (context: Context, ...args: Args) => Result,
): (context: Context, ...args: Args) => Result {
  const results = memo<[Context], Map<unknown, Result>>(() => new Map());
  return (context, ...args) => entryOf(results(context), args.at(-1), () => compute(context, ...args));
}
