import { join, relative } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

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
  [`import type { B } from './all/b.ts'`, ''],
  [`// import './all/a.js'\n/*\nimport './all/b.ts'\n*/\n/**\n * \`import '../lib/d.js'\`\n */`, ''],
])('%j loads "%s"', async (code, names) => {
  expect(await searchedBelow(code)).toBe(names);
});
