import { transform } from 'unplugin-stringified/transform';
import vite from 'unplugin-stringified/vite';
import { expect, test } from 'vitest';

test.each([
  [{ minfy: true }, 'Unknown option `minfy`'],
  [{ toString: true }, 'Unknown option `toString`'],
  [{ carry: true }, "`carry` must be 'static', 'all' or false, not true"],
  [{ globals: 'a' }, '`globals` must be an array'],
  [{ include: [1] }, '`include` must be'],
  [{ replace: 'yes' }, '`replace` must be'],
  [{ target: 'es3' }, '`target` must be'],
  [{ target: 'netscape4' }, '`target` must be'],
  [{ report: true }, '`report` must be'],
  [{ timeout: 0 }, '`timeout` must be'],
  [{ maxMemoryMb: NaN }, '`maxMemoryMb` must be'],
  [{ maxInlineBytes: -1 }, '`maxInlineBytes` must be'],
  ['strict', 'must be an object'],
])('%o is an error that names it', (options, message) => {
  expect(() => vite(options)).toThrow(message);
});

test.each([
  ['src/a.ts', { timeout: undefined }, true],
  ['src/a.md', {}, false],
  ['src/a.js?raw', {}, false],
  ['node_modules/p/a.js', {}, false],
  ['src/a.js', { include: 'src/**' }, true],
  ['src/a.js', { include: './src/*.js' }, true],
  ['lib/a.js', { include: 'src/**' }, false],
  ['../.hidden/a.js', { include: '**/*.js' }, true],
  ['src/a.js', { include: [/\.js$/g], exclude: '**/a.js' }, false],
  ['node_modules/p/a.js', { include: /\.js$/ }, false],
  ['node_modules/p/a.js', { exclude: 'test/**' }, false],
  ['node_modules/p/a.js', { exclude: [] }, true],
  ['node_modules/p/a.js', { include: ['src/**', '**/node_modules/p/**'] }, true],
  ['node_modules/q/a.js', { include: ['**/*.js', '**/node_modules/p/**'] }, false],
])('%s with %o is looked at: %s', async (id, options, isLookedAt) => {
  const result = await transform("import { serialize } from 'unplugin-stringified'; serialize(1)", id, options);
  expect(result !== null).toBe(isLookedAt);
});
