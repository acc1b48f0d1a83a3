import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'tsdown';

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

// CommonJS callers get the ES module itself, so that both kinds of caller share one counter and one registry.
for (const name of entries) {
  const hasDefault = /\bas default\b|^export default/m.test(readFileSync(`dist/${name}.js`, 'utf8'));
  const types = `typeof import('./${name}.js', { with: { 'resolution-mode': 'import' } })`;
  writeFileSync(`dist/${name}.cjs`, `module.exports = require('./${name}.js')${hasDefault ? '.default' : ''};\n`);
  writeFileSync(
    `dist/${name}.d.cts`,
    `declare const entry: ${types}${hasDefault ? '.default' : ''};\nexport = entry;\n`,
  );
}
