import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { Module } from '../../src/compiler/parse/module.ts';
import { syntaxOf } from '../../src/compiler/parse/syntax.ts';
import { compileProgram, printedBy } from '../support/law.js';
import { createProject, PACKAGE_ROOT, writeFiles } from '../support/project.js';

const IMPORT = "import { serialize } from 'unplugin-stringified';\n";

describe('syntax', () => {
  test.each([
    ['a.tsx', 'const f = <T extends object>(x: T) => x, g = <T = unknown,>(x: T) => <i>{x}</i>;'],
    ['a.tsx', 'interface F { <T>(x: T): T; m<const T>(): void } class A { m<const T>() {} }'],
    ['a.ts', 'abstract class A<in out T> { abstract accessor a: T; m(this) {} } enum E { "a-b", [`c`] }'],
    ['a.ts', 'export as namespace N; declare module "m"; module M.N { export const a = 1 }'],
    ['a.js', 'class A { accessor x = 1; static accessor #y }'],
    ['a.js', 'import defer * as later from "./later.js";'],
    ['a.js', 'const n: number = 1;'],
    ['a.ts', 'if (gone) return;'],
    ['a.ts', '/* é😀 */ const s = "\\ud800😀", big = 1n, r = /😀/v;'],
  ])('%s: %s', async (id, source) => {
    const { code, warnings } = await transform(`${IMPORT}${source}\nserialize([1]);`, id);
    expect(warnings).toEqual([]);
    expect(code).toContain(source);
    expect(code).toContain('"[1]"');
  });

  test('a syntax error is placed', async () => {
    const { warnings } = await transform(`${IMPORT}const s: '😀' = ;`, 'a.ts');
    expect(warnings).toMatchObject([{ line: 2, column: 17, message: expect.stringContaining('could not be parsed') }]);
  });

  test.each(['zod', '@tanstack'])(
    'every source file that %s ships',
    { tags: ['slow'], timeout: 240_000 },
    async (name) => {
      const folder = join(PACKAGE_ROOT, 'node_modules', name);
      const files = readdirSync(folder, { recursive: true }).filter((file) => /(?<!\.d)\.tsx?$/.test(file));
      expect(files.length).toBeGreaterThan(50);
      for (const file of files) {
        const text = readFileSync(join(folder, file), 'utf8');
        const source = `${text}\nimport { serialize as $s } from 'unplugin-stringified';\nconst $k = 1; $s([$k]);`;
        const { sites, warnings } = await transform(source, file.replaceAll('node_modules', 'nested'));
        expect({ file, sites: sites.length, warnings }).toEqual({ file, sites: 1, warnings: [] });
      }
    },
  );

  test('the names that `declare` gives', () => {
    const source = `declare const a: 1, { b }: B; export declare function c(): void; declare class D { field: 1 }
      declare namespace E.F { const inner: 1 } declare enum G {} declare module 'm' { const other: 1 }
      declare global { var h: 1; function i(): void; interface Window { j: 1 } interface Array<T> { last: T } }
      declare type T = 1; class K { declare member: 1 }`;
    expect([...new Module('a.ts', syntaxOf('/a.ts', source)).ambientNames].join(' ')).toBe('a b c D E G h i j');
  });
});

