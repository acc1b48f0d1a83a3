// Each framework's rules for what stays on the server. The integration tests hold them against the frameworks.
import { join } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { buildPage, installed } from '../support/page.js';
import { createProject } from '../support/project.js';

const manifest = (dependencies) => ({ 'package.json': JSON.stringify({ type: 'module', dependencies }) });
const APPS = {
  'no framework': {},
  'Svelte alone': { ...manifest({ svelte: '^5' }), 'svelte.config.js': '' },
  'SvelteKit 2': manifest({ '@sveltejs/kit': '^2.0.0' }),
  'SvelteKit 3': {
    'vite.config.js': "import '@sveltejs/kit/vite'",
    ...installed('@sveltejs/kit', { version: '3.0.0' }, {}),
  },
  Nuxt: { 'nuxt.config.ts': '' },
  'Next.js': manifest({ next: '*' }),
  'React Router': manifest({ '@react-router/dev': '*' }),
};

/** Whether a function of main.js is refused what it takes from a file. Otherwise it has it, with no message. */
async function isRefused(app, file, text, { from = `./${file}`, name = 'W', use = `() => ${name}` } = {}) {
  const root = createProject({ ...APPS[app], [file]: text });
  const source = `import { serialize } from 'unplugin-stringified'; import { ${name} } from '${from}'; serialize(${use})`;
  const { code, warnings } = await transform(source, join(root, 'main.js'), {}, { root });
  if (code.includes('planted')) expect(warnings).toEqual([]);
  else expect(warnings).toMatchObject([{ kind: expect.stringMatching(/^server-/) }]);
  return !code.includes('planted');
}

const W = "export const W = 'planted';";

test.each([
  ['a.server.js', Object.keys(APPS)],
  ['src/.server/a.js', Object.keys(APPS)],
  ['src/lib/server/a.js', ['SvelteKit 2', 'SvelteKit 3']],
  ['src/lib/a.remote.js', ['SvelteKit 2', 'SvelteKit 3']],
  ['src/lib/server.js', ['SvelteKit 3']],
  ['src/lib/db/server/a.js', ['SvelteKit 3']],
  ['server/utils/a.js', ['SvelteKit 3']],
  ['server/api/a.js', ['SvelteKit 3', 'Nuxt']],
  ['src/routes/a/server.js', ['SvelteKit 3']],
  ['src/routes/server/a.js', []],
  ['src/lib/observer/remote.js', []],
  ['node_modules/p/a.server.js', ['React Router']],
  ['node_modules/p/server/a.js', []],
])('%s is server-only in %j', async (file, expected) => {
  const refusing = [];
  for (const app of Object.keys(APPS)) if (await isRefused(app, file, W)) refusing.push(app);
  expect(refusing).toEqual(expected);
});

test.each([
  ["import 'server-only';", true],
  ["import '@tanstack/react-start/server-only';", true],
  ["import '@tanstack/solid-start/server-only';", true],
  ["import '@tanstack/vue-start/server-only';", true],
  ['/*! v1 */"use server";', true],
  ["'use strict'; 'use server';", true],
  ["'use cache: remote';", true],
  ['export const hint = `\n"use server"\n`;', false],
  ['// import "server-only"\n', false],
  ["'use serverless';", false],
])('a module or a package that starts %s', async (start, expected) => {
  for (const file of ['a.js', 'node_modules/p/index.js'])
    expect([file, await isRefused('no framework', file, start + W)]).toEqual([file, expected]);
});

test.each([
  '$app/env/private',
  '$env/static/private',
  'astro:env/server',
  'astro:config/server',
  'env:server',
  'next/headers',
  '@tanstack/solid-start/server',
])('a name from %s is refused as server-only', async (from) => {
  expect(await isRefused('no framework', 'a.js', '', { from })).toBe(true);
});

test.each([
  ['React Router', 'app/routes/a.js', 'loader', true],
  ['React Router', 'app/routes/a.js', 'clientLoader', false],
  ['React Router', 'app/util.js', 'loader', false],
  ['no framework', 'app/routes/a.js', 'loader', false],
  ['Next.js', 'pages/a.js', 'getServerSideProps', true],
  ['Next.js', 'lib/a.js', 'getServerSideProps', false],
])('in %s, what %s exports as %s', async (app, file, name, expected) => {
  for (const text of [`export const ${name} = () => 'planted'`, `export function ${name}() { return 'planted' }`])
    for (const use of [name, `() => ${name}()`]) expect(await isRefused(app, file, text, { name, use })).toBe(expected);
});

