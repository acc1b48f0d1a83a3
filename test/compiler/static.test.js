import { describe, expect, test } from 'vitest';
import { compileProgram, printedBy } from '../support/law.js';

/** Checks the law, and returns the last site of the entry file. */
async function lastSiteOf(code, more = {}) {
  const program = await compileProgram({ code, ...more });
  const expected = await printedBy(program, 'sources', more);
  expect(expected).not.toBe('');
  expect(await printedBy(program, 'compiled', more)).toBe(expected);
  expect(program.warnings).toEqual([]);
  return program.sites.at(-1);
}

/** `$(x)` prints the serialized value. */
const expand = (code) => code.replace(/\$\((.*)\)$/, 'console.log(serialize($1))');
const ts = { entry: 'main.ts' };
const isolated = { isolated: true };
const c = (code, files) => ({ files: { 'c.js': code, ...files } });
const LOGGED = 'const logged = (fn) => (process.pid ? fn : null);';
const UP = 'function () { return ++this.n }';
const SEVEN = '() => 7';
const OURS = "import { serialize } from 'unplugin-stringified';";

describe('folds', () => {
  test.each([
    [
      'operators and templates',
      "const n = 3; $([-n, n ** 2, `a${n}`, n > 2 ? 'y' : 'n', null ?? n, typeof n, void 0])",
    ],
    ['spread and computed keys', "const k = 'a', o = { x: [1] }; $({ ...o, [k + 1]: [...o.x, ...'hi'], o })"],
    ['destructuring', 'const { a: [x, ...r], b = 2, ...o } = { a: [1, 2], c: 3 }; $([x, r, b, o])'],
    ['let and var that are set once', 'let a = 1; var b = [2]; let u; $([a, b, u])'],
    [
      'constants of a function',
      'const a = 1; function f() { const b = [a]; { const a = 5; return serialize([a, b]) } } console.log(f(), f())',
    ],
    ['a constant declared below its function', 'function f() { return serialize(K) } const K = [1]; console.log(f())'],
    ['an exported function', 'export function f() { return serialize(K) } const K = 1; console.log(f())'],
    ['an earlier result', 'const s = serialize({ a: 1 }); $({ s })'],
    ['an earlier result that holds a function', 'const s = serialize(() => 1); $({ s })'],
    ['a function that serializes its argument', 'const twice = (x) => serialize(x) + serialize(x); $(twice([1]))'],
    ['collections', 'const m = new Map([[1, new Set([2])]]); $([m, m.get(1).has(2), [...m.keys()]])'],
    ['regular expressions', "const re = /a(b)/i; $([re, re.test('AB'), 'abab'.replace(/b/g, '-')])"],
    [
      'URLs',
      "const u = new URL('/a?b=1', 'https://x.test'); $([u, u.searchParams.get('b'), new URLSearchParams({ a: 'é &' })])",
    ],
    [
      'an edited URL',
      "$((() => { const u = new URL('https://x.test'); u.searchParams.set('q', 'a b'); u.hash = 'h'; return [u, `${u}`] })())",
    ],
    [
      'typed arrays',
      '$([Uint8Array.of(1, 2).map((n) => n * 2), new Float64Array(2), new DataView(new ArrayBuffer(2))])',
    ],
    ['JSON and Math', `$([JSON.parse('{"a":1}'), JSON.stringify([1]), Math.hypot(3, 4), 10n ** 20n])`],
    [
      'dates with a zone',
      "$([new Date(5), new Date('2020-01-02'), new Date('2020-01-02T03:04+02:00'), new Date('Thu, 28 Apr 2016 22:02:17 GMT').getUTCDay(), Date.UTC(2020, 1), new Date(NaN)])",
    ],
    ['errors', "$(new TypeError('x', { cause: 1 }))"],
    [
      'loops, recursion and local state',
      'const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)); function list(n) { const out = []; for (let i = 0; i < n; i++) out.push(fib(i)); return out } $(list(8))',
    ],
    ['generators', 'function* two() { yield 1; yield 2 } $([...two()])'],
    [
      'a function that reads a table',
      'const T = { a: { t: 1 } }; const get = (k) => T[k].t; console.log(get("a")); $([get("a"), T])',
    ],
    [
      'a value that is read elsewhere',
      'const o = { s: "x", l: [{ n: 1 }] }; console.log(o.s.toUpperCase(), o.l.map((x) => x.n), Object.keys(o), JSON.stringify(o), o); for (const { n } of o.l) n; $(o)',
    ],
    ['a copy that is sorted', 'const l = [2, 1]; const sorted = [...l].sort(); console.log(sorted); $(l)'],
    [
      'a local function that only reads',
      'const l = [[1]]; const size = (x) => x[0].length; console.log(size(l)); $(l)',
    ],
    ['a stable member beside one that escapes', 'const o = { a: [1], b: [] }; globalThis.sink = o.b; $(o.a)'],
    [
      'a member beside one from the environment',
      'const o = { a: 1, b: process.pid, get: (() => Date.now())() }; $(o.a)',
    ],
    [
      'a merge by a pure function',
      'const merge = (a, b) => Object.assign({}, a, b); const base = { x: { y: 1 } }; const all = merge(base, { z: 2 }); $(all)',
    ],
    ['pure getters and toJSON', 'const o = { n: 1, get m() { return this.n + 1 }, t: { toJSON: () => 5 } }; $(o)'],
    ['a cycle', '$((() => { const a = []; a.push(a); return a })())'],
    ['an untaken branch that is dynamic', 'const f = (on) => (on ? Date.now() : 0); $(f(false))'],
    ['beside a polyfill that it does not use', 'Array.prototype.last ??= () => 1; $([1])', isolated],
    ['destructured built-ins', 'const { max } = Math; $(max(1, 2))'],
    ['a list that is flattened elsewhere', "const l = ['a']; console.log(l.flat()); $(l)"],
    ['beside an eval that needs the import', 'console.log(serialize(1), eval("serialize(2)"))'],
    ['a constant that is frozen later', 'const l = [2, 1]; Object.freeze(l); $([l, [...l].sort()])'],
    [
      'the attributes of a constant',
      'const O = Object, o = { a: 1 }, l = [1]; $([O.getOwnPropertyDescriptors(o), O.getOwnPropertyDescriptors(l)])',
    ],
    ['for...in over a constant', 'const o = { a: 1 }; $((() => { for (const k in(o)) return k })())'],
    ['a global RegExp that is only read', "const re = /a/g; $('aa'.replace(re, 'b'))"],
    ['a function that holds a patch', `$(() => { Array.prototype.toJSON = ${SEVEN} })`],
    [
      'beside a patch that is only written',
      `function fill() { Object.prototype.toJSON = ${SEVEN} } const boot = { start: () => fill() }; serialize(boot.start); $([1])`,
    ],
    [
      'beside a patch in a handler that is only printed',
      `\`\${stringified({ go() { Array.prototype.toJSON = ${SEVEN} } })}\`; $([1])`,
    ],
    [
      'an imported polyfill',
      "import { fill } from './c.js'; $(fill)",
      c('export const fill = () => { Array.prototype.last ??= () => 1; return [].last() }'),
    ],
    [
      'beside ordinary uses of built-ins and prototypes',
      "import './c.js'; $([String(1), Number('2'), new Map(), Math.abs(1)])",
      c(`export const props = { a: String, b: [Number, Map] }, has = Object.prototype.hasOwnProperty, { abs } = Math;
        export class Table extends Map {} Table.prototype.toJSON = () => 1; [1].map(String).filter(Boolean);
        export const mix = (C) => { C.prototype.toString = () => '' }, base = Object.create(Error.prototype);
        export const isPlain = (o) => Object.getPrototypeOf(o) === Object.prototype; Date.prototype.toJSON ??= () => 1`),
    ],
    ['spread arguments', 'const args = [[1], 2]; $(...args)'],
    ['no semicolons in a function', 'const g = () => 1\nconst f = () => { let a = 2\ng()\nreturn a }\n$(f())'],
    ['a shorthand __proto__', 'const __proto__ = 1; const o = { __proto__ }; $([o, { __proto__ }])'],
    ['the names of functions', 'const f = () => 1; function g() {} $([f.name, g.name, { a() {} }.a.name])'],
    [
      'more declarations than are sent at first',
      `const n0 = 1; ${Array.from({ length: 120 }, (_, i) => `const n${i + 1} = n${i} + 1;`).join('')} $(n120)`,
    ],
    [
      'a constant alias of ours',
      "import * as ns from 'unplugin-stringified'; const { serialize: s } = ns, t = s; console.log(t(1))",
    ],
    ['enums', "enum E { A, B = A + 2, C = 'c' } const enum F { X = E.B * 2 } $([E.B, E[2], E.C, F.X, E])", ts],
    [
      'type syntax',
      'type T = typeof o; const o = { a: [1] } as const satisfies object; const f = <N,>(n?: N): N => n!; $([(o as T).a, f<number>(2), <any>3])',
      ts,
    ],
    [
      'overloads and declarations',
      'declare const x: 1; function f(a: 1): 1; function f(this: void, a: any) { return a } interface I {} $(f(1))',
      ts,
    ],
    [
      'an imported primitive',
      "import n, { m as k } from './c.js'; $([n, k])",
      c('export default 1 + 1; export const m = `x`'),
    ],
    [
      'an imported function',
      "import f from './c.js'; $(f(2))",
      c("import { K } from './d.js'; const T = [K]; export default function (n) { return n * T[0] }", {
        'd.js': 'export const K = 3',
      }),
    ],
    [
      'a namespace',
      "import * as all from './c.js'; $([all.d.K, all.K])",
      c("export * as d from './d.js'; export * from './d.js'", { 'd.js': 'export const K = 3' }),
    ],
    [
      'a deeply frozen import',
      "import { o } from './c.js'; $(o)",
      c(
        'const deep = (x) => { Object.values(x).forEach((y) => typeof y === "object" && !Object.isFrozen(y) && deep(y)); return Object.freeze(x) }; export const o = deep({ a: [{}] })',
      ),
    ],
    [
      'a frozen member of a shallowly frozen import',
      "import { o } from './c.js'; globalThis.sink = o.l; $(o.n)",
      c('export const o = Object.freeze({ n: 1, l: [] })'),
    ],
    [
      'only what is needed of a module',
      "import { n } from './c.js'; $(n)",
      c('export const t = Date.now(), n = 1; console.log("ran")'),
    ],
    ["another module's result", "import { s } from './c.js'; $([s])", c(`${OURS} export const s = serialize([1])`)],
    [
      'an import that TypeScript would drop',
      "import { n } from './c.js'; $(n)",
      { ...ts, ...c('console.log("ran"); export const n = 1') },
    ],
    [
      'promised JSON',
      `import d from './d.json'; console.log(/* @static */ serialize(d))`,
      { files: { 'd.json': '{"a":[1],"__proto__":2}' } },
    ],
    [
      'a promised enum',
      "import { E } from './e.js'; console.log(/* @static */ serialize(E))",
      { ...ts, files: { 'e.ts': 'export enum E { A }' } },
    ],
    [
      'a member of an imported enum',
      "import { E, F } from './e.js'; $([E.A, F.B])",
      { ...ts, files: { 'e.ts': 'export enum E { A = 4 } export const enum F { B = "b" }' } },
    ],
    [
      'pretty',
      "import pretty from 'unplugin-stringified/pretty'; console.log(pretty({ a: [1, 'x'], f() {} }, { indent: 1 }))",
    ],
    [
      'json',
      "import * as json from 'unplugin-stringified/json'; console.log(json.stringify({ m: new Map([[1, 2n]]) }, 1))",
    ],
    [
      's14e',
      "import { serialize as s } from 'unplugin-stringified/s14e'; console.log(s(['ab'.repeat(200), Uint8Array.of(1)], { compress: true }))",
    ],
    [
      'json whose type is registered later',
      "import { stringify } from 'unplugin-stringified/json'; import './c.js'; console.log(stringify((new Set([1]))))",
      {
        ...isolated,
        ...c(
          "import { fixedTypes } from 'unplugin-stringified/json'; fixedTypes.Set = { toJSON: (s) => s.size, fromJSON: (n) => n }",
        ),
      },
    ],
  ])('%s', async (_, code, more) => {
    const { outcome, reason } = await lastSiteOf(expand(code), more);
    expect({ outcome, reason }).toEqual({ outcome: 'folded' });
  });
});

