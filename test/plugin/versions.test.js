// The old bundlers are not installed: each plugin is handed what such a release would give it.
import unplugin from 'unplugin-stringified/unplugin';
import { expect, test } from 'vitest';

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
