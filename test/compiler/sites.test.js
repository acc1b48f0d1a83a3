import { join } from 'node:path';
import { cspSources } from 'unplugin-stringified/csp';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { compileProgram, IMPORTS, printedBy } from '../support/law.js';
import { createProject } from '../support/project.js';

const outcomesOf = async (code, id = 'a.js', options) =>
  (await transform(code, id, options))?.sites.map(({ outcome }) => outcome);

describe('sites are found by binding', () => {
  test.each([
    ["import s from 'unplugin-stringified/serialize'; s(1); s?.(2); (s)(3)", 3],
    ["import { default as s } from 'unplugin-stringified/serialize'; s(1)", 1],
    ["import * as u from 'unplugin-stringified'; u['serialize'](1); u.other(1)", 1],
    ["import json from 'unplugin-stringified/json'; json.stringify(1); json.parse('1')", 1],
    ["serialize(1); import { serialize } from 'unplugin-stringified'", 1],
    [
      "import { serialize } from 'unplugin-stringified'; { const serialize = String; serialize(1) } x.serialize(1)",
      undefined,
    ],
    ["import { serialize } from 'other'; import { stringified } from 'unplugin-stringified'; serialize(1)", undefined],
    ["import { serialize } from 'unplugin-stringified-other'; serialize(1)", undefined],
    ["import serialize from 'serialize-javascript'; serialize(1)", undefined],
    ["const { serialize } = require('unplugin-stringified'); with (serialize(1)) {}", undefined],
    ['this is not JavaScript, and is never parsed', undefined],
  ])('%s', async (code, count) => {
    expect(await outcomesOf(code)).toEqual(count && Array(count).fill('folded'));
  });

  test('and among the replaced packages on request', async () => {
    const { code, sites } = await transform("import s from 'serialize-javascript'; s(1); s(x)", 'a.js', {
      replace: true,
    });
    expect(sites.map(({ outcome }) => outcome)).toEqual(['folded', 'runtime']);
    expect(code).toBe('import s from "unplugin-stringified/serialize"; void "1"; s(x)');
  });
});

test('a site says where it is and what became of it', async () => {
  const { sites } = await compileProgram({ entry: 'src/a.js', code: "\n  serialize('é');\nserialize(x)" });
  expect(sites).toEqual([
    { file: 'src/a.js', line: 2, column: 3, outcome: 'folded', bytes: 4 },
    { file: 'src/a.js', line: 3, column: 1, outcome: 'runtime', reason: 'x is only known at run time, at src/a.js:3' },
  ]);
});

test('a fully folded file imports nothing, and one that needs the import keeps it', async () => {
  const compiled = async (code) =>
    (await transform(`import { serialize } from 'unplugin-stringified'\n${code}`, 'a.js')).code;
  expect(await compiled('f(serialize([serialize(1)]))')).toBe('\nf("[\\"1\\"]")');
  expect(await compiled('f(serialize(1), [].map(serialize))')).toContain('unplugin-stringified');
  expect(await compiled('f(serialize(1)); export { serialize }')).toContain('unplugin-stringified');
});

test('a file that does not parse passes through with a warning', async () => {
  const source = `${IMPORTS}\nserialize(1); let let`;
  expect(await transform(source, 'a.js')).toMatchObject({
    code: source,
    sites: [],
    warnings: [{ line: 2, column: 19 }],
  });
});

describe('comments and strict', () => {
  test('@static fails the build where the call cannot fold', async () => {
    await expect(compileProgram({ code: 'const l = [];\nl.push(1);\n/* @static */ serialize(l)' })).rejects.toThrow(
      /^main.js:3:15: .*@static.*l is mutated at main.js:2[^]*> 3 \|/,
    );
  });

  test('a comment steers only the call right after it', async () => {
    const code = `${IMPORTS} f(/** @runtime */ /* why */ serialize(1), serialize(2)); /* @runtime */ f(serialize(3))`;
    expect(await outcomesOf(code)).toEqual(['runtime', 'folded', 'folded']);
  });

  test('strict turns warnings into errors, and lets dynamic data pass', async () => {
    const options = { strict: true };
    await expect(compileProgram({ code: 'let n = Date.now(); serialize(() => n)', options })).rejects.toThrow('`n`');
    expect(await outcomesOf(`${IMPORTS} serialize(x)`, 'a.js', options)).toEqual(['runtime']);
  });
});

