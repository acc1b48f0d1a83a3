import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';

function bundle(contents, minify = true) {
  const resolveDir = fileURLToPath(new URL('../../../src', import.meta.url));
  const options = { bundle: true, minify, format: 'esm', write: false };
  return buildSync({ stdin: { contents, resolveDir }, ...options }).outputFiles[0];
}

test('what a folded handler ships is at most 600 bytes', () => {
  expect(bundle("export * from './runtime/handler/create.ts'").contents.length).toBeLessThanOrEqual(600);
});

test('serialize and stringified are under 5.5 kB, minified and gzipped', () => {
  const { contents } = bundle("export { serialize, stringified } from './entries/index.ts'");
  expect(gzipSync(contents).length).toBeLessThan(5500);
});

test('/lite, with the helper that compiled code calls, is at most 800 bytes, minified and gzipped', () => {
  const { contents } = bundle("export * from './entries/lite.ts'; export { pinnedLite } from './entries/internal.ts'");
  expect(gzipSync(contents).length).toBeLessThanOrEqual(800);
});

test.each([
  ['index', '*'],
  ['serialize', '{ default }'],
  ['handler', '{ default }'],
  ['csp', '*'],
  ['lite', '*'],
  ['types', '*'],
])('unused, the %s entry leaves nothing', (entry, names) => {
  // Bundled first, so that this does not rest on `sideEffects` in package.json.
  const { text } = bundle(`export ${names} from './entries/${entry}.ts'`, false);
  expect(text).toMatch('function');
  expect(bundle(text.replace(/^export \{[^}]*\};$/m, '')).text).toBe('');
});

test('a type that is not imported costs nothing', () => {
  const { text } = bundle("export { serialize } from './entries/index.ts'; export { exact } from './entries/types.ts'");
  expect(text).toMatch('Symbol.for(');
  expect(text).not.toMatch(/Temporal|unpack/);
});
