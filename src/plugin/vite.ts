import type { EnvironmentModuleNode, Plugin, ViteDevServer } from 'vite';
import { fileOf } from '../compiler/modules/paths.ts';
import { PACKAGE, REPLACED } from '../compiler/sites/formats.ts';
import { entryOf } from '../compiler/source/memo.ts';
import type { Settings } from './options.ts';
import { replacementFor } from './replacements.ts';
import { rollupHooks } from './rollup.ts';

/** A dev server has no end of build, so its report follows each burst of transforms. */
const REPORT_DELAY_MS = 100;

/** Rollup's hooks, and what a dev server needs on top. */
export function viteHooks(settings: Settings): Omit<Plugin, 'name'> {
  let root = process.cwd();
  let server: ViteDevServer | undefined;
  let reportTimer: NodeJS.Timeout | undefined;
  /** By environment, then by module id: the files that its folds read. */
  const watchedBy = new Map<string, Map<string, string[]>>();
  const environmentOf = (context: object): string =>
    (context as { environment?: { name: string } }).environment?.name ?? '';

  const { hooks, report } = rollupHooks(settings, {
    root: () => root,
    environmentOf,
    onResult(context, id, { watched }) {
      if (!server) return;
      entryOf(watchedBy, environmentOf(context), () => new Map()).set(id, watched);
      if (!settings.report) return;
      clearTimeout(reportTimer);
      const { logger } = server.config;
      reportTimer = setTimeout(() => report().catch((error) => logger.error(`[${PACKAGE}] ${error}`)), REPORT_DELAY_MS);
    },
  });
  const { watchChange, buildEnd } = hooks as Record<string, (...args: unknown[]) => unknown>;

  function readersOf(file: string, environment: string): EnvironmentModuleNode[] {
    const { moduleGraph } = server!.environments[environment];
    const readers = [...(watchedBy.get(environment) ?? [])].filter(([, watched]) => watched.includes(file));
    return readers.flatMap(([id]) => moduleGraph.getModuleById(id) ?? []);
  }

  return {
    ...(hooks as Omit<Plugin, 'name'>),

    config() {
      const replaced = settings.replace ? [...REPLACED.keys()] : [];
      const replaceInDependencies = {
        name: PACKAGE,
        resolveId: (id: string, _: unknown, { kind }: { kind?: string }) =>
          replaced.includes(id) ? replacementFor(id, kind === 'require-call') : null,
      };
      const hasRolldown = 'rolldownVersion' in (this?.meta ?? {});
      const alias = Object.fromEntries(replaced.map((name) => [name, replacementFor(name, true)]));
      const optimizer = hasRolldown
        ? { rolldownOptions: { plugins: [replaceInDependencies] } }
        : { esbuildOptions: { alias } };
      return {
        // The scanner cannot see the helper import, and finding it late would reload the page. The entries are plain
        // ES modules, so they are served as they are, and share their state with the helper.
        optimizeDeps: { exclude: [PACKAGE], ...(settings.replace ? optimizer : {}) },
        ssr: settings.replace ? { noExternal: replaced } : undefined,
      };
    },

    configResolved(config) {
      root = config.root;
    },

    configureServer(devServer) {
      server = devServer;
    },

    watchChange(id, change) {
      watchChange.call(this, id, change);
      // Vite would only soften an importer and keep its transformed code, folded text and all.
      for (const environment of server ? watchedBy.keys() : []) {
        const { moduleGraph } = server!.environments[environment];
        for (const reader of readersOf(fileOf(id), environment)) moduleGraph.invalidateModule(reader);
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
