import { readdirSync } from 'node:fs';
import { build } from 'tsdown';
import { writeCommonJsEntry } from './commonjs-entry.js';

const entries = readdirSync('src/entries').map((file) => file.replace(/\.ts$/, ''));
const common = { config: false, platform: 'node', target: 'es2022', fixedExtension: false, logLevel: 'warn' };

await build({
  ...common,
  entry: Object.fromEntries(entries.map((name) => [name, `src/entries/${name}.ts`])),
  dts: true,
  // One file for each module lets a bundler drop what a program does not use.
  unbundle: true,
  checks: { pluginTimings: false },
  deps: { skipNodeModulesBundle: true },
});
await build({ ...common, entry: { child: 'src/compiler/evaluate/child.ts' }, clean: false, dts: false });
await build({
  ...common,
  entry: { realm: 'src/compiler/evaluate/realm/main.ts' },
  format: 'iife',
  outputOptions: { entryFileNames: 'realm.js', strict: true },
  clean: false,
  dts: false,
});

for (const name of entries) await writeCommonJsEntry(name);
