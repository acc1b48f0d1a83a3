// Tools differ on whether a TypeScript class defines its fields or assigns them. A fold and a page must follow each.
import { describe, expect, test } from 'vitest';
import { command, createApp, installed, NODE_24 } from './support/app.js';

const config = (compilerOptions, more) => JSON.stringify({ compilerOptions, ...more });
const [OLD, NEW, OFF] = [{ target: 'es2020' }, { target: 'es2022' }, { useDefineForClassFields: false }];
const refersTo = (options) => ({ 'app.json': config({ ...options, composite: true }, { include: ['src'] }) });
const REFERENCES = { references: [{ path: './app.json' }] };

const LAYOUTS = {
  'no tsconfig': {},
  'no target': { 'tsconfig.json': `{ "compilerOptions": {\n// "target": "es2022"\n} }` },
  'a module that implies a target': { 'tsconfig.json': config({ module: 'nodenext' }) },
  'an old target': { 'tsconfig.json': config(OLD) },
  'a new target': { 'tsconfig.json': config(NEW) },
  'the setting': { 'tsconfig.json': config({ ...NEW, ...OFF }) },
  'the setting, in a nested tsconfig': { 'tsconfig.json': config(NEW), 'src/tsconfig.json': config(OFF) },
  'outside `include`': { 'tsconfig.json': config({ ...OLD, ...OFF }, { include: ['lib'] }) },
  'included only further up': {
    'tsconfig.json': config(OLD),
    'src/tsconfig.json': config(NEW, { include: ['../lib'] }),
  },
  'only in a reference': { 'tsconfig.json': config(NEW, { files: [], ...REFERENCES }), ...refersTo(OLD) },
  'also in a reference': { 'tsconfig.json': config(NEW, REFERENCES), ...refersTo(OLD) },
};

/** Prints what the tool's own output does, what the fold gave, and what the page's text does. */
const MAIN = `import { serialize } from 'unplugin-stringified';
function probe() {
  class Base { kind: any = 'assigned' }
  class Item extends Base { kind: any }
  return new Item().kind ?? 'defined';
}
console.log(probe(), JSON.parse(/* @static */ serialize(probe())), Function('return ' + serialize(() => probe()))()());`;

const vite = (name) => `import { build } from '${name}'; import plugin from 'unplugin-stringified/vite';
  await build({ logLevel: 'error', plugins: [plugin()], build: { ssr: 'src/main.ts', outDir: 'out' } })`;
const rolldown = (name) => `import { build } from '${name}'; import plugin from 'unplugin-stringified/rolldown';
  await build({ input: 'src/main.ts', logLevel: 'silent', plugins: [plugin()], output: { dir: 'out' } })`;
const esbuild = (options) => `import { build } from 'esbuild-0.25'; import plugin from 'unplugin-stringified/esbuild';
  await build({ entryPoints: ['src/main.ts'], logLevel: 'error', outdir: 'out', plugins: [plugin()], ...${JSON.stringify(options)} })`;
const loaders = (name, entry, rule) => `import pack from '${name}'; import plugin from 'unplugin-stringified/${entry}';
  await new Promise((done) => pack({ mode: 'none', entry: './src/main.ts', output: { path: process.cwd() + '/out' },
    plugins: [plugin()], module: { rules: [{ test: /\\.ts$/, ...${JSON.stringify(rule)} }] } }, done))`;
const swc = (transform) =>
  loaders('rspack-1', 'rspack', {
    loader: 'builtin:swc-loader',
    options: { jsc: { parser: { syntax: 'typescript' }, transform } },
  });

const built = (script) => [NODE_24, '--input-type=module', '-e', `${script}; await import('./out/main.js')`];
const BUN = installed('.bin/bun');
const REGISTER = ['--import', 'unplugin-stringified/register', 'src/main.ts'];
const ONE = ['a new target'];

const TOOLS = [
  ...['vite-5', 'vite-7', 'vite'].map((name) => [name, built(vite(name))]),
  ...['rolldown-1.0', 'rolldown'].map((name) => [name, built(rolldown(name))]),
  ['esbuild', built(esbuild({}))],
  ['esbuild with `tsconfigRaw`', built(esbuild({ tsconfigRaw: config(OLD) })), ONE],
  ['esbuild with `tsconfig`', built(esbuild({ tsconfig: 'app.json' })), ['also in a reference']],
  ['SWC', built(swc({})), ['no tsconfig', 'an old target', 'the setting']],
  ['SWC with its own setting', built(swc(OFF)), ONE],
  [
    'ts-loader',
    built(loaders('webpack', 'webpack', { loader: 'ts-loader', options: { transpileOnly: true } })),
    ['no target', 'an old target', 'outside `include`', 'also in a reference'],
  ],
  ['tsx', [NODE_24, '--import', 'tsx', ...REGISTER]],
  ['Node', [NODE_24, ...REGISTER], ['no tsconfig', 'the setting']],
  ['Bun', [BUN, '--preload', './preload.js', 'src/main.ts']],
  ['Bun.build', [BUN, 'build.js']],
];

const FILES = {
  'src/main.ts': MAIN,
  'lib/other.ts': '',
  'preload.js': `import plugin from 'unplugin-stringified/bun'; Bun.plugin(plugin())`,
  'build.js': `import plugin from 'unplugin-stringified/bun';
    await Bun.build({ entrypoints: ['src/main.ts'], outdir: 'out', plugins: [plugin()] }); await import('./out/main.js')`,
};

describe.each(TOOLS)('%s', (_, [file, ...args], layouts = Object.keys(LAYOUTS)) => {
  test.each(layouts)('%s', async (layout) => {
    const root = createApp([], { ...FILES, ...LAYOUTS[layout] });
    expect(await command(root, file, args)).toMatch(/^(assigned|defined) \1 \1$/m);
  });
});
