import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform as minify } from 'esbuild';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { createProject, run } from '../support/project.js';
import { workIn } from '../support/working-directory.js';

const IMPORT = `import { serialize, stringified } from 'unplugin-stringified';\n`;

describe.each(BUNDLERS)('%s', (bundler) => {
  const build = (files, job) => bundle(bundler, { root: createProject(files), ...job });

  test('an alias is followed by the bundler’s own resolver', async () => {
    const root = createProject({
      'main.js': `${IMPORT} import { N } from 'lib/index.js'; console.log(serialize({ N }))`,
      'src/lib/index.js': `export { N } from 'lib/n.ts'`,
      'src/lib/n.ts': 'export const N: number = 1',
    });
    const { file, sites } = await bundle(bundler, { root, alias: { lib: join(root, 'src/lib') } });
    expect([await run(file), sites[0].outcome]).toEqual(['{"N":1}', 'folded']);
  });

  test('a report at a path is relative to the project, and holds what a function is given', async () => {
    const root = createProject({
      'main.js': `${IMPORT}import './a é/b.js';\nconsole.log(serialize([1]), serialize(process.argv))`,
      'a é/b.js': `${IMPORT}console.log(serialize({ now: Date.now(), f() {} }))`,
    });
    if (bundler === 'rollup') workIn(root);
    const { sites } = await bundle(bundler, { root });
    expect(sites).toEqual([
      { file: 'a é/b.js', line: 2, column: 13, outcome: 'pinned', reason: expect.stringContaining('a é/b.js:2') },
      { file: 'main.js', line: 3, column: 13, outcome: 'folded', bytes: 3 },
      { file: 'main.js', line: 3, column: 29, outcome: 'runtime', reason: expect.stringContaining('process') },
    ]);
    await bundle(bundler, { root, options: { report: 'reports/sites.json' } });
    expect(JSON.parse(readFileSync(join(root, 'reports/sites.json'), 'utf8'))).toEqual(sites);
  });

  test.each([
    ['main.ts', ''],
    ['main.js', '\uFEFF'],
  ])('a stack trace points at the source of %s %j', async (entry, mark) => {
    const code = `${mark}${IMPORT}const text = serialize({
      a: 1,
    }), handler = stringified({ n: Date.now(), fail() { return new Error('in handler') } });
    const errors = [handler.fail(), serialize([2]) && new Error(text)];
    console.log(errors.map(({ stack }) => stack.split('\\n')[1]).join('\\n'));`;
    const { file } = await build({ [entry]: code }, { entry });
    const places = (await run(file, { nodeArgs: ['--enable-source-maps'] })).match(/main\.\w+:\d+:\d+/g);
    const lines = code.split('\n');
    expect(places).toEqual([4, 5].map((line) => `${entry}:${line}:${lines[line - 1].indexOf('new Error') + 1}`));
  });

  test('a handler has the name that it has without a bundler, in any folder', async () => {
    const code = `${IMPORT}export const handler = stringified({ go() {} }); console.log(String(handler.go))`;
    const files = { 'main.js': `import './ui/handler.js'`, 'ui/handler.js': code };
    const alone = await transform(code, 'ui/handler.js', {}, { root: createProject(files) });
    const [name] = /_\$H[a-zA-Z]+/.exec(alone.code);
    expect(await run((await build(files, { hostile: true })).file)).toBe(`${name}.go(event)`);
  });

  describe('what is left of the package', () => {
    /** Minified bytes over those of a program that does without the package, and has the same text in it. */
    async function costOf(code, plain) {
      const sizeOf = async (main) => {
        const built = await build({ 'main.js': main });
        const format = built.file.endsWith('.cjs') ? 'cjs' : 'esm';
        const small = await minify(built.code, { minify: true, format, legalComments: 'none' });
        return { size: small.code.length, printed: await run(built.file) };
      };
      const ours = await sizeOf(IMPORT + code);
      return ours.size - (await sizeOf(`${plain(JSON.stringify(ours.printed))}; export {}`)).size;
    }

    test('nothing, for a folded serialize', async () => {
      expect(await costOf('console.log(serialize([1, /a/]))', (text) => `console.log(${text})`)).toBeLessThanOrEqual(0);
    });

    test('nothing, for a handler that is only printed', async () => {
      const { code } = await build({
        'main.js': IMPORT + 'const h = stringified({ go() {} }); console.log(`${h}${h.go}`)',
      });
      const { code: small } = await minify(code, { minify: true, legalComments: 'none' });
      expect(small.replace(/(["'`]).*?\1/g, '')).not.toMatch(/Object|toString|Symbol|bind/);
      expect(small).toContain('.go(event)');
    });

    test('at most 700 minified bytes, for a folded handler', async () => {
      const use = 'globalThis.h = h; console.log(String(h))';
      const plain = (text) => `const h = [{ go() {} }, ${text}]; ${use}`;
      const cost = await costOf(`const h = stringified({ go() {} }); ${use}`, plain);
      expect(cost).toBeGreaterThan(0);
      expect(cost).toBeLessThanOrEqual(700);
    });
  });
});
