import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, SUITE } from './support/app.js';

const ROOT = join(SUITE, '../..');
/** Rollup 5 needs a newer Node than the oldest that we support. */
const NODE_24 = join(SUITE, 'node_modules/node/bin/node');
const FILES = ['programs', 'diagnostics', 'output', 'watch', 'replace', 'resolution', 'defines'];

test.each([
  ['vite', 'vite=vite-5', ['vite-dev']],
  ['vite', 'vite=vite-6', ['vite-dev']],
  ['vite', 'vite=vite-7', ['vite-dev']],
  ['rollup', 'rollup=rollup-5', []],
  ['rolldown', 'rolldown=rolldown-1.0', []],
  ['webpack', 'webpack=webpack-5.90', ['webpack']],
  ['esbuild', 'esbuild=esbuild-0.24', []],
  ['esbuild', 'esbuild=esbuild-0.25', []],
  ['rspack', '@rspack/core=rspack-1', ['webpack']],
])('the bundler tests pass for %s with %s, on Node 24', async (BUNDLERS, SWAP, more) => {
  const files = [...FILES, ...more].map((name) => `test/bundlers/${name}.test.js`);
  const args = [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--reporter=dot',
    '--config',
    join(SUITE, 'support/versions.config.js'),
  ];
  expect(await command(ROOT, NODE_24, [...args, ...files], { BUNDLERS, SWAP })).toMatch(/Tests +\d{2,} passed/);
});
