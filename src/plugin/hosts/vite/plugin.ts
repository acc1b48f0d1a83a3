// The plugin for Vite, in builds and in the dev server.
import type { PluginContext } from 'rollup';
import type { DevEnvironment, EnvironmentModuleNode, Plugin, ResolvedConfig, ViteDevServer } from 'vite';
import type { Defines } from '../../../compiler/context.ts';
import { releaseEvaluators } from '../../../compiler/evaluate/evaluator.ts';
import { fileOf, isInstalled } from '../../../compiler/modules/paths.ts';
import { PACKAGE } from '../../../compiler/sites/formats.ts';
import { entryOf } from '../../../compiler/parse/memo.ts';
import { createDefines } from '../../defines.ts';
import { isLoadedAsData } from '../../filter.ts';
import type { Settings } from '../../options.ts';
import { rollupHooks, type RollupBuild } from '../rollup/hooks.ts';
import type { Result } from '../../session.ts';
import { transpilerOfVite } from '../../transpilers.ts';
import { requireVersion } from '../../versions.ts';
import { definesOfVite, keepDefine, type EnvironmentConfig } from './defines.ts';
import { configureVite5, NOT_EXTERNAL, optimizerOptions } from './optimizer.ts';
import { extendWatcher, Readers, untilWritten, type Watcher } from './readers.ts';

/** A dev server has no end of build, so its report follows each burst of changes. */
const REPORT_DELAY_MS = 100;

type ModuleGraph = DevEnvironment['moduleGraph'];

interface ViteBuild extends RollupBuild {
  /** What all environments of one server or build share. */
  config: ResolvedConfig;
  /** Only a dev server has one. */
  moduleGraph?: ModuleGraph;
  readers: Readers;
}

/**
 * Rollup's hooks, and what a dev server needs on top. Vite 5 does not tell a hook which configuration it runs for, so
 * there each configuration gets a copy of the plugin that is `boundTo` it.
 */