describe('TanStack Start', () => {
  /** As in the server's build, each gives the server's function itself. */
  const START = installed(
    '@tanstack/react-start',
    { type: 'module' },
    {
      'index.js': `const chain = (fn = () => {}) => Object.assign(fn, { server: chain, handler: chain, client: () => fn, validator: () => fn });
        export const createServerOnlyFn = (fn) => fn, createClientOnlyFn = (fn) => fn;
        export const createServerFn = () => chain(), createIsomorphicFn = () => chain(), createMiddleware = () => chain();`,
    },
  );
  const IMPORTS = `import * as start from '@tanstack/react-start'; import { builder, createServerOnlyFn as again } from './barrel.js';
    import { createServerFn, createServerOnlyFn, createClientOnlyFn, createIsomorphicFn, createMiddleware, createServerOnlyFn as only } from '@tanstack/react-start';`;
  const BARREL = `import { createServerFn } from '@tanstack/react-start'; export const builder = createServerFn();
    export { createServerOnlyFn } from '@tanstack/react-start';`;
  const BODY = "() => 'planted'";

  /** With `f` and the table `T` declared in the site's module, or in another. */
  function build(made, isOwn, code) {
    const declared = `${IMPORTS} function named() { return 'planted' } const side = 'client';
      export const f = ${made}; export const T = { n: 1, g: ${made} };`;
    return buildPage({
      code: `${isOwn ? declared : "import { f, T } from './c.js';"} ${code}`,
      files: { ...START, 'barrel.js': BARREL, 'c.js': declared },
    });
  }

  describe.each([true, false])('declared beside the call: %s', (isOwn) => {
    test.each([
      `createServerOnlyFn(${BODY})`,
      'createServerOnlyFn(named)',
      `only(${BODY})`,
      `again(${BODY})`,
      `start.createServerOnlyFn(${BODY})`,
      `createIsomorphicFn().server(${BODY})`,
      `createServerFn().validator(${BODY}).handler(${BODY})`,
      `createMiddleware().server(${BODY})`,
    ])('%s stays behind', async (made) => {
      const calls = [
        'serialize(() => f())',
        'serialize(() => T.g())',
        'serialize(f)',
        'serialize({ dyn, f })',
        'serialize(T)',
        'serialize(() => derived)',
      ];
      const { messages, print } = await build(
        made,
        isOwn,
        `const derived = f(); show(${calls.join(',\n')}, serialize(() => T.n))`,
      );
      expect(messages.length).toBeGreaterThanOrEqual(3);
      expect(messages.filter((each) => !each.includes('runs only on the server'))).toEqual([]);
      expect(await print()).not.toContain('planted');
      await expect(build(made, isOwn, 'script(f)')).rejects.toThrow('runs only on the server');
    });

    test('the handler of a builder from another module stays behind', async () => {
      const { messages, print } = await build(`builder.handler(${BODY})`, isOwn, 'show(serialize(() => f() + T.g()))');
      expect(messages).toEqual(Array(2).fill(expect.stringContaining('runs only on the server')));
      expect(await print()).not.toContain('planted');
    });

    test.each([
      `createIsomorphicFn().server(${BODY}).client(() => side)`,
      'createIsomorphicFn().client(() => side).server(named)',
      'createClientOnlyFn(() => side)',
    ])('the page gets the client’s half of %s', async (made) => {
      const texts = ['serialize(() => f())', 'serialize(() => T.g())', 'serialize(f)', 'String(portable(f))'];
      const values = ['page(script(f))', "call(serialize({ dyn, f }) + '.f')", "call(serialize(T) + '.g')"];
      const { messages, print } = await build(
        made,
        isOwn,
        `const texts = [${texts}]; show(...texts.map((text) => call(text)), ${values}, texts.join().includes('plant'))`,
      );
      expect(messages).toEqual([]);
      expect(await print()).toBe(`${'client '.repeat(7)}false`);
    });
  });

  test('a call inside a handler is compiled as any other', async () => {
    const { messages, print } = await build(
      '1',
      true,
      'show(page(createServerFn().handler(() => script(() => side))()))',
    );
    expect([messages, await print()]).toEqual([[], 'client']);
  });

  test.each([
    `import { createServerOnlyFn } from '@tanstack/react-start'; export const W = createServerOnlyFn(${BODY});`,
    "export async function W() { 'use server'; return 'planted' }",
  ])('a package with %s is refused', async (text) => {
    const { messages, print } = await buildPage({
      code: "import { W } from 'p'; show(serialize(() => W()))",
      files: { ...START, ...installed('p', { type: 'module' }, { 'index.js': text }) },
    });
    expect(messages).toEqual([expect.stringContaining('leads into server-only code')]);
    expect(await print()).not.toContain('planted');
  });

  test.each([
    [`server: { handlers: { GET: ${BODY} } }`, true],
    [`ssr: false, loader: ${BODY}`, false],
  ])('a route with %s', async (options, isKept) => {
    const { messages, print } = await buildPage({
      code: `import { createFileRoute } from '@tanstack/react-router';
        const Route = createFileRoute('/')({ ${options} }); show(serialize(() => Route))`,
      files: installed(
        '@tanstack/react-router',
        { type: 'module' },
        { 'index.js': 'export const createFileRoute = () => (options) => options' },
      ),
    });
    expect(messages).toEqual(isKept ? [expect.stringContaining('runs only on the server')] : []);
    expect((await print()).includes('planted')).toBe(!isKept);
  });

  test('what a server function returns may be passed', async () => {
    const { messages, print } = await build('1', true, 'show(serialize(createServerOnlyFn(() => dyn)()))');
    expect([messages, await print()]).toEqual([[], 'true']);
  });

  test('another package’s `createMiddleware` goes to the page', async () => {
    const { messages, print } = await buildPage({
      code: "import { createMiddleware } from 'p'; const f = createMiddleware(() => 1); show(call(serialize(() => f())))",
      files: installed('p', { type: 'module' }, { 'index.js': 'export const createMiddleware = (fn) => fn' }),
    });
    expect([messages, await print()]).toEqual([[], '1']);
  });
});
