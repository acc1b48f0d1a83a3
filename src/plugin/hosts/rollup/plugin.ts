// The plugin for Rollup and Rolldown.
import { resolve as resolvePath } from 'node:path';
import type { InputOptions as RolldownOptions, OutputOptions as RolldownOutput } from 'rolldown';
import type { InputOptions, Plugin } from 'rollup';
import type { Defines } from '../../../compiler/context.ts';
import { PACKAGE } from '../../../compiler/sites/formats.ts';
import { createDefines } from '../../defines.ts';
import { isLoadedAsData } from '../../filter.ts';
import type { Settings } from '../../options.ts';
import { rollupHooks, type RollupBuild } from './hooks.ts';
import { requireVersion } from '../../versions.ts';

type Hooks = Omit<Plugin, 'name'>;

/**
 * The plugin for Rollup and Rolldown. One instance may serve several builds at once, and its hooks are not told which,
 * so in each build it puts a copy in its own place. A tool that ignores that change gets the instance's own hooks.
 */
export function rollupPlugin(settings: Settings): Hooks {
  const options: Hooks['options'] = {
    // After the plugins that define names.
    order: 'post',
    async handler(given) {
      const isRolldown = 'rolldownVersion' in this.meta;
      if (!isRolldown) requireVersion('Rollup', this.meta.rollupVersion);
      const plugins = await flatten(given.plugins);
      const hasCommonJs = !isRolldown && plugins.some(({ name }) => name === 'commonjs');
      const copy = {
        name: PACKAGE,
        ...hooksOfBuild(settings, isRolldown ? (given as RolldownOptions) : undefined, hasCommonJs),
      };
      return { ...given, plugins: plugins.map((plugin) => (plugin.options === options ? copy : plugin)) };
    },
  };
  return { ...hooksOfBuild(settings), options };
}

async function flatten(option: InputOptions['plugins']): Promise<Plugin[]> {
  const settled = await option;
  if (Array.isArray(settled)) return (await Promise.all(settled.map(flatten))).flat();
  return settled ? [settled] : [];
}

/** Rollup has no root, defined names or module types; `rolldown` holds those of Rolldown. */
function hooksOfBuild(settings: Settings, rolldown?: RolldownOptions, mayLoadOnResolve = false): Hooks {
  /** Rolldown gives a browser's build a NODE_ENV that depends on minifying. Page text gets it from a server's too. */
  let nodeEnv = rolldown && 'development';
  let defines: Defines | undefined;
  const build: RollupBuild = {
    name: '',
    get root() {
      return resolvePath(rolldown?.cwd ?? '.');
    },
    defines: () =>
      (defines ??= createDefines(settings, { entries: Object.entries(rolldown?.transform?.define ?? {}), nodeEnv })),
    classify(id) {
      // What the `browser` field of package.json leaves out.
      if (id.startsWith('\0rolldown/empty.js')) return { kind: 'external' };
      return isLoadedAsData(rolldown?.moduleTypes, id) ? { kind: 'asset' } : id;
    },
    printsFrames: !rolldown,
    mayLoadOnResolve,
  };
  const { hooks } = rollupHooks(settings, {
    buildOf: () => build,
    // The module information of Vite's dev server throws on a member that it lacks.
    isData: (context, id) => !('environment' in context) && Boolean(context.getModuleInfo(id)?.attributes?.type),
  });
  if (!rolldown) return hooks;
  return {
    ...hooks,
    // Rolldown calls this before it builds.
    outputOptions: {
      order: 'post',
      handler(output) {
        const { minify } = output as RolldownOutput;
        nodeEnv = minify && minify !== 'dce-only' ? 'production' : 'development';
        defines = undefined;
      },
    },
  };
}