test.each([
  "{ b: -0, 2: `t`, 1: [null, true, -1.5, 2n, /[</]/gi], b: '</script>', ['c']: {}, toJSON: 1 }",
  "[new Map([[1, new Set(['a'])]]), new Date(-1), new Date(1e20)], { space: 2, unsafe: true }",
  '{ __proto__: { a: 1 }, b: [1, , 2] }',
  "new Date('2020-01-01T00:00Z'), '\\t'",
  "{ ...o, n: o.n * 2 - -'3', s: `${o.l[0]}-${o['s'] + 1}`, l: [...o.l, o.l.length, undefined], z: 1 / -0 }",
  '[o, o.l, Object.freeze([o]), new Set(o.l)], { references: true }',
  '[f, { f, g() {}, 1: async () => {} }], { references: true }',
  '{ f, o }, { ignoreFunction: true }',
  '{ a: f, a: 1, t: { toJSON: f }, missing: o.none, text: `${o.l}` }',
])('plain data is written alike with and without the child process: %s', async (values) => {
  const code = `const o = { n: 1, s: 'x', l: [2, 3] }, f = () => 4;
    console.log(serialize(${values}) === serialize(...[${values}]), serialize(${values}))`;
  const program = await compileProgram({ code });
  expect(program.sites.map(({ outcome }) => outcome)).toEqual(['folded', 'folded', 'folded']);
  expect(await printedBy(program, 'compiled')).toBe(await printedBy(program, 'sources'));
});

