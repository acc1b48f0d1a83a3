import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  BUNDLERS,
  compilerFactory,
  outputOf,
  persistentCache,
  runCompiler,
  webpackConfig,
} from '../support/bundlers.js';
import { createProject, run, writeFiles } from '../support/project.js';

const IMPORT = `import { serialize } from 'unplugin-stringified';`;
const LOADER = createRequire(import.meta.url).resolve('unplugin-stringified/loader');
const READER = { 'main.js': `${IMPORT} import { N } from './n.js'; console.log(serialize({ N }))` };

describe.each(BUNDLERS.filter((name) => name.endsWith('pack')))('%s', (bundler) => {
  /** Builds with the usual configuration, as `adjust` leaves it, and runs the result. */
  async function build(root, adjust, options = {}) {
    let sites;
    const report = (found) => (sites = found);
    const config = webpackConfig({ root, entry: 'main.js', options: options && { report, ...options } }, bundler);
    const factory = await compilerFactory(bundler);
    adjust(config, factory);
    const warnings = await runCompiler(factory, config);
    return { printed: await run(outputOf(bundler, root)), sites, warnings };
  }

  test('a warm file-system cache keeps the report, and gives way to edits and to other options', async () => {
    const files = {
      'main.js': `${IMPORT} import { N } from './barrel.js'; console.log(serialize({ N, f: (a) => a  +  1 }))`,
      'barrel.js': `export * from './n.js'`,
      'n.js': 'export const N = 1',
      'count.cjs': `module.exports = function (code) { require('fs').appendFileSync(__dirname + '/runs', '.'); return code }`,
    };
    const root = createProject(files);
    // A cache does not trust files as new as itself.
    for (const file of Object.keys(files)) utimesSync(join(root, file), 1e9, 1e9);
    const runs = () => readFileSync(join(root, 'runs'), 'utf8').length;
    const cached = (config, library) => {
      config.module.rules.push({ test: /main\.js$/, loader: join(root, 'count.cjs') });
      persistentCache(config, library);
    };

    const cold = await build(root, cached);
    expect(cold).toMatchObject({ printed: '{"N":1,"f":(a) => a  +  1}', sites: [{ outcome: 'folded' }] });
    expect(await build(root, cached)).toEqual(cold);
    expect(runs()).toBe(1);
    writeFiles(root, { 'n.js': 'export const N = 2' });
    expect((await build(root, cached)).printed).toBe('{"N":2,"f":(a) => a  +  1}');
    expect((await build(root, cached, { minify: true })).printed).toMatch(/^\{"N":2,"f":\(?\w=>\w\+1\)?\}$/);
  });

  test('the source is seen before any other loader, also one that a later plugin adds', async () => {
    const root = createProject({
      'main.js': `${IMPORT} console.log(serialize(() => 1 + 1))`,
      'spoil.cjs': `module.exports = (code) => code.replace(/\\(\\(\\) => 1/, '(() => 2')`,
    });
    const rule = { test: /main\.js$/, enforce: 'pre', loader: join(root, 'spoil.cjs') };
    const { printed } = await build(root, (config) => {
      config.module.rules.push(rule);
      config.plugins.push({ apply: (compiler) => void compiler.options.module.rules.push({ ...rule }) });
    });
    expect(printed).toBe('() => 1 + 1');
  });

  test('assets pass byte for byte, even where `include` takes them in', async () => {
    const bytes = Buffer.concat([Buffer.from('\uFEFFunplugin-stringified'), Buffer.of(0, 0xff, 0xc3, 0x28)]);
    const script = `${IMPORT} serialize(1)`;
    const root = createProject({
      'main.js': `import url from './a.bin'; import text from './shown.js'; console.log(text, url.endsWith('.bin'));
        globalThis.worker = new URL('./linked.js', import.meta.url)`,
      ...{ 'a.bin': bytes, 'shown.js': script, 'linked.js': script },
    });
    const rules = [
      { test: /\.bin$/, type: 'asset/resource' },
      { test: /shown\.js$/, type: 'asset/source' },
    ];
    const { printed, sites } = await build(root, (config) => config.module.rules.push(...rules), { include: '**' });
    const emitted = (end) => readdirSync(join(root, 'out')).find((name) => name.endsWith(end));
    expect([printed, sites]).toEqual([`${script} true`, []]);
    expect(readFileSync(join(root, 'out', emitted('.bin')))).toEqual(bytes);
    expect(readFileSync(join(root, 'out', emitted('.js')), 'utf8')).toBe(script);
  });

  test.each([
    ['its request', /^\.\/n\.js$/, () => './other.js'],
    ['its path', /[\\/]stringified-[^\\/]+[\\/]n\.js$/, (root) => join(root, 'other.js')],
  ])('a module that is replaced by %s is not read', async (_, pattern, replacement) => {
    const root = createProject({ ...READER, 'n.js': 'export const N = 1', 'other.js': 'export const N = 2' });
    const replace = (config, { NormalModuleReplacementPlugin }) =>
      config.plugins.push(new NormalModuleReplacementPlugin(pattern, replacement(root)));
    expect((await build(root, replace)).printed).toBe('{"N":2}');
  });

  const EXTERNAL = 'var { N: 2 }';
  test.each([
    ['an object', { './n.js': EXTERNAL }],
    ['a callback', ({ request }, done) => done(null, request === './n.js' ? EXTERNAL : undefined)],
    ['a promise', async ({ request }) => (request === './n.js' ? EXTERNAL : undefined)],
  ])('a project file made external by %s is not read, and the others are', async (_, externals) => {
    const root = createProject({
      'main.js': `${READER['main.js']}; import { M } from './m.js'; console.log(serialize(M))`,
      ...{ 'n.js': 'export const N = 1', 'm.js': 'export const M = 3' },
    });
    const { printed, sites } = await build(root, (config) => Object.assign(config, { externals }));
    expect([printed, ...sites.map(({ outcome }) => outcome)]).toEqual(['{"N":2}\n3', 'runtime', 'folded']);
  });

  describe('the loader alone', () => {
    const withLoader = (options) => (config) =>
      config.module.rules.push({ test: /\.js$/, enforce: 'pre', loader: LOADER, options });

    test('folds, and keeps a report up to date', async () => {
      const root = createProject({ ...READER, 'n.js': `${IMPORT} export const N = serialize(1)` });
      const reported = () => JSON.parse(readFileSync(join(root, 'report.json'))).map(({ file }) => file);
      const adjust = withLoader({ report: 'report.json' });
      expect((await build(root, adjust, false)).printed).toBe('{"N":"1"}');
      expect(reported()).toEqual(['main.js', 'n.js']);
      writeFiles(root, { 'n.js': 'export const N = 2' });
      await build(root, adjust, false);
      expect(reported()).toEqual(['main.js']);
    });

    test('gives a report function the sites so far', async () => {
      const root = createProject({ ...READER, 'n.js': `${IMPORT} export const N = serialize(1)` });
      let files;
      await build(root, withLoader({ report: (sites) => (files = sites.map(({ file }) => file)) }), false);
      expect(files).toEqual(['main.js', 'n.js']);
    });

    test('names an unknown option', async () => {
      const root = createProject({ ...READER, 'n.js': 'export const N = 1' });
      await expect(build(root, withLoader({ minfy: true }), false)).rejects.toThrow('Unknown option `minfy`');
    });
  });
});
