import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import stringified from 'unplugin-stringified/vite';
import { describe, expect, test } from 'vitest';
import * as reasons from '../../src/compiler/messages/reasons.ts';
import { compileProgram, IMPORTS, printedBy } from '../support/law.js';
import { createProject, PACKAGE_ROOT } from '../support/project.js';

const AT = 'main.js:1';
const PROMISED = (code) => code.replace(/serialize\((?!.*serialize\()/, '/* @static */ $&');
const replacing = (from, to) => (code) => code.replace(from, to);
const withFile = (text) => ({ files: { 'c.js': text } });

/** A reason, a program that gives it, and the edit that its advice describes. `$(x)` prints the serialized value. */
const CASES = [
  [reasons.markedRuntime(AT), 'console.log(/* @runtime */ serialize(1))', replacing('/* @runtime */', '')],
  [reasons.readsMarkedCall(AT), 'const s = /* @runtime */ serialize(1); $(s)', replacing('/* @runtime */', '')],
  [
    reasons.mutated('l', AT),
    'const l = []; l.push(1); $(l)',
    replacing(/const l.*?\(1\);/, 'function make() { $& return l } const l = make();'),
  ],
  [reasons.escapes('m', AT), 'const m = new Map([[1, 2]]); globalThis.sink = m; $(m)', PROMISED],
  [reasons.escapes('o', AT), 'const o = Object.freeze({ l: [1] }); globalThis.sink = o; $(o)', PROMISED],
  [reasons.methodMayMutate('re', AT), "const re = /a/g; re.test('b'); $('aa'.replace(re, 'b'))", PROMISED],
  [reasons.escapesToEval('l', AT), 'const l = [1]; eval("0"); $(l)', PROMISED],
  [
    reasons.exported('re', 'c.js:1'),
    "import { re } from './c.js'; $('aa'.replace(re, 'b'))",
    PROMISED,
    withFile('export const re = /a/g'),
  ],
  [
    reasons.reassigned('n', AT),
    'let n = 1; n = n + 1; $(n)',
    () => 'const first = 1, n = first + 1; console.log(serialize(n))',
  ],
  [reasons.reassignableByEval('n', AT), 'let n = 1; eval("0"); $(n)', replacing('let', 'const')],
  [
    reasons.uninitialised('n', AT),
    'const l = [() => serialize(n)].map((f) => f); const n = 1; console.log(l[0]())',
    (code) => `const n = 1; ${code.replace('const n = 1;', '')}`,
  ],
  [
    reasons.inImportCycle('n', AT),
    "import { n } from './c.js'; $(n)",
    (code) => code,
    withFile("import './main.js'; export const n = 1"),
    withFile('export const n = 1'),
  ],
  [
    reasons.holdsHiddenState('add', AT),
    'const add = ((k) => (n) => n + k)(1); $(add(2))',
    replacing(/const add.*?;/, 'const k = 1, add = (n) => n + k;'),
  ],
  [
    reasons.makesInstance('P', AT),
    'class P { x = 1 } $(new P())',
    () => 'const point = () => ({ x: 1 }); console.log(serialize(point()))',
  ],
  [
    reasons.readsFunctionProperty('size', AT),
    'function f() {} f.size = 1; $(f.size)',
    () => 'const size = 1; console.log(serialize(size))',
  ],
  [
    reasons.dependsOnTimeZone('Date', AT),
    '$(new Date(2020, 0, 15).getUTCMonth())',
    replacing('2020, 0, 15', 'Date.UTC($&)'),
  ],
  [
    reasons.isWholeNamespace('all', AT),
    "import * as all from './c.js'; $({ ...all })",
    () => "import { n } from './c.js'; console.log(serialize({ n }))",
    withFile('export const n = 1'),
  ],
  [
    reasons.catchesError(AT),
    'const f = (o) => { try { return o.n } catch { return 0 } }; $(f(null))',
    replacing(/\{ try.*\} \}/, '(o ? o.n : 0)'),
  ],
  [
    reasons.fillsUnknownSize('the argument', AT),
    '$(new Uint8Array([1].values()))',
    replacing('[1].values()', '[...$&]'),
  ],
  [
    reasons.handlerIsLive(AT),
    "export const h = stringified({ n: 1 }, { name: 'h', live: true }); console.log(`${h}`)",
    replacing(', live: true', ''),
  ],
  [
    reasons.overLimit(AT, 'maxInlineBytes', 10),
    "$('x'.repeat(99))",
    (code) => code,
    { options: { maxInlineBytes: 10 } },
    { options: { maxInlineBytes: 100 } },
  ],
].map(([reason, code, ...rest]) => [reason, code.replace(/\$\((.*)\)$/, 'console.log(serialize($1))'), ...rest]);

describe('following the advice makes the call fold', () => {
  test.each(CASES.map((row) => [row[0].text, ...row]))('%s', async (_, reason, code, edit, more, moreAfter = more) => {
    expect(reason.advice).toMatch(/^[A-Z].*\.$/);
    const before = await compileProgram({ code, ...more });
    expect(before.sites.at(-1).reason).toBe(reason.text);
    const after = await compileProgram({ code: edit(code), ...moreAfter });
    expect(after.sites.at(-1).outcome).toBe('folded');
    expect(await printedBy(after, 'compiled')).toBe(await printedBy(before, 'sources'));
  });

  test('under a test runner', async () => {
    const siteOf = async (code) => {
      const root = createProject({ 'main.js': IMPORTS + code, 'c.js': 'export const n = 1' });
      let sites;
      const plugins = [{ name: 'vitest' }, stringified({ report: (all) => (sites = all) })];
      await build({ root, configFile: false, logLevel: 'silent', plugins, build: { ssr: 'main.js', write: false } });
      return sites[0];
    };
    const code = "import { n } from './c.js'; console.log(serialize(n))";
    expect((await siteOf(code)).reason).toBe(reasons.mayBeMocked('c.js', AT).text);
    expect((await siteOf(PROMISED(code))).outcome).toBe('folded');
  });
});

test('freezing each literal, which the docs offer for plain data, makes an export fold', async () => {
  const files = { 'c.js': 'export const o = Object.freeze({ l: Object.freeze([1]) })' };
  const { sites } = await compileProgram({ code: "import { o } from './c.js'; serialize(o)", files });
  expect(sites[0].outcome).toBe('folded');
});

test('a call that is marked @static fails with the reason and its advice', async () => {
  const { text, advice } = reasons.mutated('l', AT);
  const program = compileProgram({ code: 'const l = []; l.push(1); /* @static */ serialize(l)' });
  await expect(program).rejects.toThrow(`${text}. ${advice}`);
});

const all = Object.values(reasons)
  .filter((make) => make !== reasons.isSetback)
  .flatMap((make) => ['builtin', 'package', 'asset'].map((third) => make('a', 'b', third, 'd')));
const kindsOf = (some) => [...new Set(some.map(({ kind }) => kind))].sort();

test('each kind has a heading in the docs, and each heading a kind', () => {
  const docs = readFileSync(join(PACKAGE_ROOT, 'docs/folding.md'), 'utf8');
  expect(Array.from(docs.matchAll(/^### `(.*)`$/gm), ([, kind]) => kind).sort()).toEqual(kindsOf(all));
});

test('each kind that has advice is followed by a test', () => {
  // child-start.test.js lets the process start again, and sees the next call fold.
  const followed = kindsOf([...CASES.map(([reason]) => reason), { kind: 'mockable' }, { kind: 'crashed' }]);
  expect(followed).toEqual(kindsOf(all.filter(({ advice }) => advice)));
});
