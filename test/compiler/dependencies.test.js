import { relative } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

test('`dependencies` are the files that were read, also those that were searched in vain', async () => {
  const root = createProject({
    'n.js': 'export const n = 1',
    'effect.js': `import './deep.js'; import './main.js'`,
    'deep.js': '',
    'unrelated.js': '',
  });
  const source = `import { serialize } from 'unplugin-stringified'; import { n } from './n.js'; import './effect.js';
    serialize([n])`;
  const { dependencies } = await transform(source, 'main.js', {}, { root });
  expect(dependencies.map((file) => relative(root, file)).sort()).toEqual(['deep.js', 'effect.js', 'n.js']);
});

test('they have the tsconfig of a carried class, and the package.json that names a handler', async () => {
  const root = createProject({ 'lib/a.ts': 'export class A { x?: number }', 'lib/tsconfig.json': '{}' });
  const source = `import { stringified } from 'unplugin-stringified'; import { A } from './lib/a.ts';
    export const handler = stringified({ go: () => new A() })`;
  const { dependencies } = await transform(source, 'main.js', {}, { root });
  const expected = ['lib/a.ts', 'lib/tsconfig.json', 'package.json'];
  expect(dependencies.map((file) => relative(root, file)).sort()).toEqual(expected);
});
