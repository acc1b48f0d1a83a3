import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { link } from '../support/project.js';
import { command, createApp, VITESTS } from './support/app.js';

test.each(VITESTS)('in Vitest $release, text is as in a build, and no mock is folded past', async ({ node, cli }) => {
  const root = createApp([], {
    'vitest.config.js': `import stringified from 'unplugin-stringified/vite';
      export default { plugins: [stringified({ strict: true, report: 'sites.json' })], test: { fileParallelism: false } }`,
    'config.js': `export const API = 'real'; export const double = (n) => n * 2;`,
    'page.js': `import { serialize } from 'unplugin-stringified'; import { API, double } from './config.js';
      export const local = serialize([1]);
      export const data = serialize({ API });
      export const script = serialize((n) => double(n));`,
    'a.test.js': `import { expect, test } from 'vitest'; import { data, local, script } from './page.js';
      test('real', () => expect([local, data, (0, eval)(\`(\${script})(2)\`)]).toEqual(['[1]', '{"API":"real"}', 4]));`,
    'b.test.js': `import { expect, test, vi } from 'vitest'; import { data } from './page.js';
      vi.mock('./config.js', () => ({ API: 'mock', double() {} }));
      test('mocked', () => expect(data).toBe('{"API":"mock"}'));`,
  });
  link(root, 'vitest', dirname(cli));
  expect(await command(root, node, [cli, 'run'])).toMatch(/Tests +2 passed/);
  expect(JSON.parse(readFileSync(join(root, 'sites.json'), 'utf8')).slice(0, 2)).toMatchObject([
    { outcome: 'folded' },
    { outcome: 'runtime', reason: expect.stringContaining('mock') },
  ]);
});
