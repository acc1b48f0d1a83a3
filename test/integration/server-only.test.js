// What a framework keeps on the server is in neither a page's text nor the client's build, and the rest is in both.
import { readdirSync, readFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, createApp, installed, NODE_24, OFFLINE } from './support/app.js';

const VITE_BUILD = [installed('vite/bin/vite.js'), 'build'];
const PLUGIN = "import stringified from 'unplugin-stringified/vite';";
const OURS = "import { serialize } from 'unplugin-stringified';";

/** Each word is `planted-` or `public-` and a name. */
function wordsIn(root, folder) {
  const files = readdirSync(join(root, folder), { recursive: true, withFileTypes: true }).filter((each) =>
    each.isFile(),
  );
  const text = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')).join();
  return [...new Set(text.match(/\b(planted|public)-w-\w+/g))].map((word) => word.replace('-w-', ' ')).sort();
}

/** Modules that each export one word, under the name that is the key, and code whose `text` asks for them all. */
function plant(from, { refused, allowed }, more = '') {
  const entries = Object.entries({ ...refused, ...allowed }).map(([name, place]) => [name, ...[place].flat()]);
  const textOf = (name, start = '') =>
    `${start} export const ${name} = '${name in refused ? 'planted' : 'public'}-w-${name}';`;
  return {
    files: Object.fromEntries(entries.map(([name, file, start]) => [file, textOf(name, start)])),
    code: `${OURS} ${entries.map(([name, file, , alias]) => `import { ${name} } from '${alias ?? from + file}';`).join('\n')}
      const text = serialize(() => [${entries.map(([name]) => name)}, ${more}]);`,
  };
}

async function build(root, args, folder) {
  const log = await command(root, NODE_24, args, OFFLINE);
  const refusals = log.matchAll(/`(\w+)` cannot go to the page: .*?(server-only|only on the server|server action)/g);
  return { refused: [...new Set(Array.from(refusals, ([, name]) => name))].sort(), words: wordsIn(root, folder) };
}

test.each([
  [2, ['dot', 'lib'], ['public file', 'public folder', 'public route']],
  [3, ['dot', 'file', 'folder', 'lib'], ['public route']],
])('SvelteKit %i', async (release, refused, words) => {
  const places = {
    dot: 'src/a.server.js',
    lib: 'src/lib/server/a.js',
    file: 'src/lib/server.js',
    folder: 'src/lib/db/server/a.js',
    route: 'src/routes/server/a.js',
  };
  const part = (isRefused) =>
    Object.fromEntries(Object.entries(places).filter(([name]) => refused.includes(name) === isRefused));
  const { files, code } = plant('../../', { refused: part(true), allowed: part(false) });
  // The framework's own guard would fail the build if it did not agree.
  const client = plant('../../', { refused: {}, allowed: part(false) }).code;
  const root = createApp([], {
    ...files,
    'vite.config.js': `${PLUGIN} import { sveltekit } from '@sveltejs/kit/vite'; export default { plugins: [sveltekit(), stringified()] }`,
    'src/app.html': '<head>%sveltekit.head%</head><div>%sveltekit.body%</div>',
    'src/routes/+page.server.js': `${code} export const prerender = true; export const load = () => ({ text });`,
    'src/routes/+page.svelte': `<script>${client} const { data } = $props();</script>{data.text}{text}`,
  });
  if (release === 2) {
    // It imports itself by its real name, and its build imports its dependencies from the app.
    cpSync(installed('sveltekit-2'), join(root, 'node_modules/@sveltejs/kit'), { recursive: true });
    cpSync(installed('sveltekit-2/node_modules'), join(root, 'node_modules'), { recursive: true });
  }
  expect(await build(root, VITE_BUILD, '.svelte-kit/output/prerendered')).toEqual({ refused, words });
  expect(wordsIn(root, '.svelte-kit/output/client')).toEqual(words);
});

