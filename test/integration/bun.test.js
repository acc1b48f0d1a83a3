import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { command, createApp, installed } from './support/app.js';
import { expectRightLine, expectWorkingScripts, program } from './support/typed-program.js';

const bun = (root, args, env) => command(root, installed('.bin/bun'), ['--no-install', ...args], env);
const outcomesIn = (root) => JSON.parse(readFileSync(join(root, 'sites.json'), 'utf8')).map(({ outcome }) => outcome);

describe('Bun.build', () => {
  async function build(files, { entry = 'bun', options = '', config = '', env } = {}) {
    const root = createApp([], {
      ...files,
      'build.js': `import stringified from 'unplugin-stringified/${entry}';
        await Bun.build({ entrypoints: ['main.ts'], outdir: 'out', target: 'bun', minify: true, ${config}
          plugins: [stringified({ report: 'sites.json', ${options} })] });`,
    });
    const log = await bun(root, ['build.js'], env);
    return { root, log, output: await bun(root, ['out/main.js']) };
  }
  const mainWith = (code) => ({ 'main.ts': `import { serialize } from 'unplugin-stringified'; ${code}` });

  test.each(['bun', 'esbuild'])('takes the plugin of /%s', async (entry) => {
    const { root, log, output } = await build(program('ts'), { entry, config: "sourcemap: 'inline'," });
    expectRightLine(expectWorkingScripts(output));
    expect([log, outcomesIn(root)]).toEqual(['', ['folded', 'pinned']]);
  });

  test('gives function text its defined names', async () => {
    const main = mainWith('console.log(serialize(() => [VERSION, process.env.APP_NAME, process.env.NODE_ENV]))');
    const config = `define: { VERSION: '"1.2"' }, env: 'APP_*',`;
    const { output } = await build(main, { config, env: { APP_NAME: 'shop', NODE_ENV: 'production' } });
    expect(runInNewContext(output)()).toEqual(['1.2', 'shop', 'production']);
  });

  test('leaves text and external modules alone', async () => {
    const files = {
      ...mainWith(`import text from './text.ts' with { type: 'text' }; import { N } from './n.js';
        console.log(serialize(N), text)`),
      'text.ts': mainWith('serialize(1)')['main.ts'],
      'n.js': 'export const N = 1',
      'out/n.js': 'export const N = 2',
    };
    expect((await build(files, { config: "external: ['*/n.js']," })).output).toBe(`2 ${files['text.ts']}\n`);
  });

  test('stands in for the replaced packages', async () => {
    const files = {
      'main.ts': `import serialize from 'serialize-javascript'; import old from './old.cjs'; console.log(serialize([1]), old)`,
      'old.cjs': `module.exports = require('obj-stringify')({})`,
    };
    const { root, output } = await build(files, { options: 'replace: true' });
    expect([output, outcomesIn(root)]).toEqual(['[1] {}\n', ['folded']]);
    expect(readFileSync(join(root, 'out/main.js'), 'utf8')).toContain('SerializeError');
  });

  test('prints a warning, and under `strict` fails with it', async () => {
    const main = mainWith('export const f = (user) => serialize(() => user)');
    expect((await build(main)).log).toMatch(/main\.ts:1:\d+: .*`user`/);
    await expect(build(main, { options: 'strict: true' })).rejects.toThrow(/main\.ts:1:\d+: .*`user`/);
  });
});

test.each(['import', 'require'])('Bun.plugin compiles a module that `%s` loads', async (how) => {
  const root = createApp([], {
    ...program('ts', './helper'),
    'start.ts': `${how}('./main.ts')`,
    'bunfig.toml': 'preload = ["./plugin.ts"]',
    'plugin.ts': `import stringified from 'unplugin-stringified/bun'; Bun.plugin(stringified());`,
  });
  expectRightLine(expectWorkingScripts(await bun(root, ['start.ts'])));
});

test('Bun.plugin leaves a script that is imported as text alone', async () => {
  const text = `import { serialize } from 'unplugin-stringified'; serialize(1)`;
  const root = createApp([], {
    'text.ts': text,
    'start.ts': `import text from './text.ts' with { type: 'text' }; console.log(text)`,
    'plugin.ts': `import stringified from 'unplugin-stringified/bun'; Bun.plugin(stringified());`,
  });
  expect(await bun(root, ['--preload', './plugin.ts', 'start.ts'])).toBe(`${text}\n`);
});

test('Vite builds under Bun', async () => {
  const root = createApp([], {
    ...program('ts'),
    'vite.config.js': `import stringified from 'unplugin-stringified/vite';
      if (!process.versions.bun) throw new Error('This is not Bun.');
      export default { plugins: [stringified({ strict: true, report: 'sites.json' })] };`,
  });
  await bun(root, ['--bun', installed('vite/bin/vite.js'), 'build', '--ssr', 'main.ts']);
  expectWorkingScripts(await bun(root, ['dist/main.js']));
  expect(outcomesIn(root)).toEqual(['folded', 'pinned']);
});

test('under Bun, an evaluation keeps to its limits and sees nothing of the host', async () => {
  const root = createApp([], {
    'build.js': `import { transform } from 'unplugin-stringified/transform';
      for (const [value, options] of [
        ['(() => { for (;;); })()', { timeout: 200 }],
        ['Array.from({ length: 2e7 }, (_, n) => [n]).length', { maxMemoryMb: 32, timeout: 60_000 }],
        ['typeof Bun + Date.now()'],
        ['[1, 2].map((n) => n * 2)'],
      ]) {
        const code = \`import { serialize } from 'unplugin-stringified'; serialize(\${value})\`;
        const { sites, warnings } = await transform(code, 'main.js', options);
        console.log(sites[0].outcome, /Raise \`(\\w+)/.exec(warnings[0]?.message)?.[1]);
      }`,
  });
  const lines = ['runtime timeout', 'runtime maxMemoryMb', 'runtime undefined', 'folded undefined'];
  expect((await bun(root, ['build.js'])).trim().split('\n')).toEqual(lines);
});
