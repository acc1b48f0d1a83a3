import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { installed } from '../support/page.js';
import { createProject, link, run } from '../support/project.js';

test.each(BUNDLERS)('%s builds a program with installed packages and a defined name', async (bundler) => {
  const root = createProject({
    'main.js': `import { serialize } from 'unplugin-stringified';
      import dayjs from 'dayjs'; import { strToU8 } from 'fflate'; import { Temporal } from 'temporal-polyfill';
      console.log(serialize([dayjs('2020-02-03').date(), strToU8('é').length, Temporal.PlainDate.from(__DAY__).day]))`,
  });
  for (const name of ['dayjs', 'fflate', 'temporal-polyfill']) link(root, name);
  const { file, sites } = await bundle(bundler, { root, define: { __DAY__: '"2020-02-05"' } });
  expect(await run(file)).toBe('[3,2,5]');
  expect(sites).toMatchObject([{ reason: expect.stringContaining('dayjs') }]);
});

test.each(BUNDLERS)("%s carries what its aliases name, and a linked package's browser build", async (bundler) => {
  const esm = { type: 'module', main: 'index.js' };
  const root = createProject({
    'main.js': `import { script } from 'unplugin-stringified'; import { a } from 'outer'; import { b } from 'two';
      import { c } from 'linked'; console.log((0, eval)(script(() => [a, b, c].join())))`,
    'shim.js': "export const a = 'shim'",
    ...installed('outer', esm, { 'index.js': "export { a } from 'old'" }),
    ...installed('old', esm, { 'index.js': "export const a = 'old'" }),
    ...installed('two', esm, { 'index.js': "export const b = 'full'", 'lite.js': "export const b = 'lite'" }),
    'linked/package.json':
      '{ "name": "linked", "type": "module", "exports": { "node": "./n.js", "default": "./b.js" } }',
    'linked/n.js': "export const c = 'node'",
    'linked/b.js': "export const c = 'browser'",
  });
  link(root, 'linked', join(root, 'linked'));
  const alias = { old: join(root, 'shim.js'), two: join(root, 'node_modules/two/lite.js') };
  const { file, warnings } = await bundle(bundler, { root, alias });
  expect([await run(file), warnings]).toEqual(['shim,lite,browser', []]);
});
