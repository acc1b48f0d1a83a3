import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { expect, test } from 'vitest';
import { ALWAYS, cluesIn, PATCHABLE } from '../../src/compiler/modules/patch-clues.ts';
import { scan } from '../../src/compiler/modules/scan.ts';
import { createProject, PACKAGE_ROOT } from '../support/project.js';

const FILES = ['src/all/a.js', 'src/all/b.ts', 'src/all/deep/c.js', 'src/all/notes.md', 'lib/d.js'];

/** The files that are searched for patches below a module with this code. */
async function searchedBelow(code) {
  const root = createProject({ 'src/below.ts': code, ...Object.fromEntries(FILES.map((file) => [file, ''])) });
  const source = `import { serialize } from 'unplugin-stringified'; import './below.ts'; serialize([1])`;
  const { dependencies } = await transform(source, join(root, 'src/main.js'), {}, { root });
  return dependencies
    .map((file) => relative(root, file))
    .filter((file) => FILES.includes(file))
    .map((file) => /(\w+)\.\w+$/.exec(file)[1])
    .sort()
    .join('');
}

test.each([
  [`import.meta.glob('./all/*', { eager: true })`, 'ab'],
  [`import.meta.glob<{ f: () => 1 }>("./all/**/*.{js,ts}", { eager: true })`, 'abc'],
  [`import.meta.glob([\n  './all/**/*.js',\n  '../lib/*.js',\n  '!**/deep/*',\n], { eager: true })`, 'ad'],
  [`import.meta.glob(['./all/*', '!./all/a.js'], { eager: true })`, 'b'],
  [`import.meta.glob('/lib/[cd].js', { eager: true })`, 'd'],
  [`import.meta.glob('./missing/*.js', { eager: true })`, ''],
  [`import.meta.glob('./all/*')`, ''],
  [`const { a } = await import('./all/a.js')`, 'a'],
  [`\ntry {\n\n  await import(/* a note */ './all/a.js');\n} catch {}`, 'a'],
  [`export async function load(\n  id,\n) {\n  await import('./all/a.js');\n}`, ''],
  [`export const load = async () => await import('./all/a.js')`, ''],
  [`import('./all/a.js')`, ''],
  [`import.meta.glob('./all/*'); import.meta.glob('../lib/*', { eager: true })`, 'd'],
  [`import.meta.glob('./all/*', { eager: false })`, ''],
  [`import.meta.glob('./all/*', { eager: true, query: '?raw' })`, ''],
  [`import.meta.glob(['./all/*', '!/src/all/a.js'], { eager: true })`, 'b'],
  [`import.meta.glob(['../lib/*', './all/*.ts', '!**/d.js'], { eager: true })`, 'b'],
  [`import.meta.glob(['./all/a.js', // core\n '../lib/*'], { eager: true })`, 'ad'],
  [`import.meta.glob('./*.js', { eager: true, base: './all/deep' })`, 'c'],
  ["async function f() {}\n;(await Promise.all([import(`./all/a.js`), import('./all/b.ts')])).length", 'ab'],
  ["async function f() {\n  `\ntext`;\n  await import('./all/a.js');\n}", ''],
  ["const sample = `\nawait import('./all/a.js')\n`", ''],
  ["/*\nimport './all/a.js'\nlog(`${a}`)\n*/\nimport './all/b.ts'", 'b'],
  [`import type { B } from './all/b.ts'`, ''],
  [`// import './all/a.js'\n/*\nimport './all/b.ts'\n*/\n/**\n * \`import '../lib/d.js'\`\n */`, ''],
])('%j loads "%s"', async (code, names) => {
  expect(await searchedBelow(code)).toBe(names);
});

const PATCH = { 'patch.js': 'Array.prototype.toJSON = () => 7' };
const CYCLE = {
  'a.js': `export const A = 1; if (globalThis.DEBUG) await import('./debug.js')`,
  'debug.js': `import './main.js'`,
};

test.each([
  ['a patch that is awaited before the call', `await import('./patch.js'); serialize([1])`, PATCH, false],
  ['a patch that is awaited after it', `serialize([1]); await import('./patch.js')`, PATCH, true],
  ['the same, in a function', `export const f = () => serialize([1]); await import('./patch.js')`, PATCH, false],
  ['an awaited import that leads back', `import { A } from './a.js'; serialize([A])`, CYCLE, true],
])('%s: %s', async (_, code, files, isFolded) => {
  const source = `import { serialize } from 'unplugin-stringified'; ${code}`;
  const root = createProject({ 'main.js': source, ...files });
  const { sites } = await transform(source, join(root, 'main.js'), {}, { root });
  expect(sites.map(({ outcome }) => outcome === 'folded')).toEqual([isFolded]);
});

test.each([...PATCHABLE])('a change to %s leaves a clue', (name) => {
  for (const code of [`${name} = f`, `globalThis.${name} ??= f`, `delete globalThis.${name}`]) {
    expect([...cluesIn(code)], code).toEqual([expect.toBeOneOf([name, ALWAYS])]);
  }
  expect([...cluesIn(`delete ${name}.x`)]).toEqual(['x']);
  expect([...cluesIn(`${name}(1); my${name} = f; _${name} = f; ${name}2 = f`)]).toEqual([]);
});

test('no file of `three/src` needs a parse for every site', () => {
  const folder = join(PACKAGE_ROOT, 'node_modules/three/src');
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.js'));
  expect(paths.length).toBeGreaterThan(500);
  expect(paths.filter((path) => scan(path, readFileSync(join(folder, path), 'utf8')).clues.has(ALWAYS))).toEqual([]);
});
