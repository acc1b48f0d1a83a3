import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { build } from 'rolldown';
import { expect, test } from 'vitest';

function bundle(contents, minify = true) {
  const resolveDir = fileURLToPath(new URL('../../../src', import.meta.url));
  const options = { bundle: true, minify, format: 'esm', write: false };
  return buildSync({ stdin: { contents, resolveDir }, ...options }).outputFiles[0];
}

test('what a folded handler ships is at most 600 bytes', () => {
  expect(bundle("export * from './runtime/handler/create.ts'").contents.length).toBeLessThanOrEqual(600);
});

test('serialize and stringified are at most 5 kB, minified by Rolldown and gzipped', async () => {
  const input = fileURLToPath(new URL('../../../src/entries/index.ts', import.meta.url));
  const { output } = await build({ input, write: false, output: { minify: true, comments: false } });
  expect(gzipSync(output[0].code).length).toBeLessThanOrEqual(5000);
});

test.each([
  ['index', '*'],
  ['serialize', '{ default }'],
  ['handler', '{ default }'],
  ['csp', '*'],
])('unused, the %s entry leaves nothing', (entry, names) => {
  // Bundled first, so that this does not rest on `sideEffects` in package.json.
  const { text } = bundle(`export ${names} from './entries/${entry}.ts'`, false);
  expect(text).toMatch('function');
  expect(bundle(text.replace(/^export \{[^}]*\};$/m, '')).text).toBe('');
});
