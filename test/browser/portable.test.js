import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { bundle } from '../support/bundlers.js';
import { createProject, link } from '../support/project.js';
import { useTab } from './tab.js';

/** Node's own loader, so that Vitest rewrites no function. */
const load = createRequire(import.meta.url);

const MISSING_NAME = /ReferenceError: \S+ is not defined/;

/** The two ways to protect a function that a library turns into text. */
const WAYS = [
  {
    way: 'portable',
    imports: "import { portable } from 'unplugin-stringified';",
    wrap: (source) => `portable(${source})`,
    options: () => ({ strict: true }),
  },
  { way: 'wrappers', imports: '', wrap: (source) => source, options: (name) => ({ strict: true, wrappers: [name] }) },
];

describeInBrowser('functions handed to a library, built with keepNames and minification', () => {
  const open = useTab();

  describe.each(['esbuild', 'vite'])('by %s', (bundler) => {
    async function buildBoth(root, options) {
      const built = await bundle(bundler, { root, hostile: true, options });
      expect(built.warnings).toEqual([]);
      return [built, await bundle(bundler, { root, hostile: true, options: false, out: 'plain' })];
    }

    it.each(WAYS)('run in Playwright’s page.evaluate, with $way', async ({ imports, wrap, options }) => {
      const root = createProject({
        'prices.ts': `
          export const SELECTORS = { price: '.price' } as const;
          export const toCents = (text: string): number => Math.round(Number(text.slice(1)) * 100);`,
        'main.js': `
          ${imports}
          import { SELECTORS, toCents } from './prices.ts';

          export const total = (page, shipping) => page.evaluate(${wrap(`async (extra) => {
            const read = async (element) => toCents(element.textContent);
            const cents = await Promise.all([...document.querySelectorAll(SELECTORS.price)].map(read));
            return cents.reduce((a, b) => a + b, extra);
          }`)}, shipping);

          // It has no outer name: only the bundler's helper breaks it.
          export const title = (page) => page.evaluate(${wrap(`() => {
            const shout = (text) => text.toUpperCase();
            return [document.title].map(shout).map(shout)[0];
          }`)});`,
      });
      const [built, plain] = (await buildBoth(root, options('page.evaluate'))).map(({ file }) => load(file));

      const { page } = await open();
      await page.setContent('<title>Cart</title><p class=price>$12.50</p><p class=price>$4.99</p>');
      expect(await built.total(page, 300)).toBe(2049);
      expect(await built.title(page)).toBe('CART');
      await expect(plain.total(page, 300)).rejects.toThrow(MISSING_NAME);
      await expect(plain.title(page)).rejects.toThrow(MISSING_NAME);
    });

    it.each(WAYS)('run in greenlet’s worker, with $way', async ({ imports, wrap, options }) => {
      const root = createProject({
        'fibonacci.js': `
          const known = new Map([[0, 0], [1, 1]]);
          export function fibonacci(n) {
            if (!known.has(n)) known.set(n, fibonacci(n - 1) + fibonacci(n - 2));
            return known.get(n);
          }`,
        'main.js': `
          ${imports}
          import greenlet from 'greenlet';
          import { fibonacci } from './fibonacci.js';

          window.compute = greenlet(${wrap('async (n) => [fibonacci(n), self.constructor.name]')});`,
      });
      link(root, 'greenlet');
      const [built, plain] = await buildBoth(root, options('greenlet'));

      async function compute({ code }) {
        const { page } = await open();
        await page.addScriptTag({ type: 'module', content: code });
        await page.waitForFunction('window.compute !== undefined');
        return page.evaluate('compute(70).catch(String)');
      }
      expect(await compute(built)).toEqual([190392490709135, 'DedicatedWorkerGlobalScope']);
      expect(await compute(plain)).toMatch(MISSING_NAME);
    });
  });
});
