import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, NODE_24, SUITE } from './support/app.js';

const ROOT = join(SUITE, '../..');
const FILES = ['diagnostics', 'output', 'watch', 'replace', 'resolution', 'defines'];

async function expectToPass(BUNDLERS, SWAP, names, lacking = []) {
  const flags = lacking.length > 0 ? ['-t', `^(?!.*(${lacking.join('|')}))`] : [];
  const files = names.map((name) => `test/bundlers/${name}.test.js`);
  const config = join(SUITE, 'support/versions.config.js');
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot', '--config', config, ...flags, ...files];
  expect(await command(ROOT, NODE_24, args, { BUNDLERS, SWAP })).toMatch(/Tests +\d{2,} passed/);
}

// The table of programs is long, so a release between two that run it does not.
test.each([
  ['vite', 'vite=vite-5', ['programs', 'vite-dev']],
  ['vite', 'vite=vite-6', ['vite-dev']],
  ['vite', 'vite=vite-7', ['vite-dev']],
  ['rollup', 'rollup=rollup-5', ['programs']],
  // It cannot build these two programs, with or without the plugin.
  ['rolldown', 'rolldown=rolldown-1.0', ['programs'], ['name, from a direct eval', 'a RegExp from one declaration']],
  ['webpack', 'webpack=webpack-5.90', ['programs', 'webpack']],
  ['esbuild', 'esbuild=esbuild-0.24', ['programs']],
  ['esbuild', 'esbuild=esbuild-0.25', []],
  ['rspack', '@rspack/core=rspack-1', ['programs', 'webpack']],
])('the bundler tests pass for %s with %s, on Node 24', async (BUNDLERS, SWAP, more, lacking) => {
  await expectToPass(BUNDLERS, SWAP, [...FILES, ...more], lacking);
});

// The oldest releases that the plugin accepts, each without the tests that need a feature which it lacks.
test.each([
  ['vite', 'vite=vite-5.0', ['replaces them in server modules']],
  ['rollup', 'rollup=rollup-3.0', []],
  ['esbuild', 'esbuild=esbuild-0.17', ['entry points ..src/\\*']],
  [
    'rspack',
    '@rspack/core=rspack-1.0',
    ['persistent cache', 'layer', 'may resolve a request', 'reports after each build'],
  ],
])('the adapter’s tests pass for %s with %s', async (BUNDLERS, SWAP, lacking) => {
  await expectToPass(BUNDLERS, SWAP, FILES, lacking);
});
