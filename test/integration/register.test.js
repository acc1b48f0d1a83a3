import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { chromiumPath, describeInBrowser } from '../support/browser.js';
import { command, createApp, installed, NODE_24 } from './support/app.js';
import { expectRightLine, expectWorkingScripts, program } from './support/typed-program.js';

const REGISTER = ['--import', 'unplugin-stringified/register'];
const TSX = ['--import', 'tsx'];
const NODES = [
  ['this Node', process.execPath],
  ['Node 24', NODE_24],
];
const withOptions = (options) => ({
  'options.js': `import { register } from 'unplugin-stringified/register'; register(${options});`,
});
const OPTIONS = ['--import', './options.js'];

test('Node 24 strips the types of what was compiled', async () => {
  const output = await command(createApp([], program('ts')), NODE_24, [...REGISTER, 'main.ts']);
  expectRightLine(expectWorkingScripts(output));
});

describe.each(NODES)('%s', (_, node) => {
  test('compiles JavaScript as it loads, and prints nothing of its own', async () => {
    const output = await command(createApp([], program('js')), node, [...REGISTER, 'main.js']);
    expectRightLine(expectWorkingScripts(output));
    expect(output.trim()).not.toContain('\n');
  });

  describe.each(['module', 'commonjs'])('in a package of type %s', (type) => {
    test.each([
      ['before tsx', [...REGISTER, ...TSX]],
      ['after tsx', [...TSX, ...REGISTER]],
      ['in the tsx command', [installed('tsx/dist/cli.mjs'), ...REGISTER]],
    ])('works %s, and follows the tsconfig’s paths', async (_, flags) => {
      const root = createApp([], {
        ...program('ts', '@/helper'),
        'package.json': JSON.stringify({ type }),
        'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
      });
      expectRightLine(expectWorkingScripts(await command(root, node, [...flags, 'main.ts'])));
    });
  });

  test('takes options', async () => {
    const root = createApp([], { ...program('js'), ...withOptions("{ minify: true, report: 'sites.json' }") });
    expect(expectWorkingScripts(await command(root, node, [...OPTIONS, 'main.js'])).folded).not.toContain('twice');
    const sites = JSON.parse(readFileSync(join(root, 'sites.json'), 'utf8'));
    expect(sites).toMatchObject([{ file: 'main.js', outcome: 'folded' }, { outcome: 'pinned' }]);
  });

  test('prints a warning once, and under `strict` stops with it', async () => {
    const root = createApp([], {
      'main.js': `import { serialize } from 'unplugin-stringified';\nexport const f = (user) => serialize(() => user);`,
      ...withOptions('{ strict: true }'),
    });
    expect((await command(root, node, [...REGISTER, 'main.js'])).match(/main\.js:2:\d+: .*`user`/g)).toHaveLength(1);
    await expect(command(root, node, [...OPTIONS, 'main.js'])).rejects.toThrow(/main\.js:2:\d+: .*`user`/);
  });

  test('folds what the program imports, by its conditions, and leaves the program’s own reads alone', async () => {
    const root = createApp([], {
      'package.json': '{ "type": "module", "imports": { "#mode": { "test": "./a.js", "default": "./b.js" } } }',
      'a.js': 'export const MODE = "a"',
      'b.js': 'export const MODE = "b"',
      'main.js': `import fs from 'node:fs'; import { serialize } from 'unplugin-stringified'; import { MODE } from '#mode';
        console.log(serialize(() => MODE).includes(\`"\${MODE}"\`), MODE, fs.readFileSync(import.meta.filename, 'utf8').split('\\n').length)`,
    });
    expect(await command(root, node, [...REGISTER, '-C', 'test', 'main.js'])).toBe('true a 2\n');
    expect(await command(root, node, [...REGISTER, 'main.js'])).toBe('true b 2\n');
  });
});

test('options that are wrong are an error', async () => {
  const run = (options) => command(createApp([], withOptions(options)), process.execPath, ['options.js']);
  await expect(run('{ minfy: true }')).rejects.toThrow('Unknown option `minfy`');
  await expect(run('{ report() {} }')).rejects.toThrow('`report` must be a path');
});

describeInBrowser('Playwright’s test runner', () => {
  const cases = NODES.flatMap(([name, node]) => ['module', 'commonjs'].map((type) => [name, type, node]));

  test.each(cases)('on %s, in a package of type %s, evaluates a function with its helpers', async (_, type, node) => {
    const root = createApp([], {
      ...program('ts'),
      'package.json': JSON.stringify({ type }),
      'playwright.config.ts': `import { register } from 'unplugin-stringified/register';
        register({ wrappers: ['page.evaluate'], strict: true });
        export default { use: { launchOptions: { executablePath: ${JSON.stringify(chromiumPath)} } } };`,
      'page.spec.ts': `import { expect, test } from '@playwright/test';
        import { double } from './helper';
        test('helper', async ({ page }) => {
          expect(await page.evaluate((n: number) => {
            return double(n);
          }, 4)).toBe(8);
          expect(new Error().stack).toMatch(/page\\.spec\\.ts:7:/);
        });`,
    });
    const env = { PWTEST_CACHE_DIR: join(root, 'cache') };
    expect(await command(root, node, [installed('@playwright/test/cli.js'), 'test'], env)).toContain('1 passed');
  });
});
