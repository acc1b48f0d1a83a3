import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as esbuild from 'esbuild';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { AT_FIRST, CARRIED, CARRIED_EDITS, onPage } from '../fixtures/carried.js';
import { BUNDLERS, compilerFactory, esbuildConfig, outputOf } from '../support/bundlers.js';
import { rolldownConfig, rollupConfig, viteConfig, webpackConfig } from '../support/bundlers.js';
import { watchEvaluators } from '../support/evaluators.js';
import { createProject, link, run, writeFiles } from '../support/project.js';
import { save } from '../support/save.js';
import { workIn } from '../support/working-directory.js';

const watchCompiler = (bundler) => async (job) => {
  const config = { ...webpackConfig(job, bundler), mode: 'development', cache: true };
  const factory = await compilerFactory(bundler);
  job.adjust?.(config, factory);
  const watching = factory(config).watch({ aggregateTimeout: 10 }, () => {});
  return () => new Promise((resolve) => watching.close(resolve));
};
const closing = (watcher) => () => watcher.close();

/** Each starts a watcher and returns what stops it. */
const WATCHERS = {
  async vite(job) {
    const config = viteConfig(job);
    return closing(await (await import('vite')).build({ ...config, build: { ...config.build, watch: {} } }));
  },
  rollup: async (job) => closing((await import('rollup')).watch(rollupConfig(job))),
  rolldown: async (job) => closing((await import('rolldown')).watch(rolldownConfig(job))),
  async esbuild(job) {
    const context = await esbuild.context(esbuildConfig(job));
    await context.watch();
    return () => context.dispose();
  },
  webpack: watchCompiler('webpack'),
  rspack: watchCompiler('rspack'),
};

const IMPORT = `import { serialize } from 'unplugin-stringified';`;
const FILES = {
  'main.js': `${IMPORT} import { N } from './barrel.js'; import './other.js'; console.log(serialize({ N }))`,
  'other.js': `${IMPORT} globalThis.other = serialize([0])`,
  'barrel.js': `export * from './a.js'`,
  'a.js': 'export const N = 1',
  'b.js': 'export const N = 300',
};

/** Starts a watcher. What it returns saves an edit, and waits until what the program prints passes a check. */
async function watch(bundler, root, job) {
  if (bundler === 'rollup') workIn(root);
  let isBuilt = false;
  const options = { report: () => (isBuilt = true) };
  onTestFinished(await WATCHERS[bundler]({ root, entry: 'main.js', options, ...job }));
  return async (edit, check) => {
    if (Object.keys(edit).length > 0) isBuilt = false;
    save(root, edit);
    const saveAgain = setInterval(() => isBuilt || save(root, edit), 1500);
    await vi
      .waitFor(async () => check(await run(outputOf(bundler, root))), 20_000)
      .finally(() => clearInterval(saveAgain));
  };
}

