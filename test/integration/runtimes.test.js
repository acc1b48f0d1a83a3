// `/register` in the releases of Node and Deno on both sides of each change to their module hooks.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { command, createApp, installed, NODE_24, SUITE } from './support/app.js';

const RUNTIMES = join(SUITE, 'runtimes');
const { devDependencies } = JSON.parse(readFileSync(join(RUNTIMES, 'package.json'), 'utf8'));
const NODES = Object.keys(devDependencies)
  .filter((name) => name.startsWith('node-'))
  .map((name) => [name, join(RUNTIMES, 'node_modules', name, 'bin/node')]);
const REGISTER = 'unplugin-stringified/register';

/** Each entry prints 4 if the site was compiled. `Math.abs` starts the evaluator. The package has no type. */
const SITE = `import { script } from 'unplugin-stringified'; import { double } from './helper.mjs';
  export const text = script((n) => double(n), Math.abs(-2));`;
const FILES = {
  'package.json': '{}',
  'helper.mjs': 'const K = 2; export const double = (n) => n * K;',
  'site.mjs': SITE,
  'show.cjs': `module.exports = (text) => process.stdout.write(require('node:vm').runInNewContext(text) + '\\n');`,
  'import.mjs': `import { text } from './site.mjs'; import show from './show.cjs'; show(text);`,
  'require.cjs': `if (require.cache[__filename] && require.extensions) require('./show.cjs')(require('./site.mjs').text);`,
  'both.mjs': `import './require.cjs';`,
  'barrel.mjs': `export * from './site.mjs';`,
  'below.cjs': `require('./show.cjs')(require('./barrel.mjs').text);`,
  'worker.mjs': `import { Worker } from 'node:worker_threads'; new Worker(new URL('import.mjs', import.meta.url));`,
  'typed.ts': `${SITE} import show from './show.cjs'; show(text as string);`,
  'options.cjs': `require('${REGISTER}').register({ strict: true });`,
  'preload.mjs': `import '${REGISTER}';`,
};

describe.each([...NODES, ['node-24', NODE_24]])('%s', (name, node) => {
  const run = (args) => command(createApp([], FILES), node, args, { NODE_NO_WARNINGS: '1' });

  test.each([
    ...['import.mjs', 'require.cjs', 'both.mjs', 'worker.mjs'].map((file) => `--import ${REGISTER} ${file}`),
    ...['import.mjs', 'require.cjs'].map((file) => `-r ${REGISTER} ${file}`),
    '-r ./options.cjs both.mjs',
    `--import ${REGISTER} --import tsx typed.ts`,
  ])('node %s', async (line) => {
    expect(await run(line.split(' '))).toBe('4\n');
  });

  test('the tsx command', async () => {
    expect(await run([installed('tsx/dist/cli.mjs'), '--import', REGISTER, 'typed.ts'])).toBe('4\n');
  });

  // Before 22.15, no hook sees these.
  test.skipIf(/^node-(20|22\.12)/.test(name))('what a required ES module imports is compiled', async () => {
    expect(await run(['--import', REGISTER, 'below.cjs'])).toBe('4\n');
  });
});

describe('Deno', () => {
  function run(release, file) {
    const root = createApp([], { ...FILES, 'plain.ts': `${SITE} console.log(text as string);` });
    const args = ['run', '-A', '--node-modules-dir=manual', '--preload', './preload.mjs', file];
    const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: join(root, 'cache') };
    return command(root, join(RUNTIMES, 'node_modules', `deno-${release}`, 'deno'), args, env);
  }

  test.each(['2.8.3', '2.9'])('%s compiles JavaScript, and says that it leaves TypeScript', async (release) => {
    expect(await run(release, 'import.mjs')).toBe('4\n');
    expect(await run(release, 'plain.ts')).toMatch(/plain\.ts is left to the runtime/);
  });

  test('2.8.2, which would hang, is an error that names the release that is needed', async () => {
    await expect(run('2.8.2', 'import.mjs')).rejects.toThrow('needs Deno 2.8.3 or later, and this is 2.8.2');
  });
});