export function viteHooks(settings: Settings, boundTo?: ResolvedConfig): Omit<Plugin, 'name'> {
  let root = process.cwd();
  let server: ViteDevServer | undefined;
  let reportTimer: NodeJS.Timeout | undefined;
  const watchers = new WeakMap<ResolvedConfig, Watcher>();
  const builds = new Map<object | string, ViteBuild>();

  function buildOf(context: object, ssr = Boolean(boundTo?.build.ssr)): ViteBuild {
    const { environment } = context as { environment?: DevEnvironment };
    const name = environment?.name ?? (ssr ? 'ssr' : 'client');
    return entryOf(builds, environment ?? name, () => {
      const own = (environment?.config ?? boundTo) as EnvironmentConfig;
      const isDev = own.command === 'serve';
      const moduleTypes = isDev ? {} : own.build.rolldownOptions?.moduleTypes;
      const config = environment?.getTopLevelConfig() ?? own;
      const isVitest = own.plugins.some((plugin) => /^vitest(:|$)/.test(plugin.name));
      let defines: Defines | undefined;
      return {
        name,
        root: own.root,
        config,
        transpiler: transpilerOfVite(config),
        moduleGraph: environment ? environment.moduleGraph : (server?.moduleGraph as ModuleGraph | undefined),
        readers: new Readers((files) => files.forEach((file) => watchers.get(config)?.add(file))),
        defines: () => (defines ??= createDefines(settings, definesOfVite(own, ssr))),
        // The usual way would have the package pre-bundled, though the module may never reach this environment.
        async findInstalled(specifier, importer) {
          const container = (environment ?? server)?.pluginContainer;
          if (!container) return undefined;
          const found = await container.resolveId(specifier, importer, { scan: true, ssr } as object);
          return found && !found.external && isInstalled(fileOf(found.id)) ? found.id : undefined;
        },
        classify(id) {
          if (own.assetsInclude(fileOf(id)) || isLoadedAsData(moduleTypes, id)) return { kind: 'asset' };
          if (id.startsWith('__vite-browser-external')) return { kind: 'external' };
          // A linked package that is pre-bundled: a file of Vite's making, which may not be written yet.
          return fileOf(id).startsWith(`${own.cacheDir}/`) ? undefined : id;
        },
        mayBeMocked: isVitest,
        // Vitest finds the tests to run again in the module graph.
        watchesItself: isDev && !isVitest,
        hasNoMaps: !isDev && own.build.sourcemap === false,
        printsFrames: isDev,
      };
    });
  }

  function onResult(build: ViteBuild, id: string, result: Result): void {
    if (!build.moduleGraph) return;
    build.readers.add(id, result);
    reportSoon(build.config);
  }

  const { hooks, report, release } = rollupHooks(settings, { buildOf, onResult });
  const { buildStart, watchChange, buildEnd } = hooks as Record<string, (...args: unknown[]) => unknown>;

  function reportSoon({ root, logger }: ResolvedConfig): void {
    if (!settings.report) return;
    clearTimeout(reportTimer);
    reportTimer = setTimeout(() => {
      reportTimer = undefined;
      report(root).catch((error) => logger.error(`[${PACKAGE}] ${error}`));
    }, REPORT_DELAY_MS);
  }

  function configResolved(config: ResolvedConfig): void {
    // Vite 5 lets a setting of this name pass, but does not fill it in.
    if (config.environments?.client?.consumer) return;
    configureVite5(config, settings.replace);
    const plugins = config.plugins as Plugin[];
    const index = plugins.findIndex((plugin) => plugin.configResolved === configResolved);
    if (index >= 0) plugins[index] = { ...plugins[index], ...viteHooks(settings, config) };
    // Another plugin has wrapped this one.
    else boundTo = config;
  }

  function withReaders<Node>(modules: Node[], readers: Node[]): Node[] | undefined {
    return readers.length > 0 ? [...new Set([...modules, ...readers])] : undefined;
  }

  return {
    ...(hooks as Omit<Plugin, 'name'>),

    config: {
      // After the plugins that choose the root and define names.
      order: 'post',
      handler(given) {
        root = given.root ?? process.cwd();
        keepDefine(given);
      },
    },

    configEnvironment(name, given) {
      const isClient = (given.consumer ?? name) === 'client';
      const hasRolldown = 'rolldownVersion' in (this?.meta ?? {});
      return {
        optimizeDeps: optimizerOptions(given.optimizeDeps ?? {}, { ...settings, root, isClient, hasRolldown }),
        resolve: settings.replace && !isClient ? { noExternal: NOT_EXTERNAL } : {},
      };
    },

    configResolved,

    configureServer(devServer) {
      server = devServer;
      watchers.set(server.config, extendWatcher(server));
    },

    buildStart() {
      // Vite has named its version only since 7, but each release before 5 has an older Rollup.
      const rollup = parseInt((this as unknown as PluginContext).meta.rollupVersion);
      if (rollup < 4) requireVersion('Vite');
      buildStart.call(this);
    },

    async watchChange(id, change) {
      const file = fileOf(id);
      const served = [...builds.values()].filter(({ moduleGraph }) => moduleGraph);
      if (served.some(({ watchesItself }) => watchesItself)) await untilWritten(file);
      watchChange.call(this, id, change);
      // Vite would only soften an importer and keep its transformed code, folded text and all.
      for (const build of served) {
        if (build.readers.delete(file)) reportSoon(build.config);
        await build.readers.takeChange(file, change.event === 'create', build.watchesItself === true);
        for (const reader of readersOf(build, file)) build.moduleGraph!.invalidateModule(reader);
      }
    },

    hotUpdate({ file, modules }) {
      return withReaders(modules, readersOf(buildOf(this), fileOf(file)));
    },

    // Later releases call the hook above instead.
    handleHotUpdate({ file, modules }) {
      const readers = [...builds.values()].flatMap((build) => readersOf(build, fileOf(file)));
      return withReaders(modules, readers as unknown as typeof modules);
    },

    async buildEnd(error) {
      const ended = buildOf(this);
      if (ended.moduleGraph) releaseEvaluators();
      else await buildEnd.call(this, error);
      watchers.get(ended.config)?.close();
      // A dev server says only once that it ends, for all its environments.
      for (const [key, build] of builds) {
        if (ended.moduleGraph ? build.config !== ended.config : build !== ended) continue;
        builds.delete(key);
        release(build);
      }
      if (!reportTimer) return;
      clearTimeout(reportTimer);
      reportTimer = undefined;
      await report(ended.root);
    },
  };
}

/** By file and not by id, since a component's script can be a module of its own. */
function readersOf({ readers, moduleGraph }: ViteBuild, file: string): EnvironmentModuleNode[] {
  return readers.outdatedBy(file).flatMap((reader) => [...(moduleGraph!.getModulesByFile(reader) ?? [])]);
}
