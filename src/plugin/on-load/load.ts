import { fileURLToPath } from 'node:url';
import type { LoadTimeCompiler } from './compiler.ts';
import { hasStandIn, standIn } from './stand-in.ts';

export interface LoadContext {
  format?: string | null;
  importAttributes?: { type?: string };
  /** Node's own loader takes this in place of the file's text. */
  source?: unknown;
}

export type NextLoad<Loaded> = (url: string, context: LoadContext) => Loaded;

/**
 * Node's `load` hook, for either kind of chain. It hands the compiled source down and does not change what comes back,
 * so other loaders see it as the file's text, whether they were registered before this one or after.
 */
export function loadCompiled<Loaded>(
  compiler: LoadTimeCompiler,
  url: string,
  context: LoadContext,
  next: NextLoad<Loaded>,
): Loaded {
  const isFromDisk = url.startsWith('file:') && context.source == null && !context.importAttributes?.type;
  const file = isFromDisk ? fileURLToPath(url) : undefined;
  const source = file && !hasStandIn(file) ? compiler.compile(file) : undefined;
  if (!file || source === undefined) return next(url, context);
  const end = standIn(file, source);
  let loaded: Loaded | undefined;
  try {
    return (loaded = next(url, { ...context, source }));
  } finally {
    if (loaded instanceof Promise) loaded.then(end, end);
    else end();
  }
}
