import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { describe, expect, onTestFailed, test } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { command, createApp, edit, installed, NODE_24, OFFLINE, serveOnPort, SUITE, visit } from './support/app.js';
import { expectPagesToWork, expectServerModulesToStay, pagesWithServerModules } from './support/server-modules.js';

const VITE = installed('vite/bin/vite.js');
const REACT_ROUTER = installed('@react-router/dev/bin.js');
const NUXT = installed('nuxt/bin/nuxt.mjs');
const listen = (port) => ['--host', '127.0.0.1', '--port', port];

const FRAMEWORKS = {
  astro: { build: [installed('astro/bin/astro.mjs'), 'build'], start: 'dist/server/entry.mjs', dev: () => ['dev.js'] },
  sveltekit: { build: [VITE, 'build'], start: 'build/index.js', dev: (port) => [VITE, 'dev', ...listen(port)] },
  nuxt: {
    build: [NUXT, 'build'],
    start: '.output/server/index.mjs',
    dev: (port) => [NUXT, 'dev', '--no-fork', ...listen(port)],
  },
  'react-router': {
    build: [REACT_ROUTER, 'build'],
    start: [installed('@react-router/serve/bin.js'), 'build/server/index.js'],
    dev: (port) => [REACT_ROUTER, 'dev', ...listen(port)],
  },
};

const SETTINGS = { 'src/settings.ts': readFileSync(join(SUITE, 'apps/common/src/settings.ts'), 'utf8') };
const textAt = async (url) => (await fetch(url)).text();

/** Every app has a script in its head, one in a loop of its markup, one that the client makes and one from an endpoint. */
async function expectScriptsToWork(url) {
  const { page, problems } = await visit(`${url}/?name=a&name=b`);
  expect(await page.textContent('#folded')).toBe('{"GREETING":"hello"}');
  expect(await page.getAttribute('html', 'data-theme')).toBe('day');
  expect(await page.evaluate('seen')).toEqual(['hello a', 'hello b']);
  expect(await page.getAttribute('body', 'data-hydrated')).toBe('night');
  expect(runInNewContext(await textAt(`${url}/api/script`))).toBe('night');
  expect(problems).toEqual([]);
}

describeInBrowser('a meta-framework', () => {
  describe.each(Object.entries(FRAMEWORKS))('%s', (name, { build, start, dev }) => {
    test('in production', async () => {
      const root = createApp([name], SETTINGS);
      expect(await command(root, NODE_24, build, OFFLINE)).not.toContain('unplugin-stringified]');
      const sites = JSON.parse(readFileSync(join(root, 'sites.json'), 'utf8'));
      expect(sites.map(({ outcome }) => outcome).sort()).toEqual(['folded', 'folded', 'folded', 'pinned', 'pinned']);
      await expectScriptsToWork((await serveOnPort(root, () => [start].flat())).url);
    });

    test('in development, where an edit of a helper reaches the scripts', async () => {
      const root = createApp([name], SETTINGS);
      const { url, log } = await serveOnPort(root, dev);
      onTestFailed(() => console.error(log()));
      await expectScriptsToWork(url);
      edit(root, 'src/settings.ts', "'night'", "'dusk'");
      await expect.poll(() => textAt(url)).toContain('dusk');
      await expect.poll(() => textAt(`${url}/api/script`)).toContain('dusk');
    });
  });
});

test('React Router keeps a module that only a loader’s call reads out of the client’s build', async () => {
  const pages = pagesWithServerModules(
    'src/pages',
    (call) => `export const loader = () => btoa(${call});
      export default function Page({ loaderData }) { return <p data-script={loaderData} />; }`,
  );
  const root = createApp(['react-router'], { ...SETTINGS, ...pages });
  const { build, start } = FRAMEWORKS['react-router'];
  await command(root, NODE_24, build, OFFLINE);
  expectServerModulesToStay(join(root, 'build/client'), join(root, 'build/server'));
  await expectPagesToWork((await serveOnPort(root, () => start)).url);
});
