// The plugin for Rsbuild.
import { PACKAGE } from '../../../compiler/sites/formats.ts';

export interface RsbuildPlugin {
  name: string;
  setup(api: { modifyRspackConfig(modify: (config: { plugins: unknown[] }) => void): void }): void;
}

/**
 * Adds an Rspack plugin to each of Rsbuild's builds. unplugin does this only in releases that have peer dependencies,
 * for which pnpm would install a copy of this package beside each set of bundlers.
 */
export function rsbuildPlugin(rspackPlugin: unknown): RsbuildPlugin {
  return { name: PACKAGE, setup: (api) => api.modifyRspackConfig(({ plugins }) => void plugins.push(rspackPlugin)) };
}