test('Astro', async () => {
  const { files, code } = plant('../../', { refused: {}, allowed: { folder: 'src/server/a.js' } }, 'TOKEN');
  const root = createApp([], {
    ...files,
    'astro.config.js': `${PLUGIN} import { envField } from 'astro/config'; export default {
      env: { schema: { TOKEN: envField.string({ context: 'server', access: 'public', default: 'planted-w-env' }) } },
      vite: { plugins: [stringified()] } }`,
    'src/pages/index.astro': `---\nimport { TOKEN } from 'astro:env/server'; ${code}\n---\n{text}`,
  });
  expect(await build(root, [installed('astro/bin/astro.mjs'), 'build'], 'dist')).toEqual({
    refused: ['TOKEN'],
    words: ['public folder'],
  });
});

test('Nuxt', async () => {
  const { files, code } = plant('../../', {
    refused: {
      dot: 'app/a.server.js',
      api: ['server/api/a.js', 'export default () => 1;'],
      alias: ['server/db.js', '', '#server/db'],
    },
    allowed: { util: 'server/utils/a.js' },
  });
  const root = createApp([], {
    ...files,
    'nuxt.config.js': `export default { modules: ['unplugin-stringified/nuxt'], compatibilityDate: '2026-01-01', telemetry: false,
      nitro: { prerender: { routes: ['/text'] } } }`,
    'app/app.vue': `<script setup>import { util } from '../server/utils/a.js'</script><template>{{ util }}</template>`,
    'server/routes/text.js': `${code} export default defineEventHandler(() => text);`,
  });
  expect(await build(root, [installed('nuxt/bin/nuxt.mjs'), 'build'], '.output/public')).toEqual({
    refused: ['alias', 'api', 'dot'],
    words: ['public util'],
  });
});

test('Next.js', async () => {
  const { files, code } = plant(
    '../',
    { refused: { marked: ['a.js', "import 'server-only';"] }, allowed: { folder: 'server/a.js' } },
    'save, inline, cookies',
  );
  const root = createApp([], {
    ...files,
    'next.config.js': readFileSync(installed('../apps/next/next.config.js'), 'utf8').replace('strict: true, ', ''),
    'actions.js': "'use server'; export async function save() { return 'planted-w-save' }",
    'app/layout.jsx': 'export default ({ children }) => <html><body>{children}</body></html>',
    'app/page.jsx': `import { cookies } from 'next/headers'; import { save } from '../actions.js'; ${code}
      async function inline() { 'use server'; return 'planted-w-inline' }
      export default () => <p>{text}</p>`,
  });
  expect(await build(root, [installed('next/dist/bin/next'), 'build'], '.next/static')).toEqual({
    refused: ['cookies', 'inline', 'marked', 'save'],
    words: [],
  });
  expect(readFileSync(join(root, '.next/server/app/index.html'), 'utf8').match(/\w+-w-\w+/g)).toEqual([
    'public-w-folder',
    'public-w-folder',
  ]);
});

test('React Router', async () => {
  const { files, code } = plant(
    '../',
    { refused: { dot: 'app/a.server.js', hidden: 'app/.server/a.js' }, allowed: { folder: 'app/server/a.js' } },
    'headers',
  );
  const root = createApp([], {
    ...files,
    'package.json': readFileSync(installed('../apps/react-router/package.json'), 'utf8'),
    'vite.config.js': `${PLUGIN} import { reactRouter } from '@react-router/dev/vite'; export default { plugins: [reactRouter(), stringified()] }`,
    'react-router.config.js': 'export default { prerender: true }',
    'app/routes.js': 'export default []',
    'app/root.jsx': `${code.replace(/const text = (.*)/, 'export function loader() { return $1 }')}
      export const headers = () => ({ a: 'planted-w-headers' });
      export default ({ loaderData }) => <html><body>{loaderData}</body></html>`,
  });
  expect(await build(root, [installed('@react-router/dev/bin.js'), 'build'], 'build/client')).toEqual({
    refused: ['dot', 'headers', 'hidden'],
    words: ['public folder'],
  });
});

