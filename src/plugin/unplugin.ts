// Picks the plugin for the bundler that unplugin names.
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from 'unplugin';
import type { Compiler } from 'webpack';
import { PACKAGE } from '../compiler/sites/formats.ts';
import { bunPlugin, isBun, setUpBun } from './hosts/bun/plugin.ts';
import { setUpEsbuild } from './hosts/esbuild/plugin.ts';
import { resolveOptions, type Options } from './options.ts';
import { rollupPlugin } from './hosts/rollup/plugin.ts';
import { rsbuildPlugin, type RsbuildPlugin } from './hosts/webpack/rsbuild.ts';
import { viteHooks } from './hosts/vite/plugin.ts';
import { setUpWebpack } from './hosts/webpack/plugin.ts';

/**
 * Folding needs each bundler's own resolver, cache and watcher, which unplugin's common hooks do not reach,
 * so each family is given its native hooks.
 */
const instance: UnpluginInstance<Options | undefined, false> = createUnplugin((options, { framework }) => {
  const settings = resolveOptions(options);
  const plugin: UnpluginOptions = { name: PACKAGE, enforce: 'pre' };
  switch (framework) {
    case 'vite':
      return { ...plugin, vite: viteHooks(settings) };
    case 'rollup':
    case 'rolldown':
      return {
        ...plugin,
        [framework]: rollupPlugin(settings),
      };
    case 'esbuild':
      // Bun takes esbuild's plugins, but gives them less.
      return { ...plugin, esbuild: { setup: (build) => (isBun(build) ? setUpBun : setUpEsbuild)(settings, build) } };
    case 'webpack':
    case 'rspack': {
      const setUp = (compiler: unknown): void => setUpWebpack(settings, compiler as Compiler);
      return { ...plugin, webpack: setUp, rspack: setUp };
    }
    default:
      throw new Error(
        `[${PACKAGE}] ${framework} is not supported. Use Vite, Rollup, Rolldown, webpack, Rspack, esbuild or Bun.`,
      );
  }
});

const rsbuild = (options?: Options): RsbuildPlugin => rsbuildPlugin(instance.rspack(options));

export const unplugin: typeof instance & { rsbuild: typeof rsbuild } = { ...instance, rsbuild, bun: bunPlugin };
