import { expect, test } from 'vitest';
import { buildPage, c } from '../support/page.js';

test('the report lists every member that ships, and what each name and package weighs', async () => {
  const { sites, print } = await buildPage({
    code: `import dayjs from 'dayjs'; import { api } from './c.js'; const o = { key: 'k', w: new WeakSet(), no: 1 };
      console.log(serialize(() => [api.twice(), !o.key, o.w, dayjs]).length)`,
    ...c('export const api = { n: 2, no: 1, twice() { return this.n * 2 } }'),
  });
  const [{ carried, carriedBytes }] = sites;
  expect(carried.toSorted()).toEqual(['api.n', 'api.twice', 'dayjs', 'o.key', 'o.w']);
  expect(Object.keys(carriedBytes).toSorted()).toEqual(['api', 'dayjs', 'o']);
  expect(carriedBytes.dayjs).toBeGreaterThan(5000);
  const rest = Number(await print()) - Object.values(carriedBytes).reduce((sum, bytes) => sum + bytes);
  expect(rest).toBeGreaterThan(0);
  expect(rest).toBeLessThan(100);
});

test.each([
  [
    'a value that is derived from it',
    `import { W } from './a.server.js'; const copy = W + ''; show(serialize(() => copy))`,
  ],
  [
    'a barrel that leads into it',
    `import * as all from './all.js'; show(serialize(() => all.W), serialize(() => ({ ...all })))`,
  ],
  ["import 'server-only'", `import { W } from './only.js'; show(serialize(() => W))`],
  [
    "'use server'",
    `import { act } from './actions.js'; show(serialize(() => act()), serialize(act), serialize({ dyn, act }))`,
  ],
  [
    'an action in a table',
    `const T = { async act() { 'use server'; return 'hunter2' } }; show(serialize(() => T.act()))`,
  ],
  ['a CommonJS file that leads into it', `import { get } from './get.cjs'; show(serialize(() => get()))`],
  ["SvelteKit's folder", `import { W } from './src/lib/server/a.js'; show(serialize(() => W))`],
  ['an instance in the file that holds the site', `import { s } from './site.server.js'; show(s)`],
  [
    "a server's define, in a helper",
    `const f = () => process.env.KEY, K = process.env.KEY; show(serialize(() => f() + K))`,
  ],
])('server-only code stays behind: %s', async (_, code) => {
  const { messages, print } = await buildPage({
    code,
    define: { 'process.env.KEY': '"hunter2"' },
    files: {
      'a.server.js': "export const W = 'hunter2'",
      'all.js': "export * from './a.server.js'",
      'only.js': "import 'server-only'; export const W = 'hunter2'",
      'node_modules/server-only/index.js': '',
      'actions.js': "'use server'; export async function act() { return 'hunter2' }",
      'get.cjs': "exports.get = () => require('./a.server.js').W",
      'svelte.config.js': '',
      'src/lib/server/a.js': "export const W = 'hunter2'",
      'site.server.js': `import { serialize } from 'unplugin-stringified'; class K { constructor(w) { this.w = w } m() { return 1 } }
        const k = new K('hunter2'); export const s = serialize(() => k.m())`,
    },
  });
  expect(messages).not.toEqual([]);
  expect(await print()).not.toContain('hunter2');
});

test.each([
  ['a function', 'export const o = { n: 1 };\nexport const set = (n) => { o.n = n };', 'main.js:2'],
  ['a helper', 'const o = { n: 1 }, put = (to) => to.n++;\nexport const f = () => put(o);', 'main.js:2'],
  ['a statement that needs the environment', 'const o = { n: 1 };\no.n = process.pid;', 'main.js:2'],
  ['this module, of an import', "import { o } from './c.js';\no.n = process.pid;", 'main.js:2'],
  ['another module', "import { o } from './c.js'; import './set.js';", 'set.js:1'],
  ['a renaming barrel', "import { item as o } from './all.js';\nexport const f = () => o.n++;", 'main.js:2'],
  [
    'a namespace in a barrel',
    "import { o } from './c.js'; import { group } from './all.js';\nexport const f = () => group.o.n++;",
    'main.js:2',
  ],
  ['what it holds', 'const inner = [1], o = { n: inner };\nexport const f = () => inner.pop();', 'main.js:2'],
  ['what it is derived from', 'const base = { n: 1 };\nbase.n = process.pid; const o = { n: base.n };', 'main.js:2'],
  [
    'a method',
    'class K { n = 1; set(n) { this.n = n } } const o = new K();\nexport const f = () => { o.set(2) };',
    'main.js:2',
  ],
])('a change by %s gets a warning with its place, and the page the loaded state', async (_, before, place) => {
  const { messages, print } = await buildPage({
    code: `${before} show(call(serialize(() => +o.n)))`,
    ...c('export const o = { n: 1 }', {
      'set.js': "import * as c from './c.js'; c.o.n = process.pid",
      'all.js': "export { o as item } from './c.js'; export * as group from './c.js'",
    }),
  });
  expect(messages).toEqual([expect.stringContaining(`the server changes it at ${place}`)]);
  expect(await print()).toBe('1');
});

test.each([
  ['this module, of an import', "import { o } from './c.js'; o.n = 2;"],
  ['another module', "import { o } from './c.js'; import './set.js';"],
  ['a namespace in a barrel', "import { o } from './c.js'; import { group } from './all.js'; group.o.n++;"],
])('a change by %s as it loads is set-up', async (_, before) => {
  const { messages, print } = await buildPage({
    code: `${before} show(call(serialize(() => +o.n)))`,
    ...c('export const o = { n: 1 }', {
      'set.js': "import * as c from './c.js'; c.o.n = 2",
      'all.js': "export * as group from './c.js'",
    }),
  });
  expect(messages).toEqual([]);
  expect(await print()).toBe('2');
});

test("a function's own object that is handed over may have been filled", async () => {
  const code = 'const f = (fill) => { const rows = []; fill(rows); return serialize(() => rows.length) }; f(() => {})';
  expect((await buildPage({ code })).messages).toEqual([expect.stringContaining('the server changes it')]);
});

test("every generated name starts with its site's own letters", async () => {
  const { print } = await buildPage({
    code: `const make = (n) => [stringified({ n }), stringified({ n, f() {} }), /* @runtime */ stringified({})];
      show([...make(1), ...make(2)].map((h) => /var (.*?)=/.exec(h)[1]))`,
  });
  const names = (await print()).split(',');
  expect(new Set(names).size).toBe(6);
  expect(new Set(names.map((name) => /^_\$H([a-zA-Z]{9})\d+$/.exec(name)[1])).size).toBe(3);
});
