// Defined names, in the tools that keep them somewhere else than the six bundlers do.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { onPage } from '../fixtures/carried.js';
import { command, createApp, node, SUITE, VITESTS } from './support/app.js';

const NEXT = join(SUITE, 'node_modules/next/dist/bin/next');
const OFFLINE = { NODE_OPTIONS: `--import=${new URL('support/offline.js', import.meta.url)}` };
const IMPORT = `import { serialize } from 'unplugin-stringified';`;

const NEXT_APP = {
  '.env': 'NEXT_PUBLIC_API=/v1\nDB=hunter2',
  'app/read.js': `export const read = () => [
    process.env.NEXT_PUBLIC_API, process.env.NODE_ENV, process.browser, typeof window,
    typeof process === 'object' ? process.env.DB : 0,
  ]`,
  'app/layout.jsx': 'export default ({ children }) => <html><body>{children}</body></html>',
  'app/page.jsx': `${IMPORT} import { read } from './read.js';
    const texts = [serialize(() => read()), serialize(() => process.env.NEXT_PUBLIC_LATER)];
    export default () => <p>{texts.map((text) => '@' + Buffer.from(text).toString('hex') + '@').join('')}</p>`,
};
const WITH_WEBPACK = `import stringified from 'unplugin-stringified/webpack';
  export default {
    experimental: { agentUpgrade: false },
    webpack: (config) => ({ ...config, plugins: [...config.plugins, stringified()] }),
  }`;

test.each([
  ['Turbopack', [], readFileSync(join(SUITE, 'apps/next/next.config.js'), 'utf8')],
  ['webpack', ['--webpack'], WITH_WEBPACK],
])("Next.js with %s gives the browser's names, and its cache gives way to them", async (_, args, config) => {
  const root = createApp([], { ...NEXT_APP, 'next.config.js': config });
  async function build(env) {
    await command(root, process.execPath, [NEXT, 'build', ...args], { ...OFFLINE, ...env });
    const html = readFileSync(join(root, '.next/server/app/index.html'), 'utf8');
    return Array.from(html.matchAll(/@([\da-f]+)@/g), ([, hex]) => Buffer.from(hex, 'hex').toString());
  }
  const [carried] = await build();
  expect(carried).not.toContain('hunter2');
  expect(onPage(carried)).toEqual(['/v1', 'production', true, 'object', 0]);
  const [, later] = await build({ NEXT_PUBLIC_LATER: 'set' });
  expect(onPage(later)).toBe('set');
});

test('thread-loader gets the names, though its workers have no compilation', async () => {
  const root = createApp([], {
    'main.js': `${IMPORT} console.log(serialize(() => [__VERSION__, process.env.NODE_ENV]))`,
    'build.js': `import webpack from 'webpack'; import stringified from 'unplugin-stringified/webpack';
      const plugins = [new webpack.DefinePlugin({ __VERSION__: '1' }), stringified()];
      const rules = [{ test: /main\\.js$/, loader: 'thread-loader', options: { workers: 1 } }];
      const config = { mode: 'development', target: 'node', entry: './main.js', output: { filename: 'main.cjs' } };
      webpack({ ...config, plugins, module: { rules } }, (error, stats) => process.exit(error || stats.hasErrors() ? 1 : 0))`,
  });
  await node(root, 'build.js');
  expect(onPage(await node(root, 'dist/main.cjs'))).toEqual([1, 'development']);
});

describe.each(VITESTS)('Vitest $release, which takes `define` out of the configuration', ({ node, cli }) => {
  async function valuesIn(config, names) {
    const root = createApp([], {
      'vitest.config.js': `import stringified from 'unplugin-stringified/vite'; export default ${config}`,
      'a.test.js': `${IMPORT} import { writeFileSync } from 'node:fs';
        test('writes', () => writeFileSync('text', serialize(() => [${names}])))`,
    });
    await command(root, node, [cli, 'run', '--globals']);
    return onPage(readFileSync(join(root, 'text'), 'utf8'));
  }

  test('still gives it to the text', async () => {
    const define = `{ __VERSION__: '"1"', __CODE__: '1 + 1', 'app.id': 3, 'process.env.A': '4', 'import.meta.env.B': '"5"' }`;
    const names =
      '__VERSION__, __CODE__, app.id, process.env.A, import.meta.env.B, process.env.NODE_ENV, import.meta.env.MODE';
    const values = await valuesIn(`{ plugins: [stringified()], define: ${define} }`, names);
    expect(values).toEqual(['1', 2, 3, 4, '5', 'test', 'test']);
  });

  test('gives a project with a server of its own its names', async () => {
    const test = `{ sharedViteServer: false, projects: [{ extends: true, define: { __OWN__: '2' }, test: { name: 'a' } }] }`;
    const config = `{ plugins: [stringified()], define: { __ALL__: '1', __OWN__: '0' }, test: ${test} }`;
    expect(await valuesIn(config, '__ALL__, __OWN__')).toEqual([1, 2]);
  });
});
