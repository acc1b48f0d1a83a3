// The plugin for Bun, as a bundler and as a runtime.
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { OnResolveArgs, OnResolveResult, PluginBuild } from 'esbuild';
import type { Site } from '../../../compiler/compile.ts';
import type { Defines } from '../../../compiler/context.ts';
import { formatDiagnostic } from '../../../compiler/messages/diagnostics.ts';
import { fileOf, isInstalled, SCRIPT } from '../../../compiler/modules/paths.ts';
import { mentionPattern, PACKAGE } from '../../../compiler/sites/formats.ts';
import { createDefines } from '../../defines.ts';
import { esbuildResolver } from '../esbuild/resolve.ts';
import { isCodeLoader } from '../../filter.ts';
import { withLinesKept } from './keep-lines.ts';
import { LoadTimeCompiler, setupOf } from '../node/compiler.ts';
import { resolveOptions, type Options, type Settings } from '../../options.ts';
import { REDIRECTED_PATTERN, replacementFor } from '../../replacements.ts';
import { deliverReport } from '../../report.ts';
import { Session } from '../../session.ts';

/** Fits Bun's own type, which is not imported: its declarations add globals. */
export interface BunPlugin {
  name: string;
  setup(build: object): void;
}

interface BunConfig {
  target?: string;
  define?: Record<string, string>;
  /** `inline`, `disable`, or a prefix and a `*`. */
  env?: string;
  loader?: Record<string, string>;
}

declare const Bun: { resolveSync(specifier: string, folder: string): string };

type Loaded = { contents: string } | undefined;

/** `Bun.plugin` gives only `onLoad` and `onResolve`. */
interface Builder {
  config?: BunConfig;
  resolve: PluginBuild['resolve'];
  onStart(callback: () => void): void;
  onEnd(callback: (result: { success: boolean }) => unknown): void;
  onLoad(where: object, callback: (args: { path: string; loader: string }) => Loaded | Promise<Loaded>): void;
  onResolve(where: object, callback: (args: OnResolveArgs) => OnResolveResult | undefined): void;
}

const SCRIPTS = { filter: SCRIPT, namespace: 'file' };

/** The plugin for `Bun.build` and for `Bun.plugin`. */
export function bunPlugin(options?: Options): BunPlugin {
  const settings = resolveOptions(options);
  return { name: PACKAGE, setup: (build) => setUpBun(settings, build) };
}

/** Whether the plugin is in Bun's hands, and not in those of an esbuild that runs under Bun. */
export const isBun = (build: object): boolean => 'bun' in process.versions && 'module' in build;

export function setUpBun(settings: Settings, build: object): void {
  const builder = build as Builder;
  if (builder.config) setUpBundler(settings, builder, builder.config);
  else setUpRuntime(settings, builder);
}

/** Gathers the scripts that are imported as something else, as `with { type: 'text' }` does. `onLoad` is not told. */
function watchDataImports(builder: Builder): Set<string> {
  const files = new Set<string>();
  builder.onResolve({ filter: SCRIPT }, ({ path, importer, with: attributes }) => {
    try {
      if (attributes ? attributes.type : hasAttributes(path, importer))
        files.add(Bun.resolveSync(path, dirname(importer)));
    } catch {
      // One of the two is no file.
    }
    return undefined;
  });
  return files;
}

/** Outside a build, only the importer's text says so. */
function hasAttributes(specifier: string, importer: string): boolean {
  const parts = isInstalled(fileOf(importer)) ? [] : readFileSync(importer, 'utf8').split(specifier);
  return parts.slice(1).some((rest) => /^['"`]\s*(,\s*\{\s*)?with\b/.test(rest));
}

function setUpRuntime(settings: Settings, builder: Builder): void {
  const compiler = new LoadTimeCompiler(setupOf(settings));
  const dataFiles = watchDataImports(builder);
  builder.onLoad(SCRIPTS, ({ path }) => {
    const contents = dataFiles.has(path) ? undefined : compiler.compile(path);
    return contents === undefined ? undefined : { contents };
  });
}

/** As in esbuild, the first plugin to load a file is the only one, so only a file that changes is claimed. */
function setUpBundler(settings: Settings, builder: Builder, config: BunConfig): void {
  const root = process.cwd();
  const mention = mentionPattern(settings.replace, settings.wrappers);
  const initialOptions = { bundle: true, platform: config.target ?? 'browser', loader: config.loader };
  const asEsbuild = { initialOptions, resolve: builder.resolve.bind(builder) } as PluginBuild;
  const dataFiles = watchDataImports(builder);
  let sites: Site[] = [];

  builder.onStart(() => void (sites = []));
  builder.onLoad(SCRIPTS, async ({ path, loader }) => {
    // Bun's dev server does not say when files change, so nothing is kept from one file to the next.
    const session = new Session(settings, root, { name: 'bun' });
    if (!isCodeLoader(loader) || dataFiles.has(path) || !session.handles(path)) return undefined;
    const code = await readFile(path, 'utf8').catch(() => '');
    if (!mention.test(code)) return undefined;
    const resolve = esbuildResolver(asEsbuild, session.project);
    const result = await session.compile(code, path, resolve, { defines: () => definesOf(settings, config) });
    sites.push(...result.sites);
    const errors = result.diagnostics.filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new Error(`[${PACKAGE}] ${errors.map(formatDiagnostic).join('\n')}`);
    // `Bun.build` only collects the warnings that it is given, where few would look.
    for (const warning of result.diagnostics) console.warn(`[${PACKAGE}] ${formatDiagnostic(warning)}`);
    return result.output && { contents: withLinesKept(path, result.output) };
  });
  builder.onEnd(({ success }) => success && deliverReport(settings.report, root, sites));
  if (settings.replace) {
    builder.onResolve({ filter: REDIRECTED_PATTERN }, ({ path, kind }) => ({
      path: replacementFor(path, kind === 'require-call'),
    }));
  }
}

function definesOf(settings: Settings, { define = {}, env }: BunConfig): Defines {
  const prefix = env?.endsWith('*') ? env.slice(0, -1) : undefined;
  const inlined = Object.entries(process.env)
    .filter(([key]) => env === 'inline' || (prefix !== undefined && key.startsWith(prefix)))
    .map(([key, value]): [string, string] => [`process.env.${key}`, JSON.stringify(value)]);
  return createDefines(settings, {
    entries: [...inlined, ...Object.entries(define)],
    nodeEnv: process.env.NODE_ENV || 'development',
    publicPrefixes: prefix ? [prefix] : [],
  });
}