describe.each(BUNDLERS)('%s', (bundler) => {
  test('a watcher follows what a fold read, and reports after each build', async () => {
    const root = createProject(FILES);
    if (bundler === 'rollup') workIn(root);
    const output = outputOf(bundler, root);
    let sites;
    const stop = await WATCHERS[bundler]({ root, entry: 'main.js', options: { report: (found) => (sites = found) } });
    onTestFinished(stop);

    async function after(edit, prints, reported) {
      if (Object.keys(edit).length > 0) sites = undefined;
      save(root, edit);
      // A watcher may not be listening yet when its build's output appears. Once it has built, one save must do.
      const saveAgain = setInterval(() => sites || save(root, edit), 1500);
      await vi
        .waitFor(async () => {
          expect(sites?.map(({ file, outcome, bytes }) => [file, outcome, bytes].join(' ').trim())).toEqual(reported);
          expect(await run(output)).toBe(prints);
        }, 20_000)
        .finally(() => clearInterval(saveAgain));
    }
    const other = 'other.js folded 3';
    await after({}, '{"N":1}', ['main.js folded 7', other]);
    await after({ 'a.js': 'export const N = 20' }, '{"N":20}', ['main.js folded 8', other]);
    await after({ 'barrel.js': `export * from './b.js'` }, '{"N":300}', ['main.js folded 9', other]);
    await after({ 'b.js': 'export let N = 4; N++' }, '{"N":5}', ['main.js runtime', other]);
    await after({ 'b.js': 'export const N = 6', 'other.js': 'globalThis.other = 0' }, '{"N":6}', ['main.js folded 7']);
  });

  test('a watcher follows the files that were searched in vain for a patch or a cycle', async () => {
    const root = createProject({
      'main.js': `${IMPORT} import './a.js'; var n = 1; export function f() { return serialize([n]) } console.log(f())`,
      'a.js': `import './b.js'`,
      'b.js': 'globalThis.b = 1',
    });
    const after = await watch(bundler, root);
    await after({}, (text) => expect(text).toBe('[1]'));
    await after({ 'b.js': 'Array.prototype.toJSON = () => 7' }, (text) => expect(text).toBe('7'));
    await after({ 'b.js': 'globalThis.b = 2' }, (text) => expect(text).toBe('[1]'));
    const cycle = `import { f } from './main.js'; console.log(f())`;
    await after({ 'b.js': cycle }, (text) => expect(text).toBe('[undefined]\n[1]'));
  });

  test('a watcher follows all that was carried', async () => {
    const root = createProject(CARRIED);
    link(root, 'linked', join(root, 'packages/linked'));
    const after = await watch(bundler, root);
    await after({}, (text) => expect(onPage(text)).toEqual(AT_FIRST));
    // The last edit is in node_modules, which `vite build --watch` ignored before release 8.
    const isOldVite = bundler === 'vite' && parseInt((await import('vite')).version) < 8;
    for (const [edit, value] of CARRIED_EDITS.slice(0, isOldVite ? -1 : undefined))
      await after(edit, (text) => expect(onPage(text)).toContain(value));
  });

  test('the child process ends with the watcher', async () => {
    const root = createProject({ 'main.js': `${IMPORT} console.log(serialize(Math.abs(-1)))` });
    if (bundler === 'rollup') workIn(root);
    const signals = watchEvaluators();
    let sites;
    // A limit of its own gives it a child of its own.
    const options = { maxMemoryMb: 100 + BUNDLERS.indexOf(bundler), report: (found) => (sites = found) };
    const stop = await WATCHERS[bundler]({ root, entry: 'main.js', options });
    await vi.waitFor(() => expect(sites).toMatchObject([{ outcome: 'folded' }]), 20_000).finally(stop);
    await vi.waitFor(() => expect(signals()).toEqual(['SIGKILL']), 20_000);
  });

  test('a watcher follows the members of a barrel that were searched in vain', async () => {
    const root = createProject({
      'main.js': `${IMPORT} import * as all from './barrel.js'; console.log(serialize(() => all.N))`,
      'barrel.js': `export * from './a.js'; export * from './inner.js'`,
      'inner.js': `export * from './b.js'`,
      'a.js': 'export const A = 1',
      'b.js': 'export const B = 1',
    });
    const after = await watch(bundler, root);
    await after({}, (text) => expect(text).toContain('all.N'));
    await after({ 'b.js': 'export const N = 77' }, (text) => expect(text).toContain('77'));
  });
});

test.runIf(BUNDLERS.includes('rollup'))('Rollup, handed its cache with no watcher, folds again', async () => {
  const { rollup } = await import('rollup');
  const root = workIn(createProject(FILES));
  let sites, cache;
  const { output, ...config } = rollupConfig({ root, entry: 'main.js', options: { report: (all) => (sites = all) } });
  for (const value of [1, 2]) {
    writeFiles(root, { 'a.js': `export const N = ${value}` });
    rmSync(output.file, { force: true });
    const built = await rollup({ ...config, cache });
    await built.write(output);
    ({ cache } = built);
    expect(await run(output.file)).toBe(`{"N":${value}}`);
    expect(sites.map(({ file, outcome }) => `${file} ${outcome}`)).toEqual(['main.js folded', 'other.js folded']);
  }
});

