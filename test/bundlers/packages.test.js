import { expect, test } from 'vitest';
import { bundle, BUNDLERS } from '../support/bundlers.js';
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
