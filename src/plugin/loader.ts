import { resolve as resolvePath } from 'node:path';
import type { SourceMapInput } from '@jridgewell/remapping';
import type { LoaderContext } from 'webpack';
import { formatDiagnostic } from '../compiler/messages/diagnostics.ts';
import { fileOf } from '../compiler/modules/paths.ts';
import type { Resolve } from '../compiler/modules/project.ts';
import { mentionPattern, PACKAGE } from '../compiler/sites/formats.ts';
import { updateReport } from './loader-report.ts';
import { resolveOptions, type Options } from './options.ts';
import { Session, type Result } from './session.ts';
import { loaderResolver } from './webpack-resolve.ts';

/** Where, on the loader's context, the webpack plugin leaves its `Handover`. */
export const FROM_PLUGIN = Symbol.for(`${PACKAGE}/plugin`);

export interface Handover {
  session: Session;
  resolverOf: (context: LoaderContext<Options>) => Resolve;
}

type Context = LoaderContext<Options> & { [FROM_PLUGIN]?: Handover };
type SourceMap = Parameters<Context['callback']>[2];

const ANY_MENTION = mentionPattern(true);

/** Uses only what the loader contexts of Turbopack and thread-loader have too. */
function load(this: Context, source: Buffer, inputMap?: SourceMap): void {
  const done = this.async();
  const finish = async (output: Result['output']): Promise<void> => {
    if (!output) return done(null, source, inputMap);
    const map = this.sourceMap === false ? undefined : { ...output.map(), sources: [this.resourcePath] };
    if (!map || !inputMap) return done(null, output.code, map as SourceMap);
    // Only a loader that is not the first has a map to merge.
    const { default: remapping } = await import('@jridgewell/remapping');
    done(null, output.code, { ...remapping([map, inputMap] as SourceMapInput[], () => null) } as SourceMap);
  };
  run(this, source.toString()).then(finish).catch(done);
}

/** A webpack-style loader. It is `raw`, so that a file with no call site passes byte for byte, text or not. */
export const loader: { (source: Uint8Array): void; raw: boolean } = Object.assign(load as () => void, { raw: true });

async function run(context: Context, text: string): Promise<Result['output']> {
  const id = context.resourcePath + (context.resourceQuery ?? '');
  const plugin = context[FROM_PLUGIN];
  const mayHaveSites = ANY_MENTION.test(text) && !isAsset(context);
  const options = plugin ? {} : context.getOptions();
  if (!mayHaveSites && !options.report) return undefined;

  const root = context.rootContext ?? process.cwd();
  // Alone, the loader is not told when files change, so it keeps nothing between them.
  const session = plugin?.session ?? new Session(resolveOptions(options), root);
  if (!session.handles(id)) return undefined;
  const result = mayHaveSites ? await compile(context, session, id, text) : undefined;
  const sites = result?.sites ?? [];

  // Kept with the module, so that one restored from the cache is still reported.
  if (plugin && context._module?.buildInfo) context._module.buildInfo[PACKAGE] = sites;
  await updateReport(options.report, root, session.project.label(fileOf(id)), sites);
  return result?.output;
}

async function compile(context: Context, session: Session, id: string, text: string): Promise<Result> {
  const resolve = (context[FROM_PLUGIN]?.resolverOf ?? loaderResolver)(context);
  const isTypeChecked = isFollowedBy(context, /[\\/]ts-loader[\\/]/);
  // webpack drops a byte-order mark before any loader or parser sees the text, so positions count without it.
  const result = await session.compile(text.replace(/^\uFEFF/, ''), id, resolve, { isTypeChecked });
  for (const file of result.watched) context.addDependency(resolvePath(file));
  for (const diagnostic of result.diagnostics) {
    // The plugin's own stack would only bury the frame.
    const error = Object.assign(new Error(formatDiagnostic(diagnostic)), { name: PACKAGE, stack: '', hideStack: true });
    if (diagnostic.severity === 'error') context.emitError(error);
    else context.emitWarning(error);
  }
  return result;
}

/** Whether the program gets the file's text or URL, and not its code. */
function isAsset(context: Context): boolean {
  return /^asset/.test(context._module?.type ?? '') || isFollowedBy(context, /[\\/](raw|file|url)-loader[\\/]/);
}

function isFollowedBy({ loaders, loaderIndex }: Context, name: RegExp): boolean {
  return loaders?.slice(0, loaderIndex).some(({ path }) => name.test(path)) ?? false;
}
