import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { onPage } from '../fixtures/carried.js';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { createProject, run } from '../support/project.js';

const IMPORT = `import { serialize } from 'unplugin-stringified';`;
const LOADER = createRequire(import.meta.url).resolve('unplugin-stringified/loader');
const WRAPPED = {
  'main.js': `import { twice } from './twice.js'; const page = { $eval: (fn) => console.log(String(fn)) };
    page.$eval(() => twice(21))`,
  'twice.js': 'export const twice = (n) => n * 2',
};
const WRAPPERS = { wrappers: ['page.$eval'] };

describe.each(BUNDLERS)('%s', (bundler) => {
  test('`wrappers` reaches a file that never names this package', async () => {
    const { file } = await bundle(bundler, { root: createProject(WRAPPED), options: WRAPPERS, hostile: true });
    expect(onPage(await run(file))).toBe(42);
  });

  test.runIf(bundler.endsWith('pack'))('`wrappers` does so for the loader alone', async () => {
    const adjust = (config) =>
      config.module.rules.push({ test: /\.js$/, enforce: 'pre', loader: LOADER, options: WRAPPERS });
    const { file } = await bundle(bundler, { root: createProject(WRAPPED), options: false, adjust });
    expect(onPage(await run(file))).toBe(42);
  });

  test('notices are printed as warnings, and `strict` lets them pass', async () => {
    const root = createProject({
      'main.js': `${IMPORT} import './other.js'; console.log(serialize((text) => Buffer.from(text)))`,
      'other.js': `${IMPORT} globalThis.other = serialize(() => 1)`,
    });
    const { file, warnings } = await bundle(bundler, { root, options: { strict: true, target: ['chrome90', 'ie11'] } });
    expect(await run(file)).toBe('(text) => Buffer.from(text)');
    expect(warnings.filter((text) => text.includes('`Buffer`'))).toHaveLength(1);
    expect(warnings.filter((text) => text.includes("'ie11'"))).toHaveLength(1);
  });
});
