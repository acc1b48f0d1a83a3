// The old bundlers are not installed: each plugin is handed what such a release would give it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import unplugin from 'unplugin-stringified/unplugin';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../support/project.js';

const rollupContext = (rollupVersion) => ({ meta: { rollupVersion } });

test.each([
  ['Vite 5.0 or later, and this is older', () => unplugin.vite().buildStart.call(rollupContext('3.29.5'))],
  [
    'Rollup 3.0 or later, and this is 2.80.0',
    () => unplugin.rollup().options.handler.call(rollupContext('2.80.0'), {}),
  ],
  [
    'esbuild 0.17 or later, and this is 0.16.17',
    () => unplugin.esbuild().setup({ esbuild: { version: '0.16.17' }, initialOptions: {} }),
  ],
  [
    'webpack 5.90 or later, and this is 5.60.0',
    () => unplugin.webpack().apply({ webpack: { version: '5.60.0' }, options: {} }),
  ],
])('the plugin needs %s', async (message, start) => {
  await expect(async () => start()).rejects.toThrow(`The plugin needs ${message}.`);
});

test('the oldest release that each dependency’s range allows is the one that is tested', () => {
  const read = (file) => JSON.parse(readFileSync(join(PACKAGE_ROOT, file), 'utf8'));
  const { packages } = read('package-lock.json');
  // The integration suite installs the oldest Rolldown.
  const ranges = Object.entries(read('package.json').dependencies).filter(([name]) => name !== 'rolldown');
  expect(ranges.map(([name, range]) => [name, range.replace(/^[~^]/, '')])).toEqual(
    ranges.map(([name]) => [name, packages[`node_modules/${name}`].version]),
  );
});
