// The Nuxt module, which adds the plugin to the app's build and the server's.
import { resolve as resolvePath } from 'node:path';
import type { Site } from '../../../compiler/compile.ts';
import { fileOf, isAbsolute, isInstalled, relativeTo } from '../../../compiler/modules/paths.ts';
import { PACKAGE } from '../../../compiler/sites/formats.ts';
import type { AutoImports } from '../../../compiler/parse/auto-imports.ts';
import { resolveOptions, type Options, type Settings } from '../../options.ts';
import { deliverReport } from '../../report.ts';
import { rollupPlugin } from '../rollup/plugin.ts';
import { viteHooks } from './plugin.ts';

/** What Nuxt and Nitro each keep their auto-imports in. */
interface Unimport {
  getImportMap(): Promise<Map<string, { from: string; name: string; type?: boolean }>>;
}

interface ImportsOptions {
  autoImport?: boolean;
}

/** The little that we use of Nuxt's types, which would bring a dependency. */
interface Nuxt {
  options: { rootDir: string; srcDir: string; builder?: unknown; imports?: ImportsOptions };
  hook(name: 'imports:context', handler: (context: Unimport) => void): void;
  hook(name: 'vite:extend', handler: (context: { config: { plugins?: unknown[] } }) => void): void;
  hook(name: 'nitro:config', handler: (config: { rollupConfig?: { plugins?: unknown } }) => void): void;
  hook(
    name: 'nitro:init',
    handler: (nitro: { unimport?: Unimport; options: { imports?: ImportsOptions } }) => void,
  ): void;
}

/** Nitro bundles what Vite has made of the app, whose calls have been compiled already. */
const BUILT_BY_VITE = /\/\.nuxt\/dist\//;

/** A Nuxt module. It puts the plugin in Vite, which builds the app, and in Nitro, which builds `server/`. */
export function nuxtModule(options: Options | undefined, instance: object): void {
  const settings = resolveOptions(options);
  const nuxt = instance as Nuxt;
  const { rootDir, srcDir, builder = 'vite', imports } = nuxt.options;
  if (typeof builder === 'string' && !builder.includes('vite')) {
    throw new Error(`[${PACKAGE}] The Nuxt module needs the Vite builder. With ${builder}, add its plugin yourself.`);
  }
  const contexts: { app?: Unimport; server?: Unimport } = {};
  const sites = { app: [] as Site[], server: [] as Site[] };

  /** `root` is what that build's paths are relative to. Both builds share one report, relative to the project. */
  function settingsFor(build: 'app' | 'server', root: string): Settings {
    function report(found: Site[]): Promise<void> {
      const label = (file: string): string => relativeTo(fileOf(rootDir), fileOf(resolvePath(root, file)));
      sites[build] = found.map((site) => ({ ...site, file: label(site.file) }));
      return deliverReport(settings.report, rootDir, [...sites.app, ...sites.server]);
    }
    return { ...settings, report: settings.report && report, autoImports: () => autoImportsOf(contexts[build]) };
  }

  nuxt.hook('imports:context', (context) => {
    if (imports?.autoImport !== false) contexts.app = context;
  });
  nuxt.hook('nitro:init', (nitro) => {
    if (nitro.options.imports?.autoImport !== false) contexts.server = nitro.unimport;
  });
  nuxt.hook('vite:extend', ({ config }) => {
    (config.plugins ??= []).push({ name: PACKAGE, enforce: 'pre', ...viteHooks(settingsFor('app', srcDir)) });
  });
  nuxt.hook('nitro:config', (config) => {
    const given = settings.exclude && [settings.exclude].flat();
    // An empty list has a meaning of its own: it lets installed packages in.
    const exclude = given?.length === 0 ? given : [...(given ?? []), BUILT_BY_VITE];
    const plugin = { name: PACKAGE, ...rollupPlugin({ ...settingsFor('server', process.cwd()), exclude }) };
    config.rollupConfig = { ...config.rollupConfig, plugins: [plugin, config.rollupConfig?.plugins ?? []].flat() };
  });
}

/** The project's own. Those of Vue, Nuxt and Nitro need a running app, which a script does not have. */
async function autoImportsOf(context: Unimport | undefined): Promise<AutoImports> {
  const isOwn = (file: string): boolean => isAbsolute(file) && !isInstalled(file) && !file.includes('/.nuxt/');
  const all = [...((await context?.getImportMap()) ?? [])];
  const own = all.filter(([, { from, type }]) => !type && isOwn(fileOf(from)));
  return new Map(own.map(([local, { from, name }]) => [local, { from, name }]));
}
