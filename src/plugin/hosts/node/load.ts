// The `load` hook that hands Node a module's compiled source.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { LoadTimeCompiler } from './compiler.ts';
import { hasStandIn, standIn } from './stand-in.ts';

export interface LoadContext {
  format?: string | null;
  importAttributes?: { type?: string };
  /** Node's own loader takes this in place of the file's text. */
  source?: unknown;
}

export interface Loaded {
  source?: unknown;
}

export type NextLoad<Result> = (url: string, context: LoadContext) => Result;

/**
 * Node's `load` hook, for either kind of chain. It hands the compiled source down, so other loaders see it as the
 * file's text, whether they were registered before this one or after.
 */
export function loadCompiled<Result extends Loaded | Promise<Loaded>>(
  compiler: LoadTimeCompiler,
  url: string,
  context: LoadContext,
  next: NextLoad<Result>,
): Result {
  const isFromDisk = url.startsWith('file:') && context.source == null && !context.importAttributes?.type;
  const file = isFromDisk ? fileURLToPath(url) : undefined;
  const source = file && !hasStandIn(file) ? compiler.compile(file) : undefined;
  if (!file || source === undefined) return next(url, context);

  // Yarn's loader reads the file in a way of its own, and returns it unchanged.
  const original = readFileSync(file, 'utf8');
  const mend = (loaded: Loaded): Loaded => (String(loaded.source) === original ? { ...loaded, source } : loaded);
  const end = standIn(file, source);
  let result: Loaded | Promise<Loaded> | undefined;
  try {
    result = next(url, { ...context, source });
    return (result instanceof Promise ? result.then(mend).finally(end) : mend(result)) as Result;
  } finally {
    if (!(result instanceof Promise)) end();
  }
}
