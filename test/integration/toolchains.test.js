import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';
import { rollup } from 'rollup';
import unplugin from 'unplugin-stringified/unplugin';
import { createServer } from 'vite';
import istanbul from 'vite-plugin-istanbul';
import { describe, expect, onTestFinished, test } from 'vitest';
import { VueLoaderPlugin } from 'vue-loader';
import webpack from 'webpack';
import { runCompiler } from '../support/bundlers.js';
import { createApp, node } from './support/app.js';

/** A pinned site and a folded one, whose functions use an import, and syntax that older targets lower. */
const TYPED = {
  'main.ts': `import { serialize, stringified } from 'unplugin-stringified';
import { double, type Amount } from './double.js';

const STEP: Amount = 2;
const pinned: string = serialize({
  now: Date.now() > 0,
  run: async (n: Amount): Promise<Amount> => double({ ...{ n } }.n) + STEP,
});
const handler = stringified({ go: (): Amount => double(STEP) }, { name: 'h' });
console.log(JSON.stringify({ pinned, script: \`\${handler}\`, live: handler.go() }));
`,
  'double.ts': `export type Amount = number;\nexport const double = (n: Amount): Amount => n * 2;\n`,
};
const tsconfig = (target) => {
  const compilerOptions = { target, module: 'esnext', moduleResolution: 'bundler', lib: ['es2022', 'dom'], types: [] };
  const checks = { strict: true, noUnusedLocals: true, sourceMap: true, rootDir: '.', outDir: 'out' };
  return { 'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, ...checks } }) };
};

async function expectWorkingText(printed) {
  const { pinned, script, live } = JSON.parse(printed);
  expect(await runInNewContext(`(${pinned}).run(3)`)).toBe(8);
  expect([runInNewContext(`${script}h.go()`), live]).toEqual([4, 4]);
  return pinned;
}

describe('webpack', () => {
  async function build(root, rules, options, plugins = []) {
    let sites;
    const warnings = await runCompiler(webpack, {
      ...{ context: root, entry: './main.ts', mode: 'production', target: 'node20', module: { rules } },
      optimization: { minimize: false },
      output: { path: join(root, 'out'), filename: 'main.cjs' },
      resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
      plugins: [unplugin.webpack({ report: (found) => (sites = found), ...options }), ...plugins],
    });
    return { printed: await node(root, 'out/main.cjs'), warnings, outcomes: sites?.map(({ outcome }) => outcome) };
  }
  const TS_LOADER = { test: /\.ts$/, loader: 'ts-loader' };

  test('with ts-loader, checking types and lowering to ES2016', async () => {
    const { printed, warnings, outcomes } = await build(createApp([], { ...TYPED, ...tsconfig('es2016') }), [
      TS_LOADER,
    ]);
    expect(await expectWorkingText(printed)).toContain('async (n) =>');
    expect([warnings, outcomes]).toEqual([[], ['pinned', 'folded']]);
  });

  test('ts-loader still finds a type error in a file that a fold read', async () => {
    const files = { ...TYPED, ...tsconfig('es2022'), 'double.ts': `${TYPED['double.ts']}export const n: string = 1;` };
    await expect(build(createApp([], files), [TS_LOADER])).rejects.toThrow('TS2322');
  });

  test('ts-loader judges a file with folded calls as it would without the plugin', async () => {
    const main = `import { serialize, stringified, type Handler } from 'unplugin-stringified';
      import { double } from './double.js';
      const STEP = 2, text = serialize(double(STEP));
      const handler: Handler<{ n: number }> = stringified({ n: 1 });
      console.log(text === '5', text, handler.n);`;
    const filesWith = (code) => ({ ...TYPED, ...tsconfig('es2022'), 'main.ts': code });
    const built = await build(createApp([], filesWith(main)), [TS_LOADER]);
    expect([built.printed.trim(), built.outcomes]).toEqual(['false 4 1', ['folded', 'folded']]);
    const wrong = filesWith(`${main} export const n: string = 1;`);
    await expect(build(createApp([], wrong), [TS_LOADER])).rejects.toThrow('TS2322');
  });

  test('with Babel, lowering to ES5 and instrumenting with Istanbul', async () => {
    const root = createApp([], { ...TYPED, ...tsconfig('es2022') });
    const options = {
      cwd: root,
      presets: [['@babel/preset-env', { targets: 'ie 11' }]],
      plugins: [['istanbul', { cwd: root }]],
    };
    const { printed } = await build(root, [{ test: /\.ts$/, use: [{ loader: 'babel-loader', options }, 'ts-loader'] }]);
    expect(readFileSync(join(root, 'out/main.cjs'), 'utf8')).toContain('__coverage__');
    await expectWorkingText(printed);
  });

  test('behind thread-loader, the options hold, and a report says that it is short', async () => {
    const root = createApp([], { ...TYPED, ...tsconfig('es2016') });
    const use = [
      { loader: 'thread-loader', options: { workers: 1 } },
      { loader: 'ts-loader', options: { happyPackMode: true, configFile: join(root, 'tsconfig.json') } },
    ];
    const options = { minify: true, include: /\.ts$/, maxInlineBytes: Infinity };
    const { printed, warnings } = await build(root, [{ test: /\.ts$/, use }], options);
    expect(await expectWorkingText(printed)).toMatch(/async \w=>/);
    expect(warnings).toEqual([expect.stringContaining('leaves out the files behind thread-loader')]);
  });

  test('with vue-loader', async () => {
    const root = createApp([], {
      'main.ts': `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer';
        import App from './App.vue'; renderToString(createSSRApp(App)).then(console.log);`,
      'App.vue': `<script setup>
        import { serialize } from 'unplugin-stringified';
        const STEP = 2, text = serialize(function (n) { return n  +  STEP; });
        </script><template><p>{{ text }}</p></template>`,
    });
    const rules = [{ test: /\.vue$/, loader: 'vue-loader' }];
    const { printed, warnings, outcomes } = await build(root, rules, {}, [new VueLoaderPlugin()]);
    expect(printed).toContain('{ return n  +  STEP; }');
    expect([warnings, outcomes]).toEqual([[], ['folded']]);
  });
});

describe('Rollup with @rollup/plugin-typescript, which compiles before any plugin sees the source', () => {
  async function build(target) {
    const root = createApp([], { ...TYPED, ...tsconfig(target) });
    const warnings = [];
    let sites;
    const bundle = await rollup({
      input: join(root, 'main.ts'),
      plugins: [
        nodeResolve(),
        typescript({ tsconfig: join(root, 'tsconfig.json'), filterRoot: root }),
        unplugin.rollup({ report: (found) => (sites = found) }),
      ],
      onwarn: ({ message }) => warnings.push(message),
    });
    await bundle.write({ dir: join(root, 'out'), sourcemap: true });
    await bundle.close();
    return { printed: await node(root, 'out/main.js'), warnings, sites };
  }

  test('gives working text where the target lowers nothing', async () => {
    const { printed, warnings, sites } = await build('es2022');
    await expectWorkingText(printed);
    expect([warnings, sites.map(({ outcome }) => outcome)]).toEqual([[], ['pinned', 'folded']]);
  });

  test('carries the helper that a lower target has put in the text', async () => {
    const { printed, warnings } = await build('es2016');
    expect(await expectWorkingText(printed)).toContain('__awaiter');
    expect(warnings).toEqual([]);
  });
});

test('pinned text is out of reach of Istanbul, and of Vite’s rewriting of imports for the server', async () => {
  const root = createApp([], {
    'main.js': `import { serialize } from 'unplugin-stringified';
      import { double } from './double.js';
      export const data = { now: Date.now() > 0, run: (n) => (n ? double(n) : 0), load: () => import('./double.js') };
      export const plain = String(data.run) + data.load;
      export const pinned = serialize({ now: Date.now() > 0, run: (n) => (n ? double(n) : 0), double, load: (url) => import(url) });`,
    'double.js': 'export function double(n) { return n * 2; }',
  });
  const server = await createServer({
    ...{
      root,
      configFile: false,
      logLevel: 'silent',
      server: { middlewareMode: true, ws: false },
      build: { sourcemap: true },
    },
    // The plugin leaves server modules alone unless it is shown them as a client's.
    plugins: [forServer(istanbul({ cwd: root, include: '*.js' })), unplugin.vite({ strict: true })],
  });
  onTestFinished(() => server.close());
  const { plain, pinned } = await server.ssrLoadModule('/main.js');
  expect(plain).toMatch(/cov_[^]*__vite_ssr_import_[^]*__vite_ssr_dynamic_import__/);
  expect(pinned).not.toMatch(/cov_|__vite/);
  expect(pinned).toContain('(url) => import(url)');
  expect(runInNewContext(`const page = ${pinned}; page.run(2) + page.double(3)`)).toBe(10);
});

function forServer(plugin) {
  return {
    ...plugin,
    transform(code, id) {
      return plugin.transform.call(this, code, id, { ssr: false });
    },
  };
}