test('SolidStart', async () => {
  const { files, code } = plant(
    '../',
    { refused: { marked: ['src/a.js', "import 'server-only';"] }, allowed: { folder: 'src/server/a.js' } },
    'SERVER_TOKEN',
  );
  const root = createApp([], {
    ...files,
    '.env': 'SERVER_TOKEN=planted-w-env',
    'vite.config.js': `${PLUGIN} import { solidStart } from '@solidjs/start/config'; export default { plugins: [solidStart(), stringified()] }`,
    'src/entry-client.jsx':
      "import { mount, StartClient } from '@solidjs/start/client'; mount(() => <StartClient />, document.body);",
    'src/entry-server.jsx': `import { createHandler, StartServer } from '@solidjs/start/server';
      export default createHandler(() => <StartServer document={({ children }) => <html><body>{children}</body></html>} />);`,
    'src/text.js': `'use server'; import { SERVER_TOKEN } from 'env:server'; ${code} export async function getText() { return text }`,
    'src/app.jsx': `${OURS} import { getText } from './text.js';
      async function save() { 'use server'; return 'planted-w-save' }
      const open = () => 'public-w-open';
      export default () => <p onClick={getText}>{serialize(() => [save(), getText(), open()])}{serialize({ save, now: Date.now() })}</p>`,
  });
  expect(await build(root, VITE_BUILD, 'dist/client')).toEqual({
    refused: ['SERVER_TOKEN', 'getText', 'marked', 'save'],
    words: ['public open'],
  });
});

test('TanStack Start', async () => {
  const { files, code } = plant('../', {
    refused: { marked: ['src/a.js', "import '@tanstack/react-start/server-only';"], dot: 'src/a.server.js' },
    allowed: { folder: 'src/server/a.js' },
  });
  const functions = (
    n,
  ) => `import { createIsomorphicFn, createMiddleware, createServerFn, createServerOnlyFn } from '@tanstack/react-start';
    export const only${n} = createServerOnlyFn(() => 'planted-w-only');
    export const both${n} = createIsomorphicFn().server(() => 'planted-w-both').client(() => 'public-w-both${n}');
    export const guard${n} = createMiddleware().server(({ next }) => next({ context: { a: 'planted-w-guard' } }));
    export const rpc${n} = createServerFn().validator(() => 'planted-w-validator').handler(() => 'planted-w-rpc');`;
  const names = [1, 2].flatMap((n) => ['only', 'both', 'guard', 'rpc'].map((name) => name + n));
  const root = createApp([], {
    ...files,
    'vite.config.js': `${PLUGIN} import { tanstackStart } from '@tanstack/react-start/plugin/vite'; import react from '@vitejs/plugin-react';
      export default { plugins: [tanstackStart(), react(), stringified()] }`,
    'src/router.jsx': `import { createRouter } from '@tanstack/react-router'; import { routeTree } from './routeTree.gen';
      export const getRouter = () => createRouter({ routeTree });`,
    'src/functions.js': functions(1),
    'src/text.js': `import { createServerFn } from '@tanstack/react-start';
      ${code.replace(/const text = (.*)/, 'export const getText = createServerFn().handler(() => { return $1 });')}`,
    'src/routes/__root.tsx': `${OURS} import { createRootRoute, Scripts } from '@tanstack/react-router';
      import { ${names.slice(0, 4)} } from '../functions.js'; import { getText } from '../text.js'; ${functions(2)}
      const App = () => <html><body>
        {Route.useLoaderData()}{serialize(() => [${names.map((name) => `${name}()`)}])}
        {serialize({ only1, both1, rpc1, only2, both2, rpc2 })}<Scripts />
      </body></html>;
      export const Route = createRootRoute({ loader: () => getText(), component: App });`,
    'render.js': `import server from './dist/server/server.js'; import { writeFileSync } from 'node:fs';
      writeFileSync('dist/client/index.html', await (await server.fetch(new Request('http://localhost/'))).text());`,
  });
  const refused = ['dot', 'guard1', 'guard2', 'marked', 'only1', 'only2', 'rpc1', 'rpc2'];
  expect(await build(root, VITE_BUILD, 'dist/client')).toEqual({ refused, words: ['public both1', 'public both2'] });
  await command(root, NODE_24, ['render.js'], OFFLINE);
  expect(wordsIn(root, 'dist/client')).toEqual(['public both1', 'public both2', 'public folder']);
});