describe('a folded handler', () => {
  const plain = (text) => text.replace(/_\$H\w+/g, 'H');

  test.each([
    [
      'only printed',
      "const h = stringified({ n: 1, 'on-tap'() {} }); console.log(`${h}`, '' + h['on-tap'], String(h), h.toString())",
      false,
    ],
    [
      'printed in a function',
      'const h = stringified({ go() {} }); export function render() { return `${h}${h.go}` } console.log(render())',
      false,
    ],
    ['printed at once', 'console.log(`${stringified({ n: 1 })}`)', false],
    ['live, and only printed', 'const h = stringified({ n: 1 }, { live: true }); console.log(`${h}`)', false],
    ['read', 'const h = stringified({ n: 1 }); console.log(`${h.n}${h}`)', true],
    ['in a tagged template', 'const h = stringified({ go() {} }); console.log(((_, f) => typeof f)`${h.go}`)', true],
    [
      'with its own toString',
      'const h = stringified({ toString() { return 1 } }); console.log(h.toString(), `${h}`)',
      true,
    ],
    [
      'changed after the call',
      'const h = stringified({ l: [], go() { this.l.push(1) } }); h.go(); console.log(h.l, `${h}`)',
      true,
    ],
    ['printed too early', 'const f = () => `${h.go}`; f(); const h = stringified({ go() {} })', true],
  ])('%s', async (_, code, hasHelper) => {
    const program = await compileProgram({ code });
    expect(program.sites).toMatchObject([{ outcome: 'folded' }]);
    expect(program.compiled['main.js'].includes('unplugin-stringified')).toBe(hasHelper);
    expect(plain(await printedBy(program, 'compiled'))).toBe(plain(await printedBy(program, 'sources')));
  });

  test('is not what a live one becomes', async () => {
    const code =
      "import live from 'unplugin-stringified/handler'; const h = live({ n: 0, go() { this.n++ } }); h.go(); console.log(`${h}`)";
    const program = await compileProgram({ code });
    expect(program.sites).toMatchObject([{ outcome: 'pinned' }]);
    expect(await printedBy(program, 'compiled')).toContain('"n":1');
  });

  test('is not what an invalid name gives', async () => {
    const program = await compileProgram({ code: "stringified({}, { name: 'a b' })" });
    expect(await printedBy(program, 'compiled')).toBe('throws TypeError');
  });

  test('has its hashes in the report', async () => {
    const program = await compileProgram({ code: 'const h = stringified({ go() {} }); console.log(`${h}\n${h.go}`)' });
    const [script, snippet] = (await printedBy(program, 'compiled')).split('\n');
    expect(program.sites[0].csp).toEqual([...(await cspSources(script, snippet)), "'unsafe-hashes'"]);
  });
});

describe('handler names', () => {
  const SOURCE = `${IMPORTS}\nexport const a = stringified({ n: 1 }), b = stringified({ n: 1 }), c = stringified(data);`;
  const namesIn = async (root, id, source = SOURCE) => (await transform(source, join(root, id))).code.match(/_\$H\w+/g);

  test('differ between sites, modules and packages', async () => {
    const root = createProject({ 'one/package.json': '{ "name": "one" }', 'two/package.json': '{ "name": "two" }' });
    const names = await Promise.all(['a.js', 'b.js', 'one/a.js', 'two/a.js'].map((id) => namesIn(root, id)));
    expect(new Set(names.flat()).size).toBe(12);
  });

  test('do not depend on the folder, the line ends, the separators or a query', async () => {
    const names = await namesIn(createProject(), 'src/a.js');
    expect(await namesIn(createProject(), 'src/a.js', SOURCE.replace('\n', '\r\n'))).toEqual(names);
    expect(await namesIn(createProject(), 'src\\a.js?t=1')).toEqual(names);
  });

  test('are new for each run of a site that repeats', async () => {
    const code =
      'const all = []; for (let n = 0; n < 12; n++) all.push(stringified({}), stringified({}), stringified({ n })); console.log(new Set(all.map((h) => `${h}`.split("=")[0])).size)';
    expect(await printedBy(await compileProgram({ code }), 'compiled')).toBe('36');
  });
});
