// A fold must read the module that the bundler gives the program, or none.
import { readFileSync, utimesSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import unplugin from 'unplugin-stringified/unplugin';
import { describe, expect, test, vi } from 'vitest';
import { bundle, BUNDLERS, persistentCache } from '../support/bundlers.js';
import { createProject, run, writeFiles } from '../support/project.js';

const IMPORT = `import { serialize } from 'unplugin-stringified';`;
const reads = (specifier) => `${IMPORT} import { N } from '${specifier}'; console.log(serialize({ N }))`;
const SIDES = { 'server.js': `export const N = 'server'`, 'browser.js': `export const N = 'browser'` };
/** A module that is imported as text, and has a site. */
const SHOWN = `${IMPORT} const value = 1; export { value as default }; serialize([2])`;
const shows = (from) => `${IMPORT} import text from ${from}; console.log(text); console.log(serialize(typeof text))`;
const among = (...names) => BUNDLERS.filter((name) => names.includes(name));

/** What the program prints, which is the same with the plugin and without, and the outcomes of its sites. */
async function compare(bundler, files, adjust, root = createProject(files)) {
  const job = { root, adjust: (config, library) => adjust?.(config, root, library) };
  const expected = await run((await bundle(bundler, { ...job, options: false })).file);
  const { file, sites } = await bundle(bundler, job);
  expect(await run(file)).toBe(expected);
  return [expected, ...sites.map(({ outcome }) => outcome)];
}

describe('one instance in two builds at once', () => {
  const FILES = { 'main.js': reads('./barrel.js'), 'barrel.js': `export * from 'side'`, ...SIDES };

  test.each(BUNDLERS)('%s', async (bundler) => {
    const shared = unplugin[bundler]();
    // Neither build reads a module before both have started.
    let started = 0;
    const barrier = {
      name: 'barrier',
      buildStart: () => void started++,
      load: () => vi.waitUntil(() => started === 2, 20_000).then(() => null),
    };
    const build = async (side) => {
      const adjust = (config) => config.plugins.push(...(/vite|roll/.test(bundler) ? [barrier] : []), shared);
      const alias = { side: join(root, `${side}.js`) };
      const { file } = await bundle(bundler, { root, alias, adjust, options: false, out: side });
      return run(file);
    };
    const root = createProject(FILES);
    expect(await Promise.all(['server', 'browser'].map(build))).toEqual(['{"N":"server"}', '{"N":"browser"}']);
  });
});

describe('text and assets are not code', () => {
  const AS_TEXT = {
    esbuild: (config) => (config.loader = { '.raw.js': 'text' }),
    rolldown: (config) => (config.moduleTypes = { '.raw.js': 'text' }),
    webpack: (config) => config.module.rules.push({ test: /\.raw\.js$/, type: 'asset/source' }),
    rspack: (config) =>
      config.module.rules.push({ oneOf: [{ test: /\.css$/ }, { test: /\.raw\./, type: 'asset/source' }] }),
  };
  test.each(among(...Object.keys(AS_TEXT)))('by a rule of %s', async (bundler) => {
    const files = { 'main.js': shows(`'./shown.raw.js'`), 'shown.raw.js': SHOWN };
    expect(await compare(bundler, files, AS_TEXT[bundler])).toEqual([`${SHOWN}\n"string"`, 'runtime']);
  });

  test.each(among('webpack', 'rspack'))('by raw-loader in %s', async (bundler) => {
    const files = {
      ...{ 'main.js': shows(`'./shown.js'`), 'shown.js': SHOWN },
      'node_modules/raw-loader/index.js': `module.exports = (text) => 'export default ' + JSON.stringify(text)`,
    };
    const adjust = (config) => config.module.rules.push({ test: /shown/, use: 'raw-loader' });
    expect(await compare(bundler, files, adjust)).toEqual([`${SHOWN}\n"string"`, 'runtime']);
  });

  test.runIf(BUNDLERS.includes('vite'))("by Vite's assetsInclude", async () => {
    const files = { 'main.js': shows(`'./shown.js'`), 'shown.js': SHOWN };
    const [printed, ...outcomes] = await compare('vite', files, (config) => (config.assetsInclude = /shown\.js$/));
    expect([printed.split('\n')[1], ...outcomes]).toEqual(['"string"', 'runtime']);
  });

  const WITH_TYPE = {
    rolldown: (config) => (config.experimental = { importAttributes: true }),
    rollup(config) {
      const transform = function (code, id) {
        return this.getModuleInfo(id).attributes.type ? `export default ${JSON.stringify(code)}` : null;
      };
      config.plugins.push({ name: 'text', transform });
    },
  };
  // The oldest releases that we support do not know the attribute.
  test.skipIf(process.env.SWAP).each(BUNDLERS.filter((name) => name !== 'vite'))(
    'by an attribute in %s',
    async (bundler) => {
      const files = { 'main.js': shows(`'./shown.js' with { type: 'text' }`), 'shown.js': SHOWN };
      expect(await compare(bundler, files, WITH_TYPE[bundler])).toEqual([`${SHOWN}\n"string"`, 'runtime']);
    },
  );

  test.skipIf(process.env.SWAP).each(BUNDLERS)('JSON with its attribute still folds in %s', async (bundler) => {
    const main = `${IMPORT} import data from './a.json' with { type: 'json' }; console.log(serialize(data))`;
    expect(await compare(bundler, { 'main.js': main, 'a.json': '1' })).toEqual(['1', 'folded']);
  });
});

describe.runIf(BUNDLERS.includes('esbuild'))('esbuild', () => {
  const manifest = (browser) => JSON.stringify({ type: 'module', browser });

  test.each([
    ['./n.js', 'browser', '{"N":undefined}', 'runtime'],
    ['./n', 'browser', expect.any(String), 'runtime'],
    ['./other.js', 'browser', '{"N":1}', 'folded'],
    ['./n.js', 'node', '{"N":1}', 'folded'],
  ])('"browser": { "%s": false } on the platform %s', async (key, platform, ...expected) => {
    const files = {
      'package.json': manifest({ [key]: false }),
      'main.js': reads('./n.js'),
      'n.js': 'export const N = 1',
    };
    expect(await compare('esbuild', files, (config) => (config.platform = platform))).toEqual(expected);
  });

  test('without `bundle`, a file beside the source is not the one beside the output', async () => {
    const files = { 'main.js': reads('./n.js'), 'n.js': 'export const N = 1', 'out/n.js': 'export const N = 2' };
    expect(await compare('esbuild', files, (config) => (config.bundle = false))).toEqual(['{"N":2}', 'runtime']);
  });

  test.each([[['src/main.js', 'src/n.ts']], [['src/*']]])(
    'without `bundle`, the entry points %j are read',
    async (entryPoints) => {
      const root = createProject({ 'src/main.js': reads('./n.js'), 'src/n.ts': 'export const N: number = 1' });
      await esbuild.build({ absWorkingDir: root, entryPoints, outdir: 'out', plugins: [unplugin.esbuild()] });
      expect(readFileSync(join(root, 'out/main.js'), 'utf8')).not.toContain('serialize');
      expect(await run(join(root, 'out/main.js'))).toBe('{"N":1}');
    },
  );

  test.each(['inline', 'linked'])("a file's own %s source map leads to its source", async (sourcemap) => {
    const source = `${IMPORT}\ninterface Gone {\n  n: number\n}\nconsole.log(serialize([1]));\nglobalThis.marker = 1;`;
    const root = createProject({ 'src/first.ts': source });
    await esbuild.build({ absWorkingDir: root, entryPoints: ['src/first.ts'], outfile: 'lib/main.js', sourcemap });
    const { file, code, sites } = await bundle('esbuild', { root, entry: 'lib/main.js' });
    const map = new SourceMap(JSON.parse(readFileSync(`${file}.map`, 'utf8')));
    const line = code.split('\n').findIndex((text) => text.includes('marker'));
    expect(sites).toMatchObject([{ outcome: 'folded' }]);
    expect(map.findEntry(line, 0)).toMatchObject({ originalSource: '../src/first.ts', originalLine: 5 });
    expect(map.payload.sourcesContent).toContain(source);
  });

  test('a source map that is missing does not fail the build', async () => {
    const files = { 'main.js': `${IMPORT} console.log(serialize([1]))\n//# sourceMappingURL=gone.map` };
    expect(await compare('esbuild', files)).toEqual(['[1]', 'folded']);
  });
});

describe.each(among('webpack', 'rspack'))('%s', (bundler) => {
  const aliasTo = (root, side) => ({ alias: { side: join(root, `${side}.js`) } });
  /** Later releases have layers without being asked. */
  const withLayers = (config, { version, rspackVersion }) => {
    if (!rspackVersion && /^5\.9\d\./.test(version)) config.experiments = { layers: true };
  };

  test('each layer folds its own module', async () => {
    const files = {
      'main.js': `import './in-server.js'; import './in-browser.js'`,
      ...{ 'in-server.js': `import './site.js'`, 'in-browser.js': `import './site.js'` },
      ...{ 'site.js': reads('./barrel.js'), 'barrel.js': `export * from 'side'`, ...SIDES },
    };
    const adjust = (config, root, library) => {
      withLayers(config, library);
      for (const side of ['server', 'browser']) {
        config.module.rules.push({ test: join(root, `in-${side}.js`), layer: side });
        config.module.rules.push({ issuerLayer: side, resolve: aliasTo(root, side) });
      }
    };
    expect(await compare(bundler, files, adjust)).toEqual(['{"N":"server"}\n{"N":"browser"}', 'folded']);
  });

  test.each([
    ['barrel', './barrel.js'],
    ['main', 'side'],
  ])("the imports of %s.js are resolved with that file's own rule", async (name, specifier) => {
    const files = { 'main.js': reads(specifier), 'barrel.js': `export * from 'side'`, ...SIDES };
    const adjust = (config, root) => {
      Object.assign(config.resolve, aliasTo(root, 'server'));
      config.module.rules.push({ test: join(root, `${name}.js`), resolve: aliasTo(root, 'browser') });
    };
    expect(await compare(bundler, files, adjust)).toEqual(['{"N":"browser"}', 'folded']);
  });

  test('a barrel that a rule puts in another layer is resolved there', async () => {
    const files = {
      ...{ 'main.js': reads('./barrel.js'), 'barrel.js': `export * from './inner.js'` },
      ...{ 'inner.js': `export * from 'side'`, ...SIDES },
    };
    const adjust = (config, root, library) => {
      withLayers(config, library);
      Object.assign(config.resolve, aliasTo(root, 'server'));
      config.module.rules.push(
        { test: /barrel/, layer: 'web' },
        { issuerLayer: 'web', resolve: aliasTo(root, 'browser') },
      );
    };
    expect(await compare(bundler, files, adjust)).toEqual(['{"N":"browser"}', 'folded']);
  });

  const EXTERNALS = { './n.js': '{ N: 2 }' };
  test.each([
    ['ExternalsPlugin', ({ ExternalsPlugin }) => new ExternalsPlugin('var', EXTERNALS)],
    [
      'an ExternalsPlugin that another plugin applies',
      ({ ExternalsPlugin }) => ({
        apply: (compiler) => new ExternalsPlugin('var', async ({ request }) => EXTERNALS[request]).apply(compiler),
      }),
    ],
    [
      'a plugin that changes the request',
      () => ({
        apply: ({ hooks }) =>
          hooks.normalModuleFactory.tap('swap', (factory) =>
            factory.hooks.beforeResolve.tap(
              'swap',
              (data) => void (data.request = data.request.replace('./n.js', './m.js')),
            ),
          ),
      }),
    ],
  ])('a file that is swapped by %s is not read', async (_, create) => {
    const files = { 'main.js': reads('./n.js'), 'n.js': 'export const N = 1', 'm.js': 'export const N = 2' };
    const [printed] = await compare(bundler, files, (config, _, library) => config.plugins.push(create(library)));
    expect(printed).toBe('{"N":2}');
  });

  test('`externals` may resolve a request, and what it lets through folds', async () => {
    const files = { 'main.js': reads('./n.js'), 'n.js': 'export const N = 1' };
    const externals = async ({ context, request, getResolve }) =>
      request === './n.js' && !(await getResolve()(context, request)).endsWith('n.js') ? 'var 0' : undefined;
    expect(await compare(bundler, files, (config) => (config.externals = externals))).toEqual(['{"N":1}', 'folded']);
  });

  describe('a persistent cache', () => {
    const TWO_READERS = {
      'main.js': `import './one.js'; import './two.js'`,
      ...{ 'one.js': reads('./barrel.js'), 'two.js': reads('./barrel.js') },
    };
    async function printsBeforeAndAfter(files, edit) {
      const root = createProject(files);
      // A cache does not trust files as new as itself.
      for (const file of [...Object.keys(files), 'package.json']) utimesSync(join(root, file), 1e9, 1e9);
      const build = async () => run((await bundle(bundler, { root, adjust: persistentCache })).file);
      const before = await build();
      writeFiles(root, edit);
      return [before, await build()];
    }

    test('gives way to `imports` in package.json', async () => {
      const manifest = (side) => ({
        'package.json': JSON.stringify({ type: 'module', imports: { '#side': `./${side}.js` } }),
      });
      const files = { ...TWO_READERS, 'barrel.js': `export * from '#side'`, ...SIDES, ...manifest('server') };
      expect(await printsBeforeAndAfter(files, manifest('browser'))).toEqual([
        '{"N":"server"}\n{"N":"server"}',
        '{"N":"browser"}\n{"N":"browser"}',
      ]);
    });

    test('gives way to a new file that takes an import over, in each module that read through it', async () => {
      const files = {
        ...TWO_READERS,
        'package.json': '{}',
        'barrel.js': `export * from './n'`,
        'n.js': 'export const N = 1',
      };
      expect(await printsBeforeAndAfter(files, { 'n.ts': 'export const N = 2' })).toEqual([
        '{"N":1}\n{"N":1}',
        '{"N":2}\n{"N":2}',
      ]);
    });
  });

  test('a folder may have # in its name', async () => {
    const root = createProject(
      { 'main.js': reads('./C#/n.js'), 'C#/n.js': `export * from '../server.js'`, ...SIDES },
      'a#b-',
    );
    expect(await compare(bundler, {}, undefined, root)).toEqual(['{"N":"server"}', 'folded']);
  });
});
