// The loader for webpack, Rspack and Turbopack.
import type { SourceMapInput } from '@jridgewell/remapping';
import type { LoaderContext } from 'webpack';
import { formatDiagnostic } from '../../../compiler/messages/diagnostics.ts';
import { fileOf, relativeTo } from '../../../compiler/modules/paths.ts';
import { mentionPattern, PACKAGE } from '../../../compiler/sites/formats.ts';
import { createFilter, isDerived } from '../../filter.ts';
import { updateReport } from '../../loader-report.ts';
import { resolveOptions, type Options } from '../../options.ts';
import type { Result } from '../../session.ts';
import { WebpackBuild } from './build.ts';
import { definesOfCompilation, definesOfEnvironment, type WebpackDefines } from './defines.ts';
import { ASSET_LOADER } from './resolve.ts';

/** Where, on the loader's context, the webpack plugin leaves its `WebpackBuild`. */
export const FROM_PLUGIN = Symbol.for(`${PACKAGE}/plugin`);

/** Behind thread-loader there is no compilation to ask, so the plugin sends its defined names with the options. */
export type LoaderOptions = Options & { bundlerDefines?: WebpackDefines };

type Context = LoaderContext<LoaderOptions> & { [FROM_PLUGIN]?: WebpackBuild };
type SourceMap = Parameters<Context['callback']>[2];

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
  const { bundlerDefines, ...options } = plugin ? {} : context.getOptions();
  const wrappers =
    plugin?.settings.wrappers ?? (options.wrappers && resolveOptions({ wrappers: options.wrappers }).wrappers);
  const mayHaveSites = mentionPattern(true, wrappers).test(text) && !isAsset(context);
  if (!mayHaveSites && !options.report) return undefined;

  const root = fileOf(context.rootContext ?? process.cwd());
  const build = plugin ?? buildOfOne(context, root, options, bundlerDefines);
  // The plugin's rule has applied the filter.
  if (isDerived(id) || !(plugin || createFilter(build.settings, root)(fileOf(id)))) return undefined;
  const result = mayHaveSites ? await compile(context, build, id, text) : undefined;
  const sites = result?.sites ?? [];

  // Kept with the module, so that one restored from the cache is still reported.
  if (plugin && context._module?.buildInfo) context._module.buildInfo[PACKAGE] = sites;
  await updateReport(options.report, root, relativeTo(root, fileOf(id)), sites);
  return result?.output;
}

/** Alone, the loader is not told when files change, so it keeps nothing between them. */
function buildOfOne(context: Context, root: string, options: Options, sent?: WebpackDefines): WebpackBuild {
  // Turbopack and thread-loader have at most a few members of it.
  const compilation = context._compilation?.compiler ? context._compilation : undefined;
  return new WebpackBuild(resolveOptions(options), {
    root,
    defines: () => sent ?? (compilation ? definesOfCompilation(compilation) : definesOfEnvironment()),
    factory: compilation?.params?.normalModuleFactory,
    tracksOptions: sent !== undefined,
  });
}

async function compile(context: Context, build: WebpackBuild, id: string, text: string): Promise<Result> {
  const isTypeChecked = isFollowedBy(context, /[\\/]ts-loader[\\/]/);
  // webpack drops a byte-order mark before any loader or parser sees the text, so positions count without it.
  const result = await build.compile(context, id, text.replace(/^\uFEFF/, ''), isTypeChecked);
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
  return /^asset/.test(context._module?.type ?? '') || isFollowedBy(context, ASSET_LOADER);
}

function isFollowedBy({ loaders, loaderIndex }: Context, name: RegExp): boolean {
  return loaders?.slice(0, loaderIndex).some(({ path }) => name.test(path)) ?? false;
}
