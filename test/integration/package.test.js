import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { link, writeFiles } from '../support/project.js';
import { command, installed, node, NODE_24, SUITE } from './support/app.js';

const ROOT = join(SUITE, '../..');
const bin = (name) => join(ROOT, 'node_modules/.bin', name);
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const ENTRIES = Object.keys(manifest.exports).filter((path) => path !== './package.json');

const APP = {
  'package.json': '{ "name": "app", "type": "module" }',
  'main.js': `import { serialize } from 'unplugin-stringified'; import { N } from './n.js';
    console.log(serialize({ N, add: (n) => n + 1 }));`,
  'n.js': 'export const N = 1',
  'build.cjs': `const stringified = require('unplugin-stringified/esbuild');
    require('esbuild').build({ entryPoints: ['main.js'], outfile: 'out.js', bundle: true, plugins: [stringified({ minify: true, target: 'es2016' })] });`,
};

const { TARBALL } = process.env;
let folder;

/** Installs `source` in a new app outside the checkout. */
async function install(name, source, others = [`esbuild@${manifest.devDependencies.esbuild}`]) {
  const root = join(folder, name);
  writeFiles(root, APP);
  await command(root, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source, ...others]);
  return root;
}

async function expectToBuild(root) {
  await node(root, 'build.cjs');
  await expectBuilt(root);
}

async function expectBuilt(root) {
  expect(readFileSync(join(root, 'out.js'), 'utf8').length).toBeLessThan(300);
  expect(await node(root, 'out.js')).toMatch(/^\{"N":1,"add":\w=>\w\+1\}\n$/);
}

beforeAll(() => {
  if (!TARBALL) throw new Error('Run this through `npm run test:integration`, which packs the package.');
  folder = mkdtempSync(join(tmpdir(), 'stringified-package-'));
});
afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));

test('publint has nothing to warn of', async () => {
  expect(await command(ROOT, bin('publint'), [TARBALL, '--strict'])).not.toMatch(/Errors|Warnings/);
});

test('the types are right for every resolver', async () => {
  expect(await command(ROOT, bin('attw'), [TARBALL, '--no-definitely-typed'])).toContain('No problems found');
});

test('installed from a git URL, it builds an app', async () => {
  const repository = join(folder, 'repository');
  const files = await command(ROOT, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter((path) => path && existsSync(join(ROOT, path)))) {
    cpSync(join(ROOT, file), join(repository, file));
  }
  const git = (...args) => command(repository, 'git', ['-c', 'user.name=test', '-c', 'user.email=', ...args]);
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '-m', 'Snapshot');
  await expectToBuild(await install('from-git', `git+${pathToFileURL(repository)}`));
});

const ROLLDOWN = /(^|node_modules\/)rolldown\/package\.json$/;
const filesIn = (root, pattern) =>
  readdirSync(join(root, 'node_modules'), { recursive: true }).filter((path) => pattern.test(path));

test('beside Vite 5 and esbuild 0.24, it installs and builds an app', async () => {
  await expectToBuild(await install('beside-old', TARBALL, ['vite@5', 'esbuild@0.24']));
});

test('beside Vite 8, it shares Vite’s Rolldown', async () => {
  const root = await install('beside-vite', TARBALL, [`vite@${manifest.devDependencies.vite}`]);
  expect(filesIn(root, ROLLDOWN)).toHaveLength(1);
});

test('the oldest Rolldown that it allows is shared, and does all its jobs', async () => {
  const oldest = `rolldown@${manifest.dependencies.rolldown.slice(1)}`;
  const root = await install('beside-oldest', TARBALL, [oldest, `dayjs@${manifest.devDependencies.dayjs}`]);
  expect(filesIn(root, ROLLDOWN)).toHaveLength(1);
  writeFiles(root, {
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
    'options.js': `import { register } from 'unplugin-stringified/register';
      register({ minify: true, target: 'es2016', strict: true });`,
    'year.ts': `import dayjs from 'dayjs'; export const yearOf = (text: string): number => dayjs(text).year();`,
    'main.ts': `import { script } from 'unplugin-stringified'; import { yearOf } from '@/year';
      (0, eval)(script(async <T extends object>(o: T) => ({ ...o, year: yearOf('2020-06-01') }), { n: 1 })).then(console.log);`,
  });
  const flags = ['--import', './options.js', '--import', installed('tsx/dist/loader.mjs')];
  expect(await node(root, ...flags, 'main.ts')).toBe('{ n: 1, year: 2020 }\n');

  writeFiles(root, {
    'node_modules/reader/index.js': `exports.read = (file) => require('fs').readFileSync(file);`,
    'read.js': `import { script } from 'unplugin-stringified'; import { read } from 'reader'; script(() => read('a'));`,
  });
  await expect(node(root, ...flags, 'read.js')).rejects.toThrow(/`read`.*\bfs\b/);
});

