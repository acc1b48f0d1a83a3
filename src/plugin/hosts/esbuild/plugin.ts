// The plugin for esbuild.
import { readFile } from 'node:fs/promises';
import { dirname, extname, resolve as resolvePath } from 'node:path';
import type { BuildOptions, Loader, OnLoadArgs, OnLoadResult, PartialMessage, PluginBuild } from 'esbuild';
import type { Site } from '../../../compiler/compile.ts';
import type { Defines } from '../../../compiler/context.ts';
import { releaseEvaluators } from '../../../compiler/evaluate/evaluator.ts';
import type { Diagnostic } from '../../../compiler/messages/diagnostics.ts';
import { SCRIPT } from '../../../compiler/modules/paths.ts';
import { mentionPattern, PACKAGE } from '../../../compiler/sites/formats.ts';
import { createDefines } from '../../defines.ts';
import { esbuildResolver } from './resolve.ts';
import { isCodeLoader, loaderOf } from '../../filter.ts';
import { withInlineMap } from '../../inline-map.ts';
import type { Settings } from '../../options.ts';
import { entryFor, REDIRECTED_PATTERN, replacementFor } from '../../replacements.ts';
import { deliverReport } from '../../report.ts';
import { Session } from '../../session.ts';
import { transpilerOfEsbuild } from '../../transpilers.ts';
import { requireVersion } from '../../versions.ts';

/**
 * esbuild has no transform step, and the first plugin to load a file is the only one. So a file is only claimed when
 * there is something to say about it, and components are left to the plugins that compile them.
 */
export function setUpEsbuild(settings: Settings, build: PluginBuild): void {
  requireVersion('esbuild', build.esbuild?.version);
  // Later plugins may still change the options, so they are read as they are needed.
  const options = build.initialOptions;
  const { absWorkingDir: root = process.cwd() } = options;
  const mention = mentionPattern(settings.replace, settings.wrappers);
  let session = new Session(settings, root);
  let sites: Site[] = [];
  /** By module: the files that it was last compiled from without an error. */
  const sourcesOf = new Map<string, string[]>();
  let known: Defines | undefined;
  const defines = (): Defines => (known ??= definesOf(settings, options));

  async function load({ path, suffix, with: attributes }: OnLoadArgs): Promise<OnLoadResult | undefined> {
    const loader = (loaderOf(options.loader, path) ?? extname(path).replace(/^\.[cm]?/, '')) as Loader;
    if (!isCodeLoader(loader) || attributes?.type || !session.handles(path + suffix)) return undefined;
    const code = await readFile(path, 'utf8').catch(() => '');
    if (!mention.test(code)) return undefined;

    const resolve = esbuildResolver(build, session.project);
    const {
      output,
      diagnostics,
      watched,
      trail,
      sites: found,
    } = await session.compile(code, path, resolve, { defines });
    sites.push(...found);
    if (!output && diagnostics.length === 0 && watched.length === 0) return undefined;
    const messages = (severity: Diagnostic['severity']): PartialMessage[] =>
      diagnostics.filter((diagnostic) => diagnostic.severity === severity).map(toMessage);
    const mapped = output && (await withInlineMap(path, code, output));
    const errors = messages('error');
    const read = [...watched, ...trail.files, ...(mapped?.files ?? [])].map((file) => resolvePath(file));
    if (errors.length === 0) sourcesOf.set(path, read);
    // After an error esbuild resolves none of the module's imports, so it would not see a missing one come back.
    const awaited = errors.length > 0 ? [...trail.missing] : [];
    return {
      contents: mapped?.code ?? code,
      loader,
      resolveDir: dirname(path),
      warnings: messages('warning'),
      errors,
      watchFiles: [...read, ...(sourcesOf.get(path) ?? [])],
      watchDirs: awaited.flatMap((missing) => [missing, dirname(missing)]),
    };
  }

  build.onStart(() => {
    session = new Session(settings, root, transpilerOfEsbuild(options, root));
    sites = [];
  });
  build.onLoad({ filter: SCRIPT, namespace: 'file' }, load);
  build.onEnd(({ errors }) => (errors.length > 0 ? undefined : deliverReport(settings.report, root, sites)));
  build.onDispose(releaseEvaluators);
  if (settings.replace) {
    build.onResolve({ filter: REDIRECTED_PATTERN }, async ({ path, kind, pluginData }) => {
      if (pluginData === PACKAGE) return undefined;
      // The project's own way to our entry keeps one copy of its state, also where that is external.
      const entry = await build.resolve(entryFor(path), { kind, resolveDir: root, pluginData: PACKAGE });
      const file = entry.errors.length > 0 ? replacementFor(path, kind === 'require-call') : entry.path;
      return { path: file, external: entry.external, sideEffects: false };
    });
  }
}

/** A browser's build gets a NODE_ENV that depends on minifying. Page text gets it from a server's build too. */
function definesOf(settings: Settings, options: BuildOptions): Defines {
  const { define = {}, minify, minifySyntax, minifyWhitespace, minifyIdentifiers } = options;
  const isMinified = minify || (minifySyntax && minifyWhitespace && minifyIdentifiers);
  return createDefines(settings, {
    entries: Object.entries(define),
    nodeEnv: isMinified ? 'production' : 'development',
  });
}

/** esbuild draws its own frame from the line, and counts columns in bytes from 0. */
function toMessage({ message, file, line, column, lineText }: Diagnostic): PartialMessage {
  return {
    text: message,
    location: { file, line, column: Buffer.byteLength(lineText.slice(0, column - 1)), lineText },
  };
}
