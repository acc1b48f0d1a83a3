// Reads the names that Vite and Vitest define.
import type { ResolvedConfig, UserConfig } from 'vite';
import type { BundlerDefines } from '../../defines.ts';

type Define = Record<string, unknown> | undefined;

/** The configuration of one environment, or all of it under Vite 5. Vitest 4 keeps `define` under names of its own. */
export type EnvironmentConfig = ResolvedConfig & {
  keepProcessEnv?: boolean;
  test?: { viteDefine?: Define };
  _vitest?: { viteDefine?: Define };
  _stringifiedDefine?: Define;
};

/** Vitest 5 empties `define` in the last of the `config` hooks, and keeps no copy. This one goes with the configuration. */
export function keepDefine(config: UserConfig): void {
  if ('test' in config) Object.assign(config, { _stringifiedDefine: { ...config.define } });
}

const sourceOf = (value: unknown): string =>
  typeof value === 'string' ? value : (JSON.stringify(value) ?? 'undefined');

export function definesOfVite(config: EnvironmentConfig, isServer: boolean): BundlerDefines {
  const nodeEnv = process.env.NODE_ENV || config.mode;
  const keepsProcessEnv = config.keepProcessEnv ?? (isServer && config.ssr.target !== 'webworker');
  const hasEmptyProcessEnv = config.command === 'build' && !config.build.lib && !keepsProcessEnv;
  const define: Record<string, unknown> = {
    ...(hasEmptyProcessEnv && { 'process.env': {}, 'global.process.env': {}, 'globalThis.process.env': {} }),
    'global.process.env.NODE_ENV': JSON.stringify(nodeEnv),
    'globalThis.process.env.NODE_ENV': JSON.stringify(nodeEnv),
    // Text on a page is no module that could be updated.
    'import.meta.hot': undefined,
    ...Object.fromEntries(
      Object.entries({ ...config.env, SSR: false }).map(([key, value]) => [
        `import.meta.env.${key}`,
        JSON.stringify(value),
      ]),
    ),
    ...config._stringifiedDefine,
    ...config.define,
    ...(config._vitest ?? config.test)?.viteDefine,
  };
  const isAstro = config.plugins.some(({ name }) => name.startsWith('astro:'));
  return {
    entries: Object.entries(define).map(([name, value]) => [name, sourceOf(value)]),
    nodeEnv,
    publicPrefixes: [config.envPrefix ?? 'VITE_', isAstro ? 'PUBLIC_' : []].flat(),
    publicKeys: isAstro ? ['SITE', 'ASSETS_PREFIX'] : [],
  };
}
