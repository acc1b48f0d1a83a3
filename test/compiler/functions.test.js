import { describe, expect, test } from 'vitest';
import { compileProgram, printedBy } from '../support/law.js';
import { c } from '../support/page.js';

const all = { options: { carry: 'all' } };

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
      ...c('let n = process.pid;\nexport const f = () => n++'),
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
