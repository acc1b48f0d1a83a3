// Defined names, in the tools that keep them somewhere else than the six bundlers do.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { onPage } from '../fixtures/carried.js';
import { command, createApp, node, SUITE } from './support/app.js';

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

test('Vitest, which takes `define` out of the configuration, still gives it to the text', async () => {
  const root = createApp([], {
    'vitest.config.js': `import stringified from 'unplugin-stringified/vite';
      export default { plugins: [stringified()], define: { __VERSION__: '"1"' } }`,
    'a.test.js': `${IMPORT} import { test } from 'vitest'; import { writeFileSync } from 'node:fs';
      test('writes', () => writeFileSync('text', serialize(() => [__VERSION__, process.env.NODE_ENV, import.meta.env.MODE])))`,
  });
  await node(root, join(SUITE, '../../node_modules/vitest/vitest.mjs'), 'run');
  expect(onPage(readFileSync(join(root, 'text'), 'utf8'))).toEqual(['1', 'test', 'test']);
});
