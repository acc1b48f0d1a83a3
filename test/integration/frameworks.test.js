import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFailed, test } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { createApp, edit, node, serve, SUITE, visit } from './support/app.js';

const VITE = join(SUITE, 'node_modules/vite/bin/vite.js');

async function click(url) {
  const visited = await visit(url);
  const { page, problems } = visited;
  expect(await page.getAttribute('html', 'data-theme')).toBe('day');
  expect(await page.textContent('#folded')).toBe('{"GREETING":"hello"}');
  const pinned = await page.textContent('#pinned');
  expect(pinned).toContain('() => globalThis.useGreeting(GREETING)');
  expect(await page.evaluate(`globalThis.useGreeting = (text) => text; (${pinned}).useLabel()`)).toBe('hello');
  await page.click('#plain');
  await page.click('#plain');
  await page.click('#live');
  await expect.poll(() => page.textContent('#plain')).toBe('hello 2');
  await expect.poll(() => page.textContent('#live')).toBe('{"clicks":1}');
  expect(problems).toEqual([]);
  return visited;
}

describeInBrowser('rendered on the server and hydrated', () => {
  describe.each(['react', 'vue', 'svelte'])('%s', (framework) => {
    test('in production', async () => {
      const root = createApp(['common', framework]);
      await node(root, VITE, 'build', '--outDir', 'dist/client');
      await node(root, VITE, 'build', '--outDir', 'dist/server', '--ssr', 'src/server.js');
      const outcomes = JSON.parse(readFileSync(join(root, 'sites.json'), 'utf8')).map(({ outcome }) => outcome);
      expect(outcomes).toEqual(['folded', 'folded', 'pinned', 'runtime', 'folded']);

      const { url } = await serve(root, ['server.js'], { NODE_ENV: 'production' });
      const { html } = await click(url);
      const [name] = /_\$H[a-zA-Z]+/.exec(html);
      const script = /src="\/(assets\/.*?\.js)"/.exec(html)[1];
      expect(readFileSync(join(root, 'dist/client', script), 'utf8')).toContain(name);
    });

    test('in development, with a hot update of what a fold read', async () => {
      const root = createApp(['common', framework]);
      const { url, log } = await serve(root, ['server.js']);
      const { page, problems, loads, messages } = await click(url);
      onTestFailed(() => console.error(log(), messages, problems));
      await expect.poll(() => messages).toContain('[vite] connected.');
      edit(root, 'src/settings.ts', 'hello', 'welcome');
      await expect.poll(() => page.textContent('#folded')).toBe('{"GREETING":"welcome"}');
      // Only Fast Refresh keeps a component's state.
      if (framework === 'react') expect(await page.textContent('#live')).toBe('{"clicks":1}');
      expect(await (await fetch(url)).text()).not.toContain('hello');
      expect([problems, loads.length]).toEqual([[], 1]);
      expect(log()).not.toMatch(/new dependencies|warning/i);
    });
  });
});
