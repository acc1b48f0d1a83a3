import { describe, expect, test } from 'vitest';
import { bundle } from '../support/bundlers.js';
import { compileProgram, IMPORTS, printedBy } from '../support/law.js';
import { createProject, run } from '../support/project.js';

/** `go(h)` runs a handler's `go` on a page, and `call(s)` runs a serialized function. Neither may add a global. */
const HELPERS = `const dyn = process.argv.length > 0;
const onPage = (script, globals = {}) => { const result = page(script, globals); const added = Object.keys(globals).filter((key) => !/^(event|_\\$H|my)/.test(key)); return added.length ? 'leaks ' + added : result };
const go = (h, before = '', globals = {}) => onPage(before + h + h.go, { event: { k: 2 }, ...globals });
const call = (s, path = '') => onPage('(' + s + ')' + path + '()');
const show = (...values) => Promise.all(values).then((all) => console.log(all.join(' ')));
`;
const ts = { entry: 'main.ts' };
const c = (code, files) => ({ files: { 'c.js': code, ...files } });
const all = { options: { carry: 'all' } };
/** Text that any production build would break. */
const BODY = '{ const f = () => 1; return { ...{ n: f() } }.n }';

const PROGRAMS = [
  [
    'inline at any depth',
    `show(call(serialize({ dyn, a: [{ m: new Map([[1, function () ${BODY}]]) }] }), '.a[0].m.get(1)'))`,
    '1',
  ],
  ['in a branch', `show(call(serialize(dyn ? () => ${BODY} : null)))`, '1'],
  [
    'before a spread',
    `const more = dyn && { b: () => 5 }; const s = serialize({ a() ${BODY}, b() ${BODY}, ...more }); show(call(s, '.a'), call(s, '.b'))`,
    '1 5',
  ],
  ['under a computed key', `const k = dyn ? 'a' : 'b'; show(call(serialize({ [k]() ${BODY} }), '.a'))`, '1'],
  ['made by a callback', `show(call(serialize([dyn].map((d) => ({ d, f() ${BODY} }))), '[0].f'))`, '1'],
  [
    'returned by a local function',
    `const make = (d) => ({ d, f: () => ${BODY} }); show(call(serialize(make(dyn)), '.f'))`,
    '1',
  ],
  [
    'in a constant object',
    `const o = { dyn, go() ${BODY} }; show(go(stringified(o)), go(stringified({ ...o })))`,
    '1 1',
  ],
  ['destructured', `const { a: f } = { dyn, a: () => ${BODY} }; show(call(serialize({ dyn, f }), '.f'))`, '1'],
  [
    'replaced in its object',
    `const o = { f() { return 0 } }; o.f = () => ${BODY}; show(call(serialize(o), '.f'))`,
    '1',
  ],
  ['in a reassigned variable', `let f = () => 0; if (dyn) f = () => ${BODY}; show(call(serialize(f)))`, '1'],
  [
    'accessors',
    `show(go(stringified({ dyn, get n() ${BODY}, set n(v) { const g = () => v; this.m = g() }, go() { this.n = 4; return this.n + this.m } })))`,
    '5',
  ],
  [
    'a class',
    `class A { n = 1; async m() { return this.n } } show(onPage('new (' + serialize([dyn, A]) + ')[1]().m()'))`,
    '1',
  ],
  [
    'imported',
    `import f, * as ns from './c.js'; show(call(serialize({ dyn, f }), '.f'), call(serialize([dyn, ns.g]), '[1]'))`,
    '1 1',
    c(`export default function () ${BODY}; export const g = () => ${BODY}`),
  ],
  [
    'in a frozen import',
    `import { o } from './c.js'; show(go(stringified({ dyn, ...o })))`,
    '1',
    c(`export const o = Object.freeze({ go() ${BODY} })`),
  ],
  [
    'pretty',
    `import pretty from 'unplugin-stringified/pretty'; show(call(pretty({ dyn, f: () => ${BODY} }), '.f'))`,
    '1',
  ],
  [
    'recursion',
    `const even = (n) => n === 0 || odd(n - 1); function odd(n) { return n !== 0 && even(n - 1) } show(go(stringified({ go: () => even(4) })))`,
    'true',
  ],
  [
    'a function that calls itself',
    `const sum = (n = 3) => n && n + sum(n - 1); const s = serialize(sum); show(call(s), s.split('n - 1').length)`,
    '6 2',
  ],
  [
    'a constant declared later',
    `const h = stringified({ dyn, go() { return LATE.a } }); const LATE = { a: 3 }; show(go(h))`,
    '3',
  ],
  [
    'each name once',
    `const help = () => 'HELP'; const h = stringified({ a: () => help(), go: () => help() }); show(go(h), String(h).split('HELP').length)`,
    'HELP 2',
  ],
  [
    'names that clash',
    `import { a } from './c.js'; const K = 1, K$1 = 5; show(go(stringified({ go() { return [K, K$1, a(), { K }.K] } })))`,
    '1,5,2,3,1',
    c('const K = 2; export const a = () => { const K$1 = 3; return [{ K }.K, K$1] }'),
  ],
  [
    "a name that the page's global has",
    `import { read } from './c.js'; const myName = 'ours'; show(go(stringified({ go: () => myName + read() }), '', { myName: 'page' }))`,
    'ourspage',
    c('export const read = () => (typeof myName, myName)'),
  ],
  [
    'a name that the writer uses',
    `import { date } from './c.js'; const Date = 'x'; show(go(stringified({ date: date(), go() { return Date + this.date.getTime() } })))`,
    'x0',
    c('export const date = () => new Date(0)'),
  ],
  [
    'a namespace',
    `import * as ns from './c.js'; show(go(stringified({ go: () => ns.f() + ns.o.a })))`,
    '3',
    c('export const f = () => 1, o = Object.freeze({ a: 2 })'),
  ],
  [
    'an enum',
    `import { E } from './e.js'; enum L { X = 'x' } show(go(stringified({ go: (e: { k: number }) => E.B + L.X + E[e.k] })))`,
    '1xC',
    { ...ts, files: { 'e.ts': 'export enum E { A, B, C }' } },
  ],
  [
    'classes in order',
    `class A { static n = K(); m() { return 1 } } class B extends A {} function K() { return 2 } show(go(stringified({ go: () => new B().m() + B.n })))`,
    '3',
  ],
  [
    'a static member beside a secret',
    `const config = { ui: { theme: 'dark', key: 'hunter2' }, token: process.env.PATH }; const h = stringified({ go() { const { theme } = config.ui; return theme + config?.ui['theme'].length } }); show(go(h), /hunter2|token/.test(h))`,
    'dark4 false',
  ],
  [
    'a method and what it reads',
    `const api = { n: 2, secret: 'hunter2', twice() { return this.n * 2 }, other: () => 'hunter2' }; const h = stringified({ go: () => api.twice() }); show(go(h), /hunter2/.test(h))`,
    '4 false',
  ],
  [
    'one item of a list',
    `const users = [{ id: 1, hash: 'hunter2' }]; const h = stringified({ go: () => users[0].id + users.length }); show(go(h), /hunter2/.test(h))`,
    '2 false',
  ],
  [
    'a value given to the page',
    `const FRAMES = [{ a: 1 }], RE = /a/g; show(go(stringified({ go: () => myCount(FRAMES) + 'aa'.replace(RE, 'b') }), '', { myCount: (l) => l.length }))`,
    '1bb',
    { options: { globals: ['myCount'] } },
  ],
  [
    'only for the function that is written',
    `const A = 'hunter2', B = 'b'; const s = serialize(dyn ? () => B : () => A); show(call(s), /hunter2/.test(s))`,
    'b false',
  ],
  [
    'markup in what is carried',
    `const S = { '</script>': '<!--' }; const f = () => '</script>'; const h = stringified({ go: () => S['</script>'] + f() }); show(go(h), /<\\/script|<!--/.test(h))`,
    '<!--</script> false',
  ],
  [
    'an imported handler',
    `import { a } from './c.js'; const b = stringified({ go: () => a.up() }); show(go(b, a))`,
    '1',
    c(
      "import { stringified } from 'unplugin-stringified'; export const a = stringified({ n: 0, up() { return ++this.n } })",
    ),
  ],
  [
    'handlers made for each call, naming each other',
    `function make(n) { const a = stringified({ n, go: () => b.get() + a.n }); const b = stringified({ get: () => a.n }); return [a, b] } const [a, b] = make(1), [c, d] = make(5); show(go(a, '' + b + c + d), go(c, '' + d + a + b))`,
    '2 10',
  ],
  [
    'a named handler',
    `const a = stringified({ up: () => 1 }, { name: 'myA' }); show(go(stringified({ go: () => a.up() }), a))`,
    '1',
  ],
  [
    'a name listed in globals',
    `import { sep as mySep } from 'node:path'; show(go(stringified({ go: () => mySep }), '', { mySep: 'page' }))`,
    'page',
    { options: { globals: ['mySep'] } },
  ],
  [
    'an ambient name',
    `declare const myValue: number; show(go(stringified({ go: () => myValue }), '', { myValue: 7 }))`,
    '7',
    ts,
  ],
  [
    'run-time members',
    `const row = (user, none) => stringified({ go: () => user.name.trim() + user.tags.map(String) + none?.a.b }); const h = row({ name: '</script> ', tags: [1], hash: 'hunter2' }); show(go(h), /hunter2|<\\/script/.test(h))`,
    '</script>1undefined false',
    all,
  ],
  [
    'run-time values as they were',
    `const state = { n: 1 }; const h = stringified({ go: () => state.n }); state.n = 2; show(go(h))`,
    '1',
    all,
  ],
  [
    'a handler passed as a parameter',
    `const a = stringified({ n: 0, up() { return ++this.n } }); const button = (to) => stringified({ go: () => to.up() }); show(go(button(a), a))`,
    '1',
    all,
  ],
  [
    'a promised import',
    `import { o } from './c.js'; const h = /* @static */ stringified({ go: () => o.a }); show(go(h), /hunter2/.test(h))`,
    '1 false',
    c("export const o = { a: 1, b: 'hunter2' }"),
  ],
  ['right after a keyword', `function make() { return{ dyn, f() ${BODY} } } show(call(serialize(make()), '.f'))`, '1'],
  [
    'beside a constructor from a namespace',
    `import * as ns from './c.js'; show(serialize(new ns.Point(dyn)), serialize(new ns.all[0](dyn)))`,
    '{"x":true} {"x":true}',
    c('export function Point(x) { this.x = x } export const all = Object.freeze([Point])'),
  ],
  [
    'from an imported factory',
    `import { make } from './c.js'; show(go(stringified(make(dyn))))`,
    '1',
    c(`export const make = (d) => ({ d, go() ${BODY} })`),
  ],
  [
    'added later',
    `const o = { on: {}, list: [] }; o.on.a = () => ${BODY}; o.list.push(() => ${BODY}); Object.assign(o, { b() ${BODY} }); const s = serialize(o); show(call(s, '.on.a'), call(s, '.list[0]'), call(s, '.b'))`,
    '1 1 1',
  ],
  [
    'a base class that names its subclass',
    `class A { static make() { return new B() } } class B extends A { n = 1 } show(go(stringified({ go: () => A.make().n })))`,
    '1',
  ],
  [
    'an abstract class',
    `abstract class A { abstract m(): number; n() { return this.m() } } class B extends A { m() { return 1 } } show(go(stringified({ go: () => new B().n() })))`,
    '1',
    ts,
  ],
  [
    'a private method, lowered',
    `class A { #m() { return 1 } n() { return this.#m() } } const h = stringified({ go: () => new A().n() }); show(go(h), /#m/.test(h))`,
    '1 false',
    { options: { target: 'es2020' } },
  ],
  [
    "a variable with a handler's name",
    `const a = stringified({ up: () => 1 }, { name: 'myA' }); show(go(stringified({ go() { const myA = 2; return a.up() + myA } }), a))`,
    '3',
  ],
  [
    'members beside tests, aliases and constant keys',
    `const c = { a: 1, b: 2, d: 3, s: '', token: 'hunter2' }, KEY = 'b'; const h = stringified({ go(e, { d } = c) { const alias = c; return [c && c.a, typeof c, alias[KEY], d, c.s ? 1 : 0, c.none == null] } }); show(go(h), /hunter2/.test(h))`,
    '1,object,2,3,0,true false',
  ],
  [
    'a value that two helpers pass on',
    `const OPTS = { n: 1 }; const a = () => myUse(OPTS), b = () => myUse(OPTS); show(go(stringified({ go: () => OPTS.n + a() + b() }), '', { myUse: (o) => o.n }))`,
    '3',
    { options: { globals: ['myUse'] } },
  ],
  [
    "a function's call method",
    `const utils = { f: (n) => n }; show(go(stringified({ go: () => utils.f.call(null, 1) })))`,
    '1',
  ],
  [
    'minified',
    `const STEP = 1; const h = stringified({ go(event) { const longName = event.k; /* note */ return longName + STEP }, get x() { return 1 } }); show(go(h), /longName|note/.test(h))`,
    '3 false',
    { options: { minify: true } },
  ],
  [
    'lowered, with its helpers',
    `const wait = async (n) => n; class A { n = 1 } const h = stringified({ dyn, other: async () => 1, async go(e) { const { k, ...rest } = { ...e }; return (await wait(k)) + (rest?.x ?? new A().n) } }); show(go(h), /async |\\.\\.\\.|\\?\\?/.test(h))`,
    '3 false',
    { options: { target: 'es2015' } },
  ],
  [
    'lowered and minified',
    `show(call(serialize(async () => { let s = 0; for await (const n of (async function* () { yield 2 })()) s += n; return s })))`,
    '2',
    { options: { target: 'es2016', minify: true } },
  ],
];

