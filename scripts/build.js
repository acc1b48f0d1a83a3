// Builds dist/. `--no-types` leaves out the declarations, which take most of the time.
import { readdirSync, readFileSync } from 'node:fs';
import { build } from 'tsdown';
import { writeCommonJsEntry } from './commonjs-entry.js';

const hasTypes = !process.argv.includes('--no-types');
const entries = readdirSync('src/entries').map((file) => file.replace(/\.ts$/, ''));
const common = { config: false, platform: 'node', target: 'es2022', fixedExtension: false, logLevel: 'warn' };

const sourcesOf = (names) => Object.fromEntries(names.map((name) => [name, `src/entries/${name}.ts`]));
const isBuildTime = (name) => readFileSync(`src/entries/${name}.ts`, 'utf8').includes('../plugin/');
const runtimeEntries = entries.filter((name) => !isBuildTime(name));
const library = { ...common, dts: hasTypes, checks: { pluginTimings: false }, deps: { skipNodeModulesBundle: true } };

/** What `/register` runs in other threads. The `imports` of package.json name each. */
const THREADS = { hooks: 'src/plugin/hosts/node/hooks.ts', thread: 'src/plugin/hosts/node/thread.ts' };

/** Bundled declarations keep every `declare module`, and the compiler's additions to acorn's types are its own. */
const dropAugmentations = {
  name: 'drop-augmentations',
  generateBundle(_, files) {
    for (const file of Object.values(files).filter(({ fileName }) => fileName.endsWith('.d.ts'))) {
      file.code = file.code.replace(/^declare module ['"][^]*?^\}\n/gm, '');
    }
  },
};

/** An import whose constants were all inlined stays as a bare one, of which esbuild warns. The runtime needs none. */
const dropBareImports = {
  name: 'drop-bare-imports',
  generateBundle(_, files) {
    for (const file of Object.values(files).filter(({ type }) => type === 'chunk')) {
      file.code = file.code.replace(/^import "\.[^"]*";\n/gm, '');
    }
  },
};

// One file for each module lets a bundler drop what a program does not use.
await build({ ...library, entry: sourcesOf(runtimeEntries), unbundle: true, plugins: [dropBareImports] });
// Node loads a few large files much faster than many small ones.
await build({
  ...library,
  entry: { ...sourcesOf(entries.filter(isBuildTime)), ...THREADS },
  clean: false,
  plugins: [dropAugmentations],
});
// For CommonJS loaders that cannot run the ES modules.
await build({
  ...common,
  entry: sourcesOf(runtimeEntries),
  format: 'cjs',
  outDir: 'dist/commonjs',
  outputOptions: { exports: 'named', strict: true },
  dts: false,
});
await build({ ...common, entry: { child: 'src/compiler/evaluate/child.ts' }, clean: false, dts: false });
for (const context of ['realm', 'observer']) {
  await build({
    ...common,
    entry: { [context]: `src/compiler/evaluate/${context}/main.ts` },
    format: 'iife',
    outputOptions: { entryFileNames: `${context}.js`, strict: true },
    clean: false,
    dts: false,
  });
}

// Each entry is imported to learn its exports, and `/register` would compile those that came after it.
const inOrder = entries.toSorted((a, b) => (a === 'register') - (b === 'register'));
for (const name of inOrder) await writeCommonJsEntry(name, { hasFallback: !isBuildTime(name), hasTypes });