test('constants that double in size are left to the child process and its limits', async () => {
  const constants = Array.from({ length: 40 }, (_, i) => `const s${i + 1} = [s${i}, s${i}];`).join('');
  const { sites } = await compileProgram({
    code: `const s0 = 1; ${constants} serialize(s40)`,
    options: { timeout: 300 },
  });
  expect(sites[0].outcome).toBe('runtime');
});

describe('a large table that many sites read', () => {
  const rows = Array.from({ length: 150 }, (_, i) => `r${i}: { id: ${i}, tag: TAG, get: () => TAG + ${i} }`);
  const table = (name) => `const ${name} = { ${rows} };`;

  test('gives each site its own answer, and none sees what another tried to write', { tags: ['slow'] }, async () => {
    const names = Array.from({ length: 12 }, (_, i) => `t${i}`);
    const reads = names.map(
      (name, i) => `console.log(serialize(${name}.r${i}.get()), serialize(Object.keys(${name}).length));`,
    );
    const code = `const TAG = 'x'; ${names.map(table).join('')} ${reads.join('')} ${reads.join('')}
      export const never = () => serialize([t0.r0].map((row) => Object.assign(row, { id: 9 })));`;
    const program = await compileProgram({ code });
    expect(await printedBy(program, 'compiled')).toBe(await printedBy(program, 'sources'));
    // The first table is in doubt for that write. There are more tables than the realm keeps.
    expect(program.sites.filter(({ outcome }) => outcome === 'folded')).toHaveLength(11 * 4);
  });
});

