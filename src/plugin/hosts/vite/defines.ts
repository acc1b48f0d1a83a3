import type { ResolvedConfig } from 'vite';
import type { BundlerDefines } from '../../defines.ts';

type Define = Record<string, unknown> | undefined;

/** The configuration of one environment, or all of it under Vite 5. Vitest keeps `define` under names of its own. */
export type EnvironmentConfig = ResolvedConfig & {
  keepProcessEnv?: boolean;
  test?: { viteDefine?: Define };
  _vitest?: { viteDefine?: Define };
};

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
