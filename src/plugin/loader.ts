import { dirname, resolve as resolvePath } from 'node:path';
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import type { LoaderContext } from 'webpack';
import { formatDiagnostic } from '../compiler/diagnostics.ts';
import type { Resolve } from '../compiler/modules/project.ts';
import { mentionPattern, PACKAGE } from '../compiler/sites/formats.ts';
import { entryOf } from '../compiler/source/memo.ts';
import { resolveOptions, type Options } from './options.ts';
import { deliverReport } from './report.ts';
import { Session, type Result } from './session.ts';

/** What the webpack plugin hands to the loader that it installs, on the loader's context. */
export const SESSION = Symbol.for(`${PACKAGE}/session`);

type Context = LoaderContext<Options> & { [SESSION]?: Session };
type SourceMap = Parameters<Context['callback']>[2];

const ANY_MENTION = mentionPattern(true);
/** By report path. With no plugin there is no end of build, so the report is rewritten after each file. */
const reported = new Map<Options['report'], Map<string, Result['sites']>>();

/** A webpack-style loader. It uses only what Turbopack's loader context has too. */
export function loader(this: Context, code: string, inputMap?: SourceMap): void {
  if (!ANY_MENTION.test(code)) return this.callback(null, code, inputMap);
  const done = this.async();
  run(this, code).then((output) => {
    if (!output) return done(null, code, inputMap);
    const map = this.sourceMap === false ? undefined : { ...output.map(), sources: [this.resourcePath] };
    const merged = map && inputMap ? remapping([map, inputMap] as SourceMapInput[], () => null) : map;
    done(null, output.code, merged as SourceMap);
  }, done);
}

async function run(context: Context, code: string): Promise<Result['output']> {
  const id = context.resourcePath + (context.resourceQuery ?? '');
  const root = context.rootContext ?? process.cwd();
  const fromPlugin = context[SESSION];
  // Alone, the loader is not told when files change, so it keeps nothing between them.
  const settings = fromPlugin ? undefined : resolveOptions(context.getOptions());
  const session = fromPlugin ?? new Session(settings!, root);
  if (!session.handles(id)) return undefined;

  const isTypeChecked = context.loaders
    ?.slice(0, context.loaderIndex)
    .some(({ path }) => /[\\/]ts-loader[\\/]/.test(path));
  const { output, sites, diagnostics, watched } = await session.compile(code, id, resolverOf(context), isTypeChecked);
  for (const file of watched) context.addDependency(resolvePath(file));
  for (const diagnostic of diagnostics) {
    // The plugin's own stack would only bury the frame.
    const error = Object.assign(new Error(formatDiagnostic(diagnostic)), { name: PACKAGE, stack: '', hideStack: true });
    if (diagnostic.severity === 'error') context.emitError(error);
    else context.emitWarning(error);
  }
  // Kept with the module, so that one restored from the cache is still reported.
  if (fromPlugin && context._module?.buildInfo) context._module.buildInfo[PACKAGE] = sites;
  if (settings?.report) {
    const byId = entryOf(reported, settings.report, () => new Map<string, Result['sites']>()).set(id, sites);
    await deliverReport(settings.report, root, [...byId.values()].flat());
  }
  return output;
}

function resolverOf(context: Context): Resolve {
  const resolve = context.getResolve({ dependencyType: 'esm' });
  return async (specifier, importer) => (await resolve(resolvePath(dirname(importer)), specifier)) || undefined;
}