describe('function text survives a production build', { tags: ['slow'] }, () => {
  test.each(PROGRAMS)('%s', async (_, code, prints, { entry = 'main.js', files, options } = {}) => {
    const root = createProject({ ...files, [entry]: IMPORTS + HELPERS + code });
    const { file, warnings } = await bundle('esbuild', { root, entry, options, hostile: true });
    expect(warnings).toEqual([]);
    expect(await run(file)).toBe(prints);
  });
});

test('live functions are not visibly altered', async () => {
  const program = await compileProgram({
    code: `const dyn = process.pid > 0, k = 'c', base = { up: () => 1 };
      let later = () => {}; function named() {}
      const o = { __proto__: base, s() { return super.up() }, a() {}, b: () => {}, [k]() {}, named, later, get g() { return 1 }, ...{ dyn } };
      stringified(o);
      for (const [key, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(o))) console.log(key, (get ?? value).name, Reflect.ownKeys(Object(get ?? value)), String(get ?? value));
      console.log(o.s())`,
  });
  expect(program.sites).toMatchObject([{ outcome: 'pinned' }]);
  expect(await printedBy(program, 'compiled')).toBe(await printedBy(program, 'sources'));
});

test('a site prints the same script folded and pinned', async () => {
  const script = async (n) =>
    printedBy(
      await compileProgram({
        code: `const K = [1]; console.log(String(stringified({ n: ${n}, go() { return K[0] } })))`,
      }),
      'compiled',
    );
  expect(await script('Math.sign(process.pid)')).toBe(await script('1'));
});

