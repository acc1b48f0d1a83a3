// The plugin for webpack and Rspack.
import { createRequire } from 'node:module';
import type { Compilation, Compiler, Module, NormalModule, RuleSetRule } from 'webpack';
import type { Site } from '../../../compiler/compile.ts';
import { releaseEvaluators } from '../../../compiler/evaluate/evaluator.ts';
import { fileOf, isInstalled } from '../../../compiler/modules/paths.ts';
import { PACKAGE } from '../../../compiler/sites/formats.ts';
import { createFilter, isDerived } from '../../filter.ts';
import { InstalledFiles } from '../../installed-files.ts';
import { FROM_PLUGIN } from './loader.ts';
import { fingerprint, type Settings } from '../../options.ts';
import { entryFor, packageFolder, REDIRECTED_PATTERN } from '../../replacements.ts';
import { deliverReport } from '../../report.ts';
import { requireVersion } from '../../versions.ts';
import { WebpackBuild } from './build.ts';
import { definesOfCompilation, type WebpackDefines } from './defines.ts';

/** Installs our loader in webpack or Rspack, ahead of all others. */
export function setUpWebpack(settings: Settings, compiler: Compiler): void {
  checkWebpack(compiler);
  const root = compiler.options.context ?? process.cwd();
  const isIncluded = createFilter(settings, fileOf(root));
  const isRspack = 'rspack' in compiler;
  const onRead = isRspack ? watchInstalledFiles(compiler) : undefined;
  let latest: WebpackBuild | undefined;

  const rule = loaderRule(
    settings,
    (file) => !isDerived(file) && isIncluded(fileOf(file)),
    () => latest?.bundlerDefines,
    isRspack,
  );
  // Loaders run from the last rule to the first, and plugins that come later may add rules of their own.
  const putLast = (): void => {
    const { module } = compiler.options;
    module.rules = [...module.rules.filter((other) => other !== rule), rule];
  };
  putLast();
  compiler.hooks.afterPlugins.tap(PACKAGE, putLast);
  compiler.hooks.watchClose.tap(PACKAGE, releaseEvaluators);

  compiler.hooks.thisCompilation.tap(PACKAGE, (compilation) => {
    if (!settings.report) return;
    compilation.hooks.finishModules.tapPromise(PACKAGE, (modules) => report(settings, compilation, [...modules]));
  });

  compiler.hooks.compilation.tap(PACKAGE, (compilation, { normalModuleFactory }) => {
    const defines = (): WebpackDefines => definesOfCompilation(compilation);
    const build = new WebpackBuild(settings, {
      root,
      defines,
      factory: normalModuleFactory,
      tracksOptions: true,
      onRead,
    });
    if (compilation.compiler === compiler) latest = build;
    compiler.webpack.NormalModule.getCompilationHooks(compilation).loader.tap(PACKAGE, (context) => {
      Object.assign(context, { [FROM_PLUGIN]: build });
    });
    if (!settings.replace) return;
    normalModuleFactory.hooks.beforeResolve.tap(PACKAGE, (data) => {
      if (!REDIRECTED_PATTERN.test(data.request)) return;
      // From our own folder, since a dependency may not see this package. `exports` tells `require` from `import`.
      Object.assign(data, { request: entryFor(data.request), context: packageFolder() });
    });
  });
}

/** Rspack ignores node_modules unless `watchOptions.ignored` is set. */
function watchInstalledFiles(compiler: Compiler): (files: string[]) => void {
  type Watching = { invalidateWithChangesAndRemovals?: (changed: Set<string>) => void } | undefined;
  const installed = new InstalledFiles((path) =>
    (compiler.watching as Watching)?.invalidateWithChangesAndRemovals?.(new Set([path])),
  );
  compiler.hooks.watchClose.tap(PACKAGE, () => installed.close());
  return (files) => {
    if (!compiler.watchMode || compiler.options.watchOptions?.ignored !== undefined) return;
    for (const file of files.filter(isInstalled)) installed.add(file);
  };
}

function checkWebpack({ webpack }: Compiler): void {
  const { version, rspackVersion } = (webpack ?? {}) as { version?: string; rspackVersion?: string };
  if (rspackVersion) requireVersion('Rspack', rspackVersion);
  // Some earlier releases also have what it takes to ask the factory.
  else if (!webpack?.dependencies?.HarmonyImportDependency) requireVersion('webpack', version);
}

function loaderRule(
  settings: Settings,
  handles: (file: string) => boolean,
  defines: () => WebpackDefines | undefined,
  isRspack: boolean,
): RuleSetRule {
  const require = createRequire(import.meta.url);
  // Behind thread-loader these are all that reaches the loader, and they travel as JSON, which has no Infinity.
  const maxInlineBytes = Math.min(settings.maxInlineBytes, Number.MAX_SAFE_INTEGER);
  const options = { ...settings, maxInlineBytes, report: undefined };
  // Part of each module's identity, so that a persistent cache is not used across options or releases.
  const { version } = require(`${PACKAGE}/package.json`) as { version: string };
  const ident = `${PACKAGE}-${fingerprint([version, options])}`;
  // Read as the options are sent to a worker. Runtime values are functions, and cannot go along.
  const toJSON = (): object => ({ ...options, bundlerDefines: { entries: [], ...defines(), computed: [] } });
  Object.defineProperty(options, 'toJSON', { value: toJSON });
  // Unescaped, Rspack takes a `#` in the path for the start of a fragment.
  const loader = require.resolve(`${PACKAGE}/loader`).replaceAll('#', isRspack ? '\u200B#' : '#');
  return {
    enforce: 'pre',
    resource: handles,
    // `new URL('./file.js', import.meta.url)` asks for the file as it is.
    dependency: { not: 'url' },
    use: [{ loader, ident, options }],
  };
}

function report(settings: Settings, compilation: Compilation, modules: Module[]): Promise<void> {
  const { context, webpack } = compilation.compiler;
  if (modules.some(isBehindThreadLoader)) {
    const message = `[${PACKAGE}] \`report\` leaves out the files behind thread-loader, whose workers cannot hand their sites back. Build without thread-loader for a full report.`;
    compilation.warnings.push(new webpack.WebpackError(message));
  }
  const sites = modules.flatMap((module) => (module.buildInfo?.[PACKAGE] as Site[] | undefined) ?? []);
  return deliverReport(settings.report, context, sites);
}

function isBehindThreadLoader(module: Module): boolean {
  const { request = '' } = module as NormalModule;
  return /[\\/]thread-loader[\\/]/.test(request) && request.includes(`??${PACKAGE}-`);
}