describe('stays', () => {
  test.each([
    ['assignment', 'const config = { a: 1 };\nconfig.a = 2; $(config)', 'config is mutated at main.js:2'],
    ['delete', 'const o = { a: 1 }; delete o?.a; $(o)', 'mutated'],
    ['destructuring assignment', 'const o = { a: 1 }; [o.a] = [2]; $(o)', 'mutated'],
    ['a loop target', 'const o = { a: 1 }; for (o.a of [2]); $(o)', 'mutated'],
    ['a nested alias', 'const o = { l: [] }; const { l } = o; l.push(1); $(o)', 'o is mutated'],
    ['a container', 'const l = []; const o = { a: [l] }; o.a[0].push(1); $(l)', 'l is mutated'],
    ['the content of a container', 'const l = []; const o = { l }; l.push(1); $(o)', 'l is mutated'],
    ['a spread', 'const o = { l: [] }; const copy = { ...o }; copy.l.push(1); $(o)', 'mutated'],
    ['a rest element', 'const l = [0, []]; const [, ...rest] = l; rest[0].push(1); $(l)', 'mutated'],
    ['a callback', 'const l = [{}]; l.forEach((x) => (x.a = 1)); $(l)', 'mutated'],
    ["a callback's third parameter", 'const l = [1]; l.some((x, i, all) => all.pop()); $(l)', 'mutated'],
    ['a mapped result', 'const l = [{}]; l.map((x) => x)[0].a = 1; $(l)', 'mutated'],
    ['a reduction', 'const l = [{}]; l.reduce((a) => a).a = 1; $(l)', 'l '],
    ['a Map entry', 'const m = new Map([[1, []]]); for (const [, l] of m) l.push(1); $(m)', 'mutated'],
    ['a Map made of it', 'const l = [[1, { a: { b: {} } }]]; new Map(l).get(1).a.b.c = 1; $(l)', 'escapes'],
    ['a parameter', 'const l = []; function add(to) { to.push(1) } add(l); $(l)', 'mutated'],
    ['arguments', 'const l = []; function add() { arguments[0].push(1) } add(l); $(l)', 'escapes'],
    ['a default value', 'const l = []; ((to = l) => to.push(1))(); $(l)', 'mutated'],
    ['a returned value', 'const l = []; const get = () => l; get().push(1); $(l)', 'mutated'],
    ['a later variable', 'const l = []; let x; x = l; x.push(1); $(l)', 'mutated'],
    ['a thrown value', 'const l = []; try { throw l } catch (e) { e.push(1) } $(l)', 'escapes'],
    ['a tagged template', 'const l = []; ((_, x) => x.push(1))`${l}`; $(l)', 'escapes'],
    ['a borrowed method', 'const l = []; [].push.call(l, 1); $(l)', 'escapes'],
    ['Object.assign', 'const o = {}; Object.assign(o, { a: 1 }); $(o)', 'mutated'],
    ['a JSON replacer', 'const o = {}; JSON.stringify(o, (_, v) => (v === o && (v.a = 1), v)); $(o)', 'escapes'],
    ['its own method', 'const o = { n: 0, up() { this.n++ } }; o.up(); $(o.n)', 'mutated'],
    ["a container's method", 'const l = []; ({ l, get() { this.l.push(1) } }).get(); $(l)', 'escapes'],
    ['a buffer', 'const b = new Uint8Array(1); new Uint8Array(b.buffer)[0] = 1; $(b)', 'escapes'],
    ['search parameters', "const u = new URL('https://x.test'); u.searchParams.set('a', 1); $(u)", 'mutated'],
    ['a date', 'const d = new Date(0); d.setTime(5); $(d)', 'mutated'],
    ['a handler', 'const l = []; stringified({ l, go() { this.l.push(1) } }).go(); $(l)', 'escapes'],
    ['an initialiser that is not needed', 'const l = [1]; const x = l.pop(); $(l)', 'mutated'],
    ['an initialiser that is needed', 'const l = [1, 2]; const x = l.pop(); $([x, l])', 'mutated'],
    [
      'a change that the call undoes',
      'const l = []; const x = l.push(1); const f = () => serialize([x, l.pop()]); console.log(f(), f())',
      'mutated',
    ],
    [
      'a shared result',
      'const l = []; const same = (x) => [x].flat(0)[0]; const m = same(l); m.push(1); $([l, m.length > 5])',
      'mutated',
    ],
    ['a decorator', 'const l = []; const d = (x) => () => {}; class A { @d(l.push(1)) m() {} } $(l)', 'mutated', ts],
    ['a type assertion', 'const o = { a: 1 } as const; (o as any).a = 2; $(o)', 'mutated', ts],
    [
      'a namespace',
      'namespace N { export let n = 1; export const f = () => serialize(n) } N.n = 2; console.log(N.f())',
      'namespace',
      ts,
    ],
    ['a merged enum', 'enum E { A } enum E { B = 1 } $(E)', 'reassigned', ts],
    [
      'JSX',
      'const React = { createElement: (_, p) => p.l.push(1) }; const l = []; <i l={l} />; $(l)',
      'escapes',
      { entry: 'main.jsx' },
    ],
    ['eval', 'const l = []; eval("l.push(1)"); $(l)', 'eval'],
    ['an export', 'export const l = []; $(l)', 'l is exported at main.js:1'],
    ['a mutable import', "import { l } from './c.js'; $(l)", 'l is exported at c.js:1', c('export const l = []')],
    ['a frozen Map', "import { m } from './c.js'; $(m)", 'exported', c('export const m = Object.freeze(new Map())')],
    [
      'what an imported function returns',
      "import { get } from './c.js'; get().push(1); $(get())",
      'escapes',
      c('const l = []; export const get = () => l'),
    ],
    [
      'a whole imported enum',
      "import { E } from './e.js'; $(E)",
      'exported',
      { ...ts, files: { 'e.ts': 'export enum E { A }' } },
    ],
    [
      'an imported enum that is written',
      "import { E } from './e.js'; (E as any).A = 5; $(E.A)",
      'E is mutated',
      { ...ts, files: { 'e.ts': 'export enum E { A }' } },
    ],
    [
      'a live binding',
      "import { n, up } from './c.js'; up(); $(n)",
      'n is reassigned at c.js:1',
      c('export let n = 0; export const up = () => n++'),
    ],
    [
      'a property of a function',
      "import { f } from './c.js'; import './set.js'; $(f.a)",
      'property of a function',
      c('export function f() {}', { 'set.js': "import { f } from './c.js'; f.a = 1" }),
    ],
    ['the keys of a function', 'function f() {} f.a = 1; $(Object.keys(f))', 'property of a function'],
    ['a package', "import { sep } from 'node:path'; $(sep)", 'Node built-in'],
    ['reassignment', 'let n = 1;\nn++; $(n)', 'n is reassigned at main.js:2'],
    [
      'a parameter as data',
      'const f = (user) => serialize(user); console.log(f(1))',
      'user is a parameter at main.js:1',
    ],
    ['a loop variable', 'for (const n of [1, 2]) $(n)', 'loop variable'],
    ['the dead zone', 'const f = () => serialize(n); f(); const n = 1', 'may not be initialised'],
    ['a hoisted call', 'console.log(f()); var n = 1; function f() { return serialize([n]) }', 'may not be initialised'],
    ['a var in a branch', 'if (process.pid < 0) { var n = 1 } $([n])', 'may not be initialised'],
    ['a var with no braces', 'if (process.pid < 0) var n = 1; $([n])', 'may not be initialised'],
    [
      'a skipped case',
      'switch (2) { case 1: const n = 1; case 2: console.log(serialize(n)) }',
      'may not be initialised',
    ],
    [
      'an import cycle',
      "import './c.js'; var n = 1; export function f() { return serialize([n]) }",
      'import cycle',
      c("import { f } from './main.js'; console.log(f())"),
    ],
    [
      'a cycle through a barrel',
      "import './all.js'",
      'import cycle',
      c('export var n = 1', {
        'all.js': "import './use.js'; export * from './c.js'",
        'use.js': `${OURS} import { n } from './all.js'; console.log(serialize([n]))`,
      }),
    ],
    [
      'a counter',
      'let n = 0; const next = () => ++n; const f = () => serialize(next()); console.log(f(), f())',
      'reassigned',
    ],
    [
      'a closure',
      'const next = ((n) => () => ++n)(0); const f = () => serialize(next()); console.log(f(), f())',
      'hidden state',
    ],
    [
      'an iterator',
      'const it = [1, 2].values(); const f = () => serialize(it.next()); console.log(f(), f())',
      'hidden state',
    ],
    [
      'a class',
      'class A { static #n = 0; static up() { return ++A.#n } } const f = () => serialize(A.up()); console.log(f(), f())',
      'hidden state',
    ],
    [
      'a global RegExp',
      "const re = /a/g; const f = () => serialize(re.test('a')); console.log(f(), f())",
      're is mutated',
    ],
    ['a global RegExp used elsewhere', "const re = /a/g; re.exec('a'); $(re.lastIndex)", 'mutated'],
    ['a getter', 'const o = { n: 0, get up() { return ++this.n } }; o.up; $(o.n)', 'mutated'],
    ['toJSON', "$({ toJSON() { console.log('called'); return 1 } })", 'console.log'],
    [
      'the clock, caught',
      '$((() => { try { return Date.now() > 0 } catch { return 0 } })())',
      'Date.now reads the clock',
    ],
    ['the clock, by another way', '$(new Date(0).constructor.now() > 0)', 'reads the clock'],
    [
      'the clock, behind finally',
      '$((() => { let t = 0; try { t = +new Date() } finally { return t > 0 } })())',
      'reads the clock',
    ],
    ['randomness', "const m = Math; $(m['ran' + 'dom']() < 1)", 'is random'],
    ['local time', 'const d = new Date(0);\n$(d.getHours())', 'getHours depends on the time zone at main.js:2'],
    ['text with no zone', "$(new Date('2020-01-01T00:00'))", 'time zone'],
    ['a date as text', '$(`${new Date(0)}`)', 'time zone'],
    [
      'pretty dates',
      "import { pretty } from 'unplugin-stringified/pretty'; console.log(pretty([new Date(0)]))",
      'time zone',
    ],
    ['the locale', "$(['b', 'a'].sort((a, b) => a.localeCompare(b)))", 'locale'],
    ['a host global in a function', 'const has = () => typeof window; $(has())', 'window is only known at run time'],
    ['a newer built-in', '$(typeof Object.groupBy)', 'Object.groupBy'],
    ['code generation', "$((() => {}).constructor('return typeof process')())", 'throws'],
    [
      "the host's Function",
      "$(new URL('https://x.test').searchParams.getAll('a').constructor.constructor('return typeof process')())",
      'throws',
    ],
    ['a stack trace', "$(new Error('x').stack.length > 0)", 'stack'],
    ["a function's text", '$(String(() => 1).length)', "function's text"],
    ['the last match', "/(a)/.test('a'); const R = RegExp; $(R.$1)", 'last match'],
    ['frozenness', 'const o = {}; Object.freeze(o); $(Object.isFrozen(o))', 'frozen'],
    ['an async function', "const f = async () => console.log('ran'); $(typeof f())", 'async'],
    ['import.meta', '$(typeof import.meta.url)', 'import.meta'],
    ['this', 'function f() { return serialize(this) } console.log(f.call(1))', '`this`'],
    ['a throw', '$(null.a)', 'throws'],
    ['a patched built-in', 'Math.abs = () => 7; $(Math.abs(1))', 'the built-in Math is changed at main.js:1', isolated],
    [
      'a patched prototype',
      'const { prototype } = Array; prototype.toJSON = () => 7; $([1])',
      'the built-in Array',
      isolated,
    ],
    ['a polyfill', "import './c.js'; $([1].at(0))", 'c.js:1', { ...isolated, ...c('Array.prototype.at = () => 7') }],
    [
      'a caught write to a built-in',
      'console.log(serialize((() => { try { [].__proto__.x = 1 } catch {} return 1 })()), [].x)',
      'catches',
      isolated,
    ],
    [
      'a patch further down',
      "import { n } from './c.js'; $([n, Math.abs(1)])",
      'd.js:1',
      {
        ...isolated,
        ...c("import './d.js'; export const n = 1", {
          'd.js': "Object.defineProperty(Math, 'abs', { value: () => 7 })",
        }),
      },
    ],
    ['a replaced global', 'globalThis.Number = () => 7; $(Number(1))', 'the built-in Number', isolated],
    [
      "a function's property, read in a callback",
      "import { tag } from './c.js'; function f() {} tag(f); $([f].map(({ title }) => title))",
      'property of a function',
      c("export const tag = (f) => (f.title = 'x')"),
    ],
    [
      'a counter on a function',
      'const api = Object.assign(() => 1, { n: 0 }); const up = (f) => ++f.n; const g = () => serialize(up(api)); console.log(g(), g())',
      'mutated',
    ],
    [
      'a parameter property',
      'const d = { n: 1 }; class C { constructor(private o = d) {} up() { this.o.n++ } } new C().up(); $(d)',
      'escapes',
      ts,
    ],
    [
      'a merged namespace',
      'const x = 1; namespace N { export const x = 2 } namespace N { export const y = 1; const z = x; serialize(z) } console.log(1)',
      'another part',
      ts,
    ],
    ['a static member of URL', 'const { canParse } = URL; $(typeof canParse)', 'URL'],
    [
      'a namespace as this',
      "import * as ns from './c.js'; $(ns.f())",
      'namespace',
      c('export const n = 3; export function f() { return this?.n }'),
    ],
    ['instanceof', 'const o = { n: 1 }, K = { [Symbol.hasInstance]: (x) => x.n++ }; o instanceof K; $(o)', 'escapes'],
    [
      'a hidden property',
      "const o = { n: 1 }; console.log(serialize(Object.defineProperty(o, 'n', { enumerable: false })), o)",
      'mutated',
    ],
    [
      'a walk down a tree',
      'function f(n) { while (n.a) n = n.k < 0 ? n.a : n.k > 0 ? n.b : n.k ? n.c : n.d; return serialize(n) } console.log(f({}))',
      'reassigned',
    ],
    [
      'a chain too long to follow',
      `const a0 = []; ${Array.from({ length: 5000 }, (_, i) => `const a${i + 1} = a${i};`).join('')} a5000.push(1); $(a0)`,
      'main.js',
    ],
    [
      'a global RegExp that is passed on',
      'const re = /a/g; ({ match: (x) => (x.lastIndex = 1) }).match(re); $(re.lastIndex)',
      'escapes',
    ],
    [
      'what another module adds to an enum',
      "import { E } from './e.js'; import './c.js'; $((E as any).B)",
      'exported',
      { ...ts, ...c("import { E } from './e.js'; E.B = 1", { 'e.ts': 'export enum E { A }' }) },
    ],
    [
      'a member that could not be evaluated',
      `${LOGGED} const o = { n: 0, up: logged(${UP}) }; for (const k of ['up']) o[k](); $(o.n)`,
      'method call',
    ],
    [
      'such a member, named like a reader',
      `${LOGGED} const o = { n: 0, has: logged(${UP}) }; o.has(); $(o.n)`,
      'method call',
    ],
    [
      'such a member, called by a sibling',
      `${LOGGED} const o = { n: 0, get: logged(${UP}), go() { this.get() } }; o.go(); $(o.n)`,
      'method call',
    ],
    [
      'such a member, called unasked',
      `${LOGGED} const o = { n: 0, valueOf: logged(${UP}) }; +o; $(o.n)`,
      'hidden state',
    ],
    [
      'a borrowed method under another name',
      'const o = { length: 0, join: [].push }; o.join(1); $(o.length)',
      'method call',
    ],
    [
      'an inherited method under any name',
      "const o = { n: 0 }; for (const k of ['valueOf']) o[k]().n++; $(o.n)",
      'method call',
    ],
    [
      'an iterator beside it',
      'const l = []; function* it() { this.l.push(1) } [...{ l, [Symbol.iterator]: it }]; $(l)',
      'escapes',
    ],
    ...[
      ['{ ...f }', 'f.a = 1'],
      ['Object.assign({}, f)', 'f.a = 1'],
      ['(({ ...rest }) => rest)(f)', 'f.a = 1'],
      ['(() => { for (const k in f) return k })() ?? 0', 'f.a = 1'],
      ['Reflect.ownKeys(f).length', 'f.a = 1'],
      ["f.hasOwnProperty('a')", 'f.a = 1'],
      ["f[Symbol.for('a')] ?? 0", "f[Symbol.for('a')] = 1"],
      ['f.prototype.a ?? 0', 'f.prototype.a = 1'],
      ['((F) => new F().a ?? 0)(f)', 'f.prototype.a = 1'],
      ['[] instanceof f', 'f.prototype = Array.prototype'],
      ['f.name', "Object.defineProperty(f, 'name', { value: 'g' })", 'exported'],
      ['Object.getPrototypeOf(f) === Array', 'Object.setPrototypeOf(f, Array)', 'exported'],
    ].map(([read, write, reason = 'property of a function']) => [
      `${read} after ${write}`,
      `import { f } from './c.js'; import './set.js'; $(${read})`,
      reason,
      c('export function f() {}', { 'set.js': `import { f } from './c.js'; ${write}` }),
    ]),
    [
      'the prototype of a frozen function',
      "import { F } from './c.js'; globalThis.sink = F; sink.prototype.a = 1; $(F.prototype.a)",
      'hidden state',
      c('export const F = Object.freeze(function () {})'),
    ],
    ['a sort of what is frozen later', 'const l = [1, 2]; Object.freeze(l); $(l.sort())', 'l is mutated'],
    [
      'the same value, written to what is frozen later',
      'const o = { a: 1 }; Object.freeze(o); $(o.a = 1)',
      'o is mutated',
    ],
    [
      'a write that is undone, to what is frozen later',
      'const l = []; Object.freeze(l); $([l.push(1), l.pop()])',
      'l is mutated',
    ],
    [
      'a global RegExp that is frozen later',
      "const re = /a/g; Object.freeze(re); $('a'.replace(re, ''))",
      're is frozen',
    ],
    ['freezing in the call', 'const o = {}; console.log(serialize(Object.freeze(o)), Object.isFrozen(o))', 'writes to'],
    ['a Map that the call changes', 'const m = new Map(); console.log(serialize(m.set(1, 2)), m.size)', 'm is mutated'],
    [
      'a buffer that the call changes',
      'const b = new Uint8Array(1); console.log(serialize(++b[0]), b[0])',
      'b is mutated',
    ],
    [
      'for...in over a URL',
      "$((() => { const keys = []; for (const k in new URL('https://x.test')) keys.push(k); return keys })())",
      'members of a URL',
    ],
    ...[
      `for (const C of [Set, Map]) C.prototype.toJSON = ${SEVEN}`,
      `[Set].forEach((C) => Object.defineProperty(C.prototype, 'toJSON', { value: ${SEVEN} }))`,
      `function add({ prototype }) { Object.assign(prototype, { toJSON: ${SEVEN} }) } add(Set)`,
      `const g = globalThis; g.Set.prototype.toJSON = ${SEVEN}`,
      `for (const name of ['Set']) globalThis[name].prototype.toJSON = ${SEVEN}`,
      `Object.getPrototypeOf(new Set()).toJSON = ${SEVEN}`,
      `const proto = Object.getPrototypeOf(new Set()); proto.toJSON = ${SEVEN}`,
      `new Set().constructor.prototype.toJSON = ${SEVEN}`,
      `let p; p = Set.prototype; p['to' + 'JSON'] = ${SEVEN}`,
      `Set.prototype.__defineGetter__('toJSON', () => ${SEVEN})`,
      `const J = JSON; J.stringify = () => '7'`,
      `Object.defineProperty(globalThis, 'Set', { value: Array })`,
      `import { give } from './d.js'; give(Set.prototype)`,
      `import { extend } from './d.js'; extend(Set)`,
    ].map((patch) => [
      patch,
      "import './c.js'; $(JSON.stringify(new Set([1])))",
      'built-in',
      {
        ...isolated,
        ...c(patch, { 'd.js': `export const give = (p) => (p.toJSON = ${SEVEN}), extend = (C) => give(C.prototype)` }),
      },
    ]),
    ...[
      [
        'a template with a line that looks like a comment',
        "const headers = `\n/*\n  a: b\n`; import './d.js'; /* end */",
      ],
      ['a comment with backticks', "/**\n * `a\n */ import './d.js'; /** end */"],
      ['a string that ends like an import', 'export const side="from";import"./d.js"'],
      ['a top-level await', "async function f() {}\nif (![].toJSON) {\n  await import('./d.js');\n}"],
      ['an import named type', "import type from './d.js'"],
    ].map(([what, code]) => [
      `a patch behind ${what}`,
      "import './c.js'; $([1])",
      'Array is changed at d.js:1',
      { ...isolated, ...c(code, { 'd.js': `Array.prototype.toJSON = ${SEVEN}; export default 1` }) },
    ]),
    [
      'a built-in that another module patches as a parameter',
      "import { extend } from './c.js'; extend(Array); $([1])",
      'Array is changed at c.js:1',
      { ...isolated, ...c(`export function extend(C) { C.prototype.toJSON = ${SEVEN} }`) },
    ],
    ...[
      'const M = globalThis.FastMath ? globalThis.FastMath : Math; M.round = () => 42',
      'const tools = { M: Math }; tools.M.round = () => 42',
      "const url = 'http://a'; [Math.round] = [() => 42] // it's",
    ].map((patch) => [patch, "import './c.js'; $(Math.round(1.2))", 'Math is changed', { ...isolated, ...c(patch) }]),
    [
      'a deleted method',
      "import './c.js'; $(typeof [].at)",
      'built-in Array',
      { ...isolated, ...c('delete Array.prototype.at') },
    ],
    [
      'a polyfill that is both written and called',
      `const fill = () => { Array.prototype.toJSON = ${SEVEN} }; serialize(fill); fill(); $([1])`,
      'built-in Array',
      isolated,
    ],
    [
      'a polyfill in a handler that is called',
      `stringified({ go() { Array.prototype.toJSON = ${SEVEN} } }).go(); $([1])`,
      'built-in Array',
      isolated,
    ],
    [
      'a polyfill that a getter calls',
      `serialize({ fill() { Array.prototype.toJSON = ${SEVEN} }, get a() { return this.fill() } }); $([1])`,
      'built-in Array',
      isolated,
    ],
    ['an alias of ours, above its declaration', 'console.log(s(1)); const s = serialize', 's may not be initialised'],
    ['the same with a function', 'console.log(s(() => 1)); const s = serialize', 's may not be initialised'],
    ['the same with a handler', 'console.log(typeof h({})); const h = stringified', 'h may not be initialised'],
    [
      'the same in a helper',
      'const f = () => s(1); console.log(serialize(f())); const s = serialize',
      's may not be initialised',
    ],
    ['a comment', 'console.log(/* @runtime */ serialize(1))', '@runtime'],
  ])('%s', async (_, code, reason, more) => {
    const site = await lastSiteOf(expand(code), more);
    expect(site.outcome).not.toBe('folded');
    expect(site.reason).toContain(reason);
    expect(site.reason).toMatch(/\.[jt]sx?:\d/);
  });
});
