import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import type { Compiler, Module } from 'webpack';
import type { Site } from '../compiler/compile.ts';
import { PACKAGE } from '../compiler/sites/formats.ts';
import { SESSION } from './loader.ts';
import type { Settings } from './options.ts';
import { REPLACED_PATTERN, replacementFor } from './replacements.ts';
import { deliverReport } from './report.ts';
import { Session } from './session.ts';

/** Installs our loader in webpack or Rspack, ahead of all others. */
export function setUpWebpack(settings: Settings, compiler: Compiler): void {
  const require = createRequire(import.meta.url);
  const root = compiler.options.context ?? process.cwd();
  let session = new Session(settings, root);

  // Part of each module's identity, so that a persistent cache is not used across options or releases.
  const { version } = require(`${PACKAGE}/package.json`) as { version: string };
  const fingerprint = createHash('sha256')
    .update(inspect([version, { ...settings, report: undefined }], { depth: null, maxArrayLength: null }))
    .digest('hex');
  // Loaders run from the last rule to the first.
  compiler.options.module.rules.push({
    enforce: 'pre',
    resource: (file: string) => session.handles(file),
    // `new URL('./file.js', import.meta.url)` asks for the file as it is.
    dependency: { not: 'url' },
    use: [
      { loader: require.resolve(`${PACKAGE}/loader`), ident: `${PACKAGE}-${fingerprint.slice(0, 12)}`, options: {} },
    ],
  });

  compiler.hooks.thisCompilation.tap(PACKAGE, (compilation) => {
    session = new Session(settings, root);
    if (!settings.report) return;
    compilation.hooks.finishModules.tapPromise(PACKAGE, (modules) =>
      deliverReport(settings.report, root, Array.from(modules, sitesOf).flat()),
    );
  });

  compiler.hooks.compilation.tap(PACKAGE, (compilation, { normalModuleFactory }) => {
    compiler.webpack.NormalModule.getCompilationHooks(compilation).loader.tap(PACKAGE, (context) => {
      Object.assign(context, { [SESSION]: session });
    });
    if (!settings.replace) return;
    normalModuleFactory.hooks.beforeResolve.tap(PACKAGE, (data) => {
      if (!REPLACED_PATTERN.test(data.request)) return;
      const kind = data.dependencyType ?? data.dependencies?.[0]?.category;
      data.request = replacementFor(data.request, kind === 'commonjs');
    });
  });
}

function sitesOf(module: Module): Site[] {
  return (module.buildInfo?.[PACKAGE] as Site[] | undefined) ?? [];
}