describe('enums and namespaces', () => {
  const compile = (code) => compileProgram({ code, entry: 'main.ts', files: { 'o.ts': `export enum O { X = 'x' }` } });

  test.each([
    [`enum O { X = 'x' } enum E { A = O.X }`, 'Object.keys(E)', '["A"]'],
    [
      "enum O { X = 'x' } enum P { Y = `${O.X}y` } enum E { A = P['Y'] + O.X, B = A, C = E.B }",
      'E',
      '{"A":"xyx","B":"xyx","C":"xyx"}',
    ],
    [`enum O { X = 3 } enum E { A = O.X, B }`, 'E', '{"3":"A","4":"B","A":3,"B":4}'],
    [`const enum O { X = 'x' } function f() { enum E { A = O.X } return E }`, 'f()', '{"A":"x"}'],
    [`const K = 2; enum E { A = 1 << K, B = A + 1 }`, 'E', '{"4":"A","5":"B","A":4,"B":5}'],
    [`import { O } from './o.js'; const K = 'k'; enum E { A = K, B = O.X }`, '[E.A, E.B]', '["k","x"]'],
  ])('%s: %s folds', async (code, value, text) => {
    const program = await compile(`${code}; console.log(serialize(${value}))`);
    expect(program.sites).toMatchObject([{ outcome: 'folded' }]);
    expect([await printedBy(program, 'compiled'), await printedBy(program, 'sources')]).toEqual([text, text]);
  });

  test.each([
    [`const K = 'x'; enum E { A = K } serialize(E)`, 'differ on the enum member E.A'],
    [`const K = 'x'; enum E { A = K } serialize(E.x)`, 'differ on the enum member E.A'],
    [`import { O } from './o.js'; enum E { A = O.X } serialize(Object.keys(E))`, 'differ on the enum member E.A'],
    [`enum E { A = 'x' as any } serialize(E)`, 'differ on the enum member E.A'],
    [`const K = 3; enum E { A = K, B } serialize(E.B)`, 'differ on the enum member E.B'],
    [`const K = 'x'; serialize((() => { enum E { A = K } return E })())`, 'differ on the enum member E.A'],
    [`const A = 9; serialize((() => { enum E { A = 1 } enum E { B = A * 2 } return E.B })())`, 'another part'],
    [`const A = 9; declare enum E { A = 1 } enum E { B = A * 2 } serialize(E.B)`, 'another part'],
    [`namespace N { export const Math = { PI: 3 } } namespace N { serialize(Math.PI) }`, 'another part'],
    [`namespace N { export class Set {} } namespace N { serialize(new Set([1])) }`, 'another part'],
    [
      `const x = 1; namespace A.B { export const x = 2 } namespace A { export namespace B { serialize(x) } }`,
      'another part',
    ],
    [`const x = 1; declare namespace N { const x: 2 } namespace N { serialize(x) }`, 'another part'],
    [`const B = 1; namespace A.B { serialize(B) }`, 'another part'],
    [`const D = { A: 5 }; namespace N { declare const enum D { A = 1 } serialize(D.A) }`, 'declare const enum'],
    [`declare const enum Math { PI = 3 } serialize(Math.PI)`, 'declare const enum'],
    [`enum E { A } enum E { B = 1 } serialize(E)`, 'reassigned'],
    [`function f() { return 1 } namespace f { export const a = 2 } serialize(f.a)`, 'reassigned'],
  ])('%s is left to the bundler', async (code, reason) => {
    const { sites } = await compile(code);
    expect(sites).toMatchObject([
      { outcome: expect.not.stringMatching('folded'), reason: expect.stringContaining(reason) },
    ]);
  });
});

describe('class fields follow the tsconfig', () => {
  const BODY = `class Base { kind = 'base' } class Item extends Base { kind; } return String(new Item().kind);`;
  const SOURCE = `${IMPORT}import { probe } from './probe.ts';
    export const folded = serialize(probe()), text = serialize(() => { ${BODY} }), carried = serialize(() => probe());`;
  const config = (compilerOptions, more) => JSON.stringify({ compilerOptions, ...more });

  async function compileIn(root) {
    const { code, sites, dependencies } = await transform(SOURCE, 'src/main.ts', {}, { root });
    expect(sites.map(({ outcome }) => outcome)).toEqual(['folded', 'folded', 'folded']);
    const exports = {};
    runInNewContext(ts.transpile(code, { module: 'commonjs' }), { exports, require: () => ({}) });
    const results = [exports.folded, `(${exports.text})()`, `(${exports.carried})()`].map((js) => runInNewContext(js));
    return {
      results,
      configs: dependencies.filter((file) => /(?<!package)\.json$/.test(file)).map((file) => relative(root, file)),
    };
  }
  const projectWith = (files) => createProject({ 'src/probe.ts': `export function probe() { ${BODY} }`, ...files });

  test.each([
    ['none', {}, 'undefined'],
    ['an old target', { 'tsconfig.json': config({ target: 'ES2020' }) }, 'base'],
    ['a new target', { 'tsconfig.json': config({ target: 'ES2022' }) }, 'undefined'],
    ['the setting, on', { 'tsconfig.json': config({ target: 'ES5', useDefineForClassFields: true }) }, 'undefined'],
    ['the setting, off', { 'tsconfig.json': `// note\n${config({ useDefineForClassFields: false })}` }, 'base'],
    ['extends', { 'tsconfig.json': config({}, { extends: './base' }), 'base.json': config({ target: 'es6' }) }, 'base'],
    [
      'references',
      {
        'tsconfig.json': config({}, { files: [], references: [{ path: './tools' }, { path: './app.json' }] }),
        'tools/tsconfig.json': config({ target: 'esnext' }),
        'app.json': config({ target: 'es2021' }, { include: ['src'] }),
      },
      'base',
    ],
  ])('%s', async (_, files, kind) => {
    const { results, configs } = await compileIn(projectWith(files));
    expect(results).toEqual([kind, kind, kind]);
    expect(configs.sort()).toEqual(Object.keys(files).sort());
  });

  test('an edit of an extended file takes effect', async () => {
    const root = projectWith({ 'tsconfig.json': config({}, { extends: './base.json' }), 'base.json': config({}) });
    expect((await compileIn(root)).results[0]).toBe('undefined');
    writeFiles(root, { 'base.json': config({ target: 'es2017' }) });
    expect((await compileIn(root)).results[0]).toBe('base');
  });

  test('JavaScript is not affected', async () => {
    const root = createProject({ 'tsconfig.json': config({ target: 'es2017', allowJs: true }) });
    const { code } = await transform(`${IMPORT}serialize((() => { ${BODY} })())`, 'main.jsx', {}, { root });
    expect(code).toContain('undefined');
  });
});
