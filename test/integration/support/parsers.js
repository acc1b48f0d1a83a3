// The releases of Vue, Svelte and Astro whose parsers read the markup.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { link } from '../../support/project.js';
import { createApp, installed } from './app.js';

/** Each old one has the alias that its parser is installed under. */
export const RELEASES = {
  svelte: [{ name: 'Svelte 5' }, { name: 'Svelte 4', alias: 'svelte-4' }],
  vue: [{ name: 'Vue 3.5' }, { name: 'Vue 3.3', alias: 'vue-3.3' }, { name: 'Vue 3.2', alias: 'vue-3.2' }],
  astro: [
    { name: 'Astro 7' },
    { name: 'Astro 6.4', alias: 'astro-compiler-4' },
    { name: 'Astro 6.0', alias: 'astro-compiler-3' },
    { name: 'Astro 4 and 5', alias: 'astro-compiler-2' },
  ],
};

/** A project that has the release. Of an old Astro it has only the compiler, and a package.json that names it. */
export function projectWith(kind, { alias }) {
  const manifest = { 'node_modules/astro/package.json': '{ "dependencies": { "@astrojs/compiler": "*" } }' };
  const root = createApp([], alias && kind === 'astro' ? manifest : {});
  if (alias) link(root, kind === 'astro' ? '@astrojs/compiler' : kind, installed(alias));
  return { root, require: createRequire(join(root, 'package.json')) };
}