test('pnpm installs one copy for packages that have different bundlers', async () => {
  const root = join(folder, 'pnpm');
  const withEsbuild = (esbuild) =>
    JSON.stringify({ type: 'module', dependencies: { [manifest.name]: `file:${TARBALL}`, esbuild } });
  writeFiles(root, { 'pnpm-workspace.yaml': 'packages: [a, b]', 'package.json': '{}' });
  writeFiles(join(root, 'a'), { ...APP, 'package.json': withEsbuild('0.24') });
  writeFiles(join(root, 'b'), { ...APP, 'package.json': withEsbuild(manifest.devDependencies.esbuild) });
  const flags = ['--store-dir', join(root, 'store'), '--no-frozen-lockfile', '--config.update-notifier=false'];
  await node(root, installed('pnpm/bin/pnpm.cjs'), 'install', ...flags);
  const [a, b] = ['a', 'b'].map((name) => realpathSync(join(root, name, 'node_modules', manifest.name)));
  expect(a).toBe(b);
  await expectToBuild(join(root, 'a'));
});

test('under Yarn’s Plug’n’Play, the plugin and /register evaluate and carry', async () => {
  const root = join(folder, 'yarn');
  const dependencies = { [manifest.name]: `file:${TARBALL}`, esbuild: manifest.devDependencies.esbuild };
  writeFiles(root, {
    ...APP,
    'package.json': JSON.stringify({ type: 'module', dependencies }),
    'n.js': 'export const N = [1].map((n) => n * 2)[0] - 1',
    'build.mjs': `import { build } from 'esbuild'; import stringified from 'unplugin-stringified/esbuild';
      await build({ entryPoints: ['main.js'], outfile: 'out.js', bundle: true, plugins: [stringified({ minify: true, target: 'es2016' })] });`,
    'carry.js': `import { serialize } from 'unplugin-stringified'; import { N } from './n.js';
      console.log((0, eval)(serialize(() => N))());`,
    'yarn.lock': '',
  });
  const registry = new URL((await command(root, 'npm', ['config', 'get', 'registry'])).trim());
  const env = {
    YARN_NPM_REGISTRY_SERVER: registry.href,
    YARN_UNSAFE_HTTP_WHITELIST: registry.hostname,
    YARN_GLOBAL_FOLDER: join(folder, 'yarn-cache'),
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_NPM_MINIMAL_AGE_GATE: '0',
  };
  const yarn = (on, ...args) => command(root, on, [installed('@yarnpkg/cli-dist/bin/yarn.js'), ...args], env);
  await yarn(process.execPath, 'install');
  expect(existsSync(join(root, 'node_modules'))).toBe(false);
  for (const [on, script] of [
    [process.execPath, 'build.mjs'],
    [NODE_24, 'build.cjs'],
  ]) {
    rmSync(join(root, 'out.js'), { force: true });
    await yarn(on, 'node', script);
    await expectBuilt(root);
    expect(await yarn(on, 'node', '--import', 'unplugin-stringified/register', 'carry.js')).toMatch(/^1$/m);
  }
});