test('the report lists what is carried', async () => {
  const { sites } = await compileProgram({
    code: 'const config = { theme: 1, token: 2 }, f = () => config.theme, a = stringified({}); stringified({ go: () => f() + a.n })',
  });
  expect(sites[1].carried.toSorted()).toEqual(['a', 'config.theme', 'f']);
});

describe('an outer name that cannot be carried gets a warning', () => {
  test.each([
    ["import { sep } from 'node:path';", 'sep', 'a Node built-in', all],
    ["import { sep } from 'some-package';", 'sep', "'some-package' was not found", all],
    ['const key = process.env.KEY;', 'key', 'reads the environment at main.js:1'],
    ['const K = 1;', 'K', '`carry` is false', { options: { carry: false } }],
  ])('%s', async (before, use, reason, more) => {
    const { warnings } = await compileProgram({
      code: `${before}\nstringified({ go: () => [${use}, ${use}] })`,
      ...more,
    });
    expect(warnings).toMatchObject([{ file: 'main.js', line: 2, column: 26, severity: 'warning' }]);
    expect(warnings[0].message).toMatch(new RegExp(`^\`${use.split('.')[0]}\`.*${reason}`));
    expect(warnings[0].frame).toContain('> 2 | stringified(');
  });

  test('in the module that uses it', async () => {
    const { warnings } = await compileProgram({
      code: "import { f } from './c.js'; serialize(() => f())",
      ...c('let n = Date.now();\nexport const f = () => n++'),
    });
    expect(warnings).toMatchObject([{ file: 'c.js', line: 2 }]);
  });
});

test.each([
  ['an outer this', 'class A { m() { return serialize(() => this.n) } }', '`this` does not reach the page'],
  ['import.meta', 'serialize(() => import.meta.url)', '`import.meta` does not reach the page'],
  ['JSX', 'serialize(() => <i />)', 'has JSX'],
  [
    'syntax that cannot be lowered',
    'serialize(() => 1n)',
    'could not be fully lowered',
    { options: { target: 'es2016' } },
  ],
])('%s gets a warning', async (_, code, message, more) => {
  const { warnings } = await compileProgram({ code, ...more });
  expect(warnings).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test.each([
  'export const f = (rows, n) => serialize(rows.filter((row) => row.n > n).map((row) => row.n + n))',
  'export const f = (n) => serialize({ toJSON: () => n, get a() { return n } })',
  'export const f = (n) => serialize({ n, f: () => n }, { ignoreFunction: true })',
  'export const f = (n) => { const o = { n, f: () => n }; return serialize(o.n) }',
])('a function that is not written gets no warning: %s', async (code) => {
  expect(await compileProgram({ code })).toMatchObject({ warnings: [], sites: [{ outcome: 'runtime' }] });
});
