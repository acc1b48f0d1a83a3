import type { EnvironmentModuleNode, Plugin, ViteDevServer } from 'vite';
import { fileOf } from '../compiler/modules/paths.ts';
import { PACKAGE, REPLACED } from '../compiler/sites/formats.ts';
import { entryOf } from '../compiler/source/memo.ts';
import type { Settings } from './options.ts';
import { rollupHooks } from './rollup.ts';
import { optimizerOptions } from './vite-optimizer.ts';

/** A dev server has no end of build, so its report follows each burst of changes. */
const REPORT_DELAY_MS = 100;

/** Rollup's hooks, and what a dev server needs on top. */
export function viteHooks(settings: Settings): Omit<Plugin, 'name'> {
  let root = process.cwd();
  let isVitest = false;
  let server: ViteDevServer | undefined;
  let reportTimer: NodeJS.Timeout | undefined;
  /** By environment, then by file: the other files that its folds read. */
  const watchedBy = new Map<string, Map<string, string[]>>();
  const environmentOf = (context: object): string =>
    (context as { environment?: { name: string } }).environment?.name ?? '';

  const { hooks, report } = rollupHooks(settings, {
    root: () => root,
    environmentOf,
    mayBeMocked: () => isVitest,
    onResult(context, id, { watched }) {
      if (!server) return;
      entryOf(watchedBy, environmentOf(context), () => new Map()).set(fileOf(id), watched);
      reportSoon();
    },
  });
  const { watchChange, buildEnd } = hooks as Record<string, (...args: unknown[]) => unknown>;

  function reportSoon(): void {
    if (!server || !settings.report) return;
    const { logger } = server.config;
    clearTimeout(reportTimer);
    reportTimer = setTimeout(() => {
      reportTimer = undefined;
      report().catch((error) => logger.error(`[${PACKAGE}] ${error}`));
    }, REPORT_DELAY_MS);
  }

  /** By file and not by id, since a component's script can be a module of its own. */
  function readersOf(file: string, environment: string): EnvironmentModuleNode[] {
    const { moduleGraph } = server!.environments[environment];
    const readers = [...(watchedBy.get(environment) ?? [])].filter(([, watched]) => watched.includes(file));
    return readers.flatMap(([reader]) => [...(moduleGraph.getModulesByFile(reader) ?? [])]);
  }

  return {
    ...(hooks as Omit<Plugin, 'name'>),

    config: {
      // After the plugins that choose the root.
      order: 'post',
      handler(config) {
        root = config.root ?? process.cwd();
      },
    },

    configEnvironment(name, config) {
      const isClient = (config.consumer ?? name) === 'client';
      const hasRolldown = 'rolldownVersion' in (this?.meta ?? {});
      return {
        optimizeDeps: optimizerOptions(config.optimizeDeps ?? {}, { ...settings, root, isClient, hasRolldown }),
        // Left to Node, the originals would load, and our entries would load a second time beside their stand-ins.
        resolve: settings.replace && !isClient ? { noExternal: [...REPLACED.keys(), PACKAGE] } : {},
      };
    },

    configResolved(config) {
      root = config.root;
      isVitest = config.plugins.some(({ name }) => /^vitest(:|$)/.test(name));
    },

    configureServer(devServer) {
      server = devServer;
    },

    watchChange(id, change) {
      watchChange.call(this, id, change);
      if (!server) return;
      const file = fileOf(id);
      // Vite would only soften an importer and keep its transformed code, folded text and all.
      for (const [environment, byFile] of watchedBy) {
        const { moduleGraph } = server.environments[environment];
        for (const reader of readersOf(file, environment)) moduleGraph.invalidateModule(reader);
        if (byFile.delete(file)) reportSoon();
      }
    },

    hotUpdate({ file, modules }) {
      const readers = readersOf(fileOf(file), this.environment.name);
      return readers.length > 0 ? [...new Set([...modules, ...readers])] : undefined;
    },

    async buildEnd(error) {
      if (!server) return void (await buildEnd.call(this, error));
      if (!reportTimer) return;
      clearTimeout(reportTimer);
      reportTimer = undefined;
      await report();
    },
  };
}