describe('installed from its tarball', () => {
  let root;
  beforeAll(async () => {
    root = await install('from-tarball', TARBALL);
  });

  test('it builds an app, and Rolldown is the only toolchain that it brings along', async () => {
    await expectToBuild(root);
    const bundlers = ['vite', 'rollup', 'webpack', '@rspack/core'];
    expect(bundlers.filter((name) => existsSync(join(root, 'node_modules', name)))).toEqual([]);
    expect(new Set(filesIn(root, /\.(node|wasm)$/).map((path) => path.split('/')[0]))).toEqual(new Set(['@rolldown']));
  });

  test('Rolldown is loaded on first need', async () => {
    writeFiles(root, {
      'lazy.js': `const isLoaded = () => process.report.getReport().sharedObjects.some((path) => path.includes('rolldown'));
        for (const entry of ${JSON.stringify(ENTRIES)}) await import('unplugin-stringified' + entry.slice(1));
        const { transform } = await import('unplugin-stringified/transform');
        const code = "import { serialize } from 'unplugin-stringified'; const N = 1 + 1; serialize(() => N)";
        for (const file of ['main.js', 'main.ts']) console.log((await transform(code, file)).sites[0].outcome, isLoaded());`,
    });
    expect(await node(root, 'lazy.js')).toBe('folded false\nfolded true\n');
  });

  const USES = `
    import { serialize, SerializeError, stringified, type Handler } from 'unplugin-stringified';
    import pretty, { pretty as named, type PrettyOptions } from 'unplugin-stringified/pretty';
    import { parse } from 'unplugin-stringified/json';
    import plugin, { type Options } from 'unplugin-stringified/esbuild';
    const handler: Handler<{ n: number }> = stringified({ n: 1 });
    const layout: PrettyOptions = { depth: handler.n };
    const options: Options = { report: (sites) => sites[0].outcome };
    export const error: SerializeError | boolean = parse('1') instanceof SerializeError;
    export const texts: string[] = [serialize(1), pretty(1, layout), named(1), plugin(options).name];
    // @ts-expect-error
    plugin({ minfy: true });
    // @ts-expect-error
    export const count: number = serialize(1);
  `;
  const importing = (entries) =>
    entries.map((path, n) => `import * as e${n} from 'unplugin-stringified${path.slice(1)}';`).join('\n');
  const NEEDS_BUNDLER = /vite|rollup|rolldown|pack|unplugin/;

  /** The errors that tsc finds, in declaration files too. */
  async function check(module, resolution, files, more = []) {
    writeFiles(root, files);
    const flags = ['--noEmit', '--strict', '--target', 'es2022', '--pretty', 'false', ...more];
    const args = [...flags, '--module', module, '--moduleResolution', resolution, ...Object.keys(files)];
    const output = await command(root, bin('tsc'), args).catch(({ message }) => message);
    return output.split('\n').filter((line) => /error TS/.test(line));
  }

  test.each([
    ['preserve', 'bundler'],
    ['nodenext', 'nodenext'],
    ['node16', 'node16'],
  ])('its types check under %s and %s, from ESM and CommonJS, with no other types installed', async (...settings) => {
    const code = importing(ENTRIES.filter((path) => !NEEDS_BUNDLER.test(path))) + USES;
    expect(await check(...settings, { 'esm.mts': code, 'common.cts': code })).toEqual([]);
  });

  test('each plugin has the type that its bundler asks for', async () => {
    for (const name of ['vite', 'rollup', 'webpack', '@rspack/core', '@types/node']) link(root, name);
    const typed = (entry, from, type) =>
      `import ${entry} from 'unplugin-stringified/${entry}';
      export const ${entry}Config: import('${from}', { with: { 'resolution-mode': 'import' } }).${type} = { plugins: [${entry}({ strict: true })] };`;
    const code = [
      importing(ENTRIES),
      typed('vite', 'vite', 'UserConfig'),
      typed('rollup', 'rollup', 'RollupOptions'),
      typed('rolldown', 'rolldown', 'RolldownOptions'),
      typed('webpack', 'webpack', 'Configuration'),
      typed('rspack', '@rspack/core', 'Configuration'),
    ].join('\n');
    const errors = await check('nodenext', 'nodenext', { 'esm.mts': code, 'common.cts': code }, ['--types', 'node']);
    // The declarations of unplugin name every bundler that it knows of, installed or not.
    expect(errors.filter((line) => /^(error|esm\.|common\.)|^[^(]*unplugin-stringified\//.test(line))).toEqual([]);
  });
});