test.runIf(BUNDLERS.includes('webpack'))('a watcher follows a defined value that is read from a file', async () => {
  const root = createProject({ 'main.js': `${IMPORT} console.log(serialize(() => __VERSION__))`, version: '1' });
  const file = join(root, 'version');
  const adjust = (config, { DefinePlugin }) => {
    const __VERSION__ = DefinePlugin.runtimeValue(() => readFileSync(file, 'utf8'), [file]);
    config.plugins.push(new DefinePlugin({ __VERSION__ }));
  };
  const after = await watch('webpack', root, { adjust });
  await after({}, (text) => expect(onPage(text)).toBe(1));
  await after({ version: '2' }, (text) => expect(onPage(text)).toBe(2));
});

test.runIf(BUNDLERS.includes('webpack'))('a watcher follows a defined value that a framework changes', async () => {
  const root = createProject({
    'main.js': `import './site.js'; import './other.js'`,
    'site.js': `${IMPORT} console.log(serialize(() => __VERSION__))`,
    'other.js': 'globalThis.other = 1',
  });
  const definitions = { __VERSION__: '1' };
  const adjust = (config, { DefinePlugin }) => config.plugins.push(new DefinePlugin(definitions));
  const after = await watch('webpack', root, { adjust });
  await after({}, (text) => expect(onPage(text)).toBe(1));
  definitions.__VERSION__ = '2';
  await after({ 'other.js': 'globalThis.other = 2' }, (text) => expect(onPage(text)).toBe(2));
});

describe.runIf(BUNDLERS.includes('esbuild'))('esbuild’s watcher recovers from the error for a missing file', () => {
  const HELPER = 'export const f = () => 2';
  const filesWith = (specifier) => ({
    'main.js': `import { script } from 'unplugin-stringified'; import { f } from './barrel.js'; console.log(script(() => f()))`,
    'barrel.js': `export { f } from '${specifier}'`,
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
  });

  /** Gives a function that waits until the last build has failed, or has not. */
  async function watchErrors(root) {
    let errors;
    const config = esbuildConfig({ root, entry: 'main.js', options: {} });
    const observer = { name: 'observer', setup: (build) => build.onEnd((result) => void ({ errors } = result)) };
    const context = await esbuild.context({ ...config, plugins: [...config.plugins, observer] });
    onTestFinished(() => context.dispose());
    await context.watch();
    return (hasFailed) => vi.waitFor(() => expect(errors.length > 0).toBe(hasFailed), 20_000);
  }

  test.each(['./lib/f.js', '@/f'])('that was deleted and is restored, as %s', async (specifier) => {
    const root = createProject({ ...filesWith(specifier), 'lib/f.js': HELPER });
    const untilFailed = await watchErrors(root);
    await untilFailed(false);
    rmSync(join(root, 'lib/f.js'));
    await untilFailed(true);
    writeFiles(root, { 'lib/f.js': HELPER.replace('2', '3') });
    await untilFailed(false);
    expect(runInNewContext(await run(outputOf('esbuild', root)))).toBe(3);
  });

  test.each([
    ['./lib/f', 'lib/f.js'],
    ['later', 'node_modules/later/index.js'],
  ])('that was never there, as %s', async (specifier, file) => {
    const root = createProject(filesWith(specifier));
    const untilFailed = await watchErrors(root);
    await untilFailed(true);
    writeFiles(root, { [file]: HELPER });
    await untilFailed(false);
    expect(runInNewContext(await run(outputOf('esbuild', root)))).toBe(2);
  });
});
