import { utimesSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import stringified from 'unplugin-stringified/vite';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { onPage } from '../fixtures/carried.js';
import { bundle, BUNDLERS, persistentCache, rollupConfig } from '../support/bundlers.js';
import { createProject, run, writeFiles } from '../support/project.js';
import { installCopy, startVite } from '../support/vite-dev.js';
import { workIn } from '../support/working-directory.js';

const IMPORT = `import { serialize } from 'unplugin-stringified';`;
const LOADER = createRequire(import.meta.url).resolve('unplugin-stringified/loader');
const passing = (expression) => ({ 'main.js': `${IMPORT} console.log(serialize(() => ${expression}))` });
const carrying = (expression) => ({
  'main.js': `${IMPORT} import { read } from './read.js'; console.log(serialize(() => read()))`,
  'read.js': `export const read = () => ${expression}`,
});
const among = (...names) => BUNDLERS.filter((name) => names.includes(name));

async function build(bundler, files, job) {
  const root = job?.root ?? createProject(files);
  const { file, warnings } = await bundle(bundler, { root, ...job });
  const text = await run(file);
  return { text, warnings, value: () => onPage(text) };
}
const valueOf = async (...job) => (await build(...job)).value();

function setEnv(values) {
  for (const [key, value] of Object.entries(values)) vi.stubEnv(key, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Each turns the usual build for Node into one for the browser that Node can still run. */
const FOR_BROWSER = {
  vite(config) {
    config.build.rollupOptions.input = join(config.root, config.build.ssr);
    Object.assign(config.build, { ssr: false, modulePreload: false });
  },
  rollup() {},
  rolldown: (config) => (config.platform = 'browser'),
  esbuild: (config) => (config.platform = 'browser'),
  webpack: (config) => (config.target = 'web'),
  rspack: (config) => (config.target = 'web'),
};

describe.each(BUNDLERS)('%s', (bundler) => {
  test("a built-in's member that the bundler defines is not folded as the standard one", async () => {
    const files = {
      'main.js': `${IMPORT} import { turn } from './turn.js';
        console.log(serialize(Math.PI), serialize(turn), /* @static */ serialize(Math.abs(-1)))`,
      'turn.js': 'export const turn = 2 * Math.PI',
    };
    expect((await build(bundler, files, { define: { 'Math.PI': '3' } })).text).toBe('3 6 1');
  });

  test("the bundler's names reach passed and carried functions, and the option's outrank them", async () => {
    const files = {
      'main.js': `${IMPORT} import { read } from './read.js';
        console.log(serialize(() => [__VERSION__, process.env.API, __CONFIG__.sizes[1], __MINE__, read()]))`,
      'read.js': `export const read = () => (typeof __DEV__ !== 'undefined' && __DEV__ ? __VERSION__ : process.env.MINE)`,
    };
    const define = {
      ...{ __VERSION__: '"1.2"', 'process.env.API': '"/v1"', __CONFIG__: '{"sizes":[1,2]}' },
      ...{ __DEV__: 'false', __MINE__: '1' },
    };
    const options = { strict: true, define: { __MINE__: '2', 'process.env.MINE': '"mine"' } };
    const { value, warnings } = await build(bundler, files, { define, options });
    expect([value(), warnings]).toEqual([['1.2', '/v1', 2, 2, 'mine'], []]);
  });

  test.each([false, true])('server and browser builds print one text (minified: %s)', async (hostile) => {
    const files = carrying(`[process.env.NODE_ENV, __VERSION__]`);
    const job = { hostile, define: { __VERSION__: '"1"' } };
    const server = await build(bundler, files, job);
    const browser = await build(bundler, files, { ...job, adjust: FOR_BROWSER[bundler] });
    expect(server.text).toBe(browser.text);
    // Rollup replaces nothing to compare with.
    if (bundler === 'rollup') return expect(server.value()).toEqual([process.env.NODE_ENV, '1']);
    const live = { 'main.js': 'console.log(process.env.NODE_ENV)' };
    const { text } = await build(bundler, live, { ...job, adjust: FOR_BROWSER[bundler], options: false });
    expect(server.value()).toEqual([text, '1']);
  });

  test.skipIf(bundler === 'rollup')("page text does not get the server's side of a framework's flags", async () => {
    const define = {
      ...{ 'process.browser': 'false', 'process.server': 'true', 'import.meta.server': 'true' },
      ...{ 'import.meta.client': 'false', 'import.meta.env.SSR': 'true', window: 'undefined' },
      ...(bundler.endsWith('pack') && { 'typeof window': '"undefined"' }),
    };
    const flags = `[process.browser, process.server, import.meta.server, import.meta.client, import.meta.env.SSR, typeof window]`;
    for (const files of [passing(flags), carrying(flags)]) {
      expect(await valueOf(bundler, files, { define })).toEqual([true, false, false, true, false, 'object']);
    }
  });

  test.skipIf(bundler === 'rollup').each([
    ['by key', { 'process.env.DB': '"hunter2"' }],
    ['as one object', { 'process.env': '{"DB":"hunter2"}' }],
    ['as an object that is no JSON', { 'process.env': '{ DB: "hunter2" }' }],
    ['as part of `process`', { process: '{"env":{"DB":"hunter2"}}' }],
  ])('carried code does not get the private environment, defined %s', async (how, define) => {
    // esbuild takes only JSON, and Vite used it before release 8.
    if (/esbuild|vite/.test(bundler) && how.includes('no JSON')) define = { 'process.env': '{"DB":"hunter2"}' };
    const files = carrying(
      `[process.env.DB, process.env.OTHER, { ...process.env }, fromPackage()]; import fromPackage from 'p'`,
    );
    files['node_modules/p/package.json'] = '{ "name": "p" }';
    files['node_modules/p/index.js'] = 'module.exports = () => [process.env.DB, process.env, process]';
    const { text, warnings } = await build(bundler, files, { define });
    expect(text).not.toContain('hunter2');
    expect(warnings.join()).toContain('process.env.DB');
  });
});

describe.runIf(BUNDLERS.includes('vite'))('Vite', () => {
  const ENV = { '.env': 'VITE_API=/v1\nAPP_NAME=shop\nDB=hunter2' };
  const KEYS = `[import.meta.env.VITE_API, import.meta.env.SSR, import.meta.env.BASE_URL, import.meta.env.VITE_NONE ?? 0]`;

  test('import.meta.env is replaced by key and as a whole, alike in both builds', async () => {
    const files = { ...ENV, ...carrying(`[${KEYS}, { ...import.meta.env }, import.meta.hot ?? 0]`) };
    const server = await build('vite', files);
    const [keys, whole, hot] = server.value();
    expect([keys, hot, server.warnings]).toEqual([['/v1', false, '/', 0], 0, []]);
    expect(Object.keys(whole)).toEqual(['BASE_URL', 'DEV', 'MODE', 'PROD', 'SSR', 'VITE_API']);
    expect((await build('vite', files, { adjust: FOR_BROWSER.vite })).text).toBe(server.text);
  });

  test('envPrefix says what is public, and values need not be text', async () => {
    const adjust = (config) => Object.assign(config, { envPrefix: ['APP_'], define: { __N__: 1, __LIST__: ['a'] } });
    const files = { ...ENV, ...carrying(`[import.meta.env.APP_NAME, __N__, __LIST__]`) };
    expect(await valueOf('vite', files, { adjust })).toEqual(['shop', 1, ['a']]);
  });

  test('the dev server gives each environment its names, and new ones after a restart', async () => {
    const root = createProject({ ...ENV, 'site.js': `${IMPORT} export default serialize(() => [__SIDE__, ${KEYS}])` });
    const environments = { ssr: { define: { __SIDE__: '"ssr"' } } };
    const { server } = await startVite(root, { plugins: [stringified()], define: { __SIDE__: '"all"' }, environments });
    const side = server.environments ? 'ssr' : 'all';
    const load = async () => onPage((await server.ssrLoadModule('/site.js')).default);
    expect(await load()).toEqual([side, ['/v1', false, '/', 0]]);
    expect((await server.transformRequest('/site.js')).code).toMatch(/all.*\/v1/);
    writeFiles(root, { '.env': 'VITE_API=/v2\nVITE_NONE=1' });
    await server.restart();
    await expect.poll(load).toEqual([side, ['/v2', false, '/', '1']]);
  });
});

test.runIf(BUNDLERS.includes('rollup'))("Rollup's cache gives way to another value", async () => {
  const { rollup } = await import('rollup');
  const root = workIn(createProject(passing('__N__')));
  let cache;
  for (const value of [1, 2]) {
    const { output, ...config } = rollupConfig({ root, entry: 'main.js', options: { define: { __N__: `${value}` } } });
    const built = await rollup({ ...config, cache });
    await built.write(output);
    ({ cache } = built);
    expect(onPage(await run(output.file))).toBe(value);
  }
});

describe.each(among('webpack', 'rspack'))('%s', (bundler) => {
  const withPlugins = (create) => (config, library) => config.plugins.push(...create(library, config));
  const asLoader = (config, options = {}) =>
    config.module.rules.push({ test: /\.js$/, enforce: 'pre', loader: LOADER, options });

  const DEFINITIONS = {
    APP: { name: '"shop"', limits: { max: 3, on: true }, sizes: [1, '"two"'], none: null },
    ...{ PATTERN: /a+/g, DOUBLE: (n) => n * 2, MISSING: undefined, 'typeof FEATURE': '"function"', LIST: [1, [2]] },
  };
  test.each([
    ['listed', (plugin) => plugin],
    ['applied by another plugin', (plugin) => ({ apply: (compiler) => plugin.apply(compiler) })],
  ])('the values of a DefinePlugin that is %s are what they are without us', async (_, wrap) => {
    const values = `[APP.name, APP.limits, APP.sizes, APP.none, PATTERN.source, DOUBLE(2), MISSING, typeof FEATURE, LIST]`;
    const adjust = withPlugins(({ DefinePlugin }) => [wrap(new DefinePlugin(DEFINITIONS))]);
    const live = await build(
      bundler,
      { 'main.js': `console.log(JSON.stringify(${values}))` },
      { adjust, options: false },
    );
    expect(await valueOf(bundler, passing(values), { adjust })).toEqual(JSON.parse(live.text));
  });

  test('EnvironmentPlugin, `mode` and NEXT_PUBLIC_ count, also for the loader alone', async () => {
    setEnv({ NEXT_PUBLIC_API: '/v1' });
    const files = carrying(`[process.env.NEXT_PUBLIC_API, process.env.NODE_ENV]`);
    const adjust = (config, { EnvironmentPlugin }) => {
      config.mode = 'development';
      config.plugins.push(new EnvironmentPlugin(['NEXT_PUBLIC_API']));
    };
    expect(await valueOf(bundler, files, { adjust })).toEqual(['/v1', 'development']);
    const alone = (config, library) => [adjust(config, library), asLoader(config)];
    expect(await valueOf(bundler, files, { adjust: alone, options: false })).toEqual(['/v1', 'development']);
  });

  /** Builds a project once for each job, with one persistent cache. */
  async function withCache(files, jobs) {
    const root = createProject(files);
    // A cache does not trust files as new as itself.
    for (const file of [...Object.keys(files), 'package.json']) utimesSync(join(root, file), 1e9, 1e9);
    const values = [];
    for (const job of jobs) {
      const adjust = (config, library) => [persistentCache(config, library), job.adjust?.(config, library)];
      values.push(await valueOf(bundler, {}, { ...job, root, adjust }));
    }
    return values;
  }

  test('a persistent cache gives way to a name that is added, changed or removed', async () => {
    const files = carrying(`typeof __N__ === 'undefined' ? 0 : __N__`);
    const jobs = [{}, { __N__: '1' }, { __N__: '2' }, {}].map((define) => ({ define }));
    expect(await withCache(files, jobs)).toEqual([0, 1, 2, 0]);
  });

  test('a persistent cache gives way to the option, also for the loader alone', async () => {
    const options = (n) => ({ define: { __N__: `${n}` } });
    expect(await withCache(passing('__N__'), [{ options: options(1) }, { options: options(2) }])).toEqual([1, 2]);
    const alone = [1, 2].map((n) => ({ options: false, adjust: (config) => asLoader(config, options(n)) }));
    expect(await withCache(passing('__N__'), alone)).toEqual([1, 2]);
  });

  test('a persistent cache gives way to a name that only a package uses', async () => {
    const files = {
      'main.js': `${IMPORT} import { read } from 'flags'; console.log(serialize(() => read()))`,
      'node_modules/flags/package.json': '{ "name": "flags", "version": "1.0.0", "type": "module" }',
      'node_modules/flags/index.js': 'export const read = () => __N__',
    };
    expect(await withCache(files, [{ define: { __N__: '1' } }, { define: { __N__: '2' } }])).toEqual([1, 2]);
  });

  test.runIf(bundler === 'webpack')(
    'a runtime value is computed for a module that names it, and not kept',
    async () => {
      const unused = vi.fn();
      const jobs = [1, 2].map((n) => ({
        adjust: withPlugins(({ DefinePlugin }) => [
          new DefinePlugin({
            BUILD: { n: DefinePlugin.runtimeValue(({ module }) => (module.resource ? n : 0), true), fixed: 5 },
            UNUSED: DefinePlugin.runtimeValue(unused, true),
          }),
        ]),
      }));
      expect(await withCache(carrying('[BUILD.n, BUILD.fixed]'), jobs)).toEqual([
        [1, 5],
        [2, 5],
      ]);
      expect(unused).not.toHaveBeenCalled();
    },
  );

  test('the plugin may itself be installed in a folder with # in its name', async () => {
    const root = createProject(carrying('__N__'), 'a#b-');
    const plugin = installCopy(root, bundler);
    const adjust = (config) => config.plugins.push(plugin());
    expect(await valueOf(bundler, {}, { root, adjust, define: { __N__: '1' }, options: false })).toBe(1);
  });
});
