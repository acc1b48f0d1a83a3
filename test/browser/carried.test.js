import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { bundle } from '../support/bundlers.js';
import { createProject, link, PACKAGE_ROOT, run } from '../support/project.js';
import { useTab } from './tab.js';

const MISSING_NAME = /\S+ is not defined/;

/** What each function gives follows from geometry, and it uses a class that is the project's own source. */
const THREE = [
  {
    name: 'Vector3',
    from: 'math/Vector3.js',
    body: 'new Vector3(size, 0, 0).cross(new Vector3(0, 3, 0)).add(new Vector3(8, 0, 0)).length()',
    expected: 10,
  },
  {
    name: 'Color',
    from: 'math/Color.js',
    body: "[new Color('rebeccapurple').getHexString(), new Color().setHSL(1 / size, 1, 0.5).getStyle()]",
    expected: ['663399', 'rgb(0,255,255)'],
  },
  {
    name: 'Object3D',
    from: 'core/Object3D.js',
    isLarge: true,
    body: `{
      const [parent, child] = [new Object3D(), new Object3D()];
      parent.add(child.translateX(3)).translateY(1).scale.setScalar(size);
      return [child.getWorldPosition(child.up.clone()).toArray(), child.up.toArray(), child.id - parent.id];
    }`,
    expected: [[6, 1, 0], [0, 1, 0], 1],
  },
  {
    name: 'BoxGeometry',
    from: 'geometries/BoxGeometry.js',
    isLarge: true,
    body: `{
      const box = new BoxGeometry(size, 4, 6).translate(1, 0, 0);
      box.computeBoundingBox();
      return [box.attributes.position.count, box.boundingBox.max.toArray()];
    }`,
    expected: [24, [2, 2, 3]],
  },
];

describeInBrowser('carried code, built with keepNames and minification', () => {
  const open = useTab();

  describe.each(['esbuild', 'vite'])('by %s', (bundler) => {
    /** What the program prints when it is built with the plugin, and without. */
    async function render(root) {
      const built = await bundle(bundler, { root, hostile: true, options: { strict: true } });
      const plain = await bundle(bundler, { root, hostile: true, options: false, out: 'plain' });
      return { ...built, text: await run(built.file), plainText: await run(plain.file) };
    }

    it('inflates with fflate in a worker', async () => {
      const root = createProject({
        'main.js': `
          import { inflateSync } from 'fflate';
          import { script } from 'unplugin-stringified';

          function inflater(encoding) {
            const decode = (bytes) => new TextDecoder(encoding).decode(bytes);
            self.onmessage = ({ data }) => self.postMessage(decode(inflateSync(data)));
          }
          console.log(script(inflater, 'utf-8'));`,
      });
      link(root, 'fflate');
      const { text, plainText, sites, warnings } = await render(root);
      expect(warnings).toEqual([]);
      expect(sites).toMatchObject([{ outcome: 'folded' }]);
      // The whole package is over 30 kB when minified.
      expect(text.length).toBeLessThan(10_000);

      const message = 'Grüße from a worker. '.repeat(100);
      const bytes = [...deflateSync(new TextEncoder().encode(message))];
      const { page } = await open();
      const ask = (source) =>
        page.evaluate(
          ([source, bytes]) =>
            new Promise((resolve) => {
              const worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
              worker.onmessage = ({ data }) => resolve(data);
              worker.onerror = (error) => (error.preventDefault(), resolve(error.message));
              worker.postMessage(new Uint8Array(bytes));
            }),
          [source, bytes],
        );
      expect(await ask(text)).toBe(message);
      expect(await ask(plainText)).toMatch(MISSING_NAME);
    });

    it.each(THREE)('uses $name from a copy of three/src', async ({ name, from, body, expected, isLarge }) => {
      const root = createProject({
        'main.js': `
          import { script } from 'unplugin-stringified';
          import { ${name} } from './three/${from}';

          const measure = (size) => ${body};
          console.log(script((size) => void (window.result = measure(size)), 2));`,
      });
      cpSync(join(PACKAGE_ROOT, 'node_modules/three/src'), join(root, 'three'), { recursive: true });
      const { text, plainText, sites, warnings } = await render(root);
      // Past 50 kB, the one message is the notice of its size.
      expect(warnings).toEqual(isLarge ? [expect.stringMatching(/This text carries \d+ kB, of which/)] : []);
      expect(sites).toMatchObject([{ outcome: 'folded', carried: expect.arrayContaining([name]) }]);

      const { page, errors } = await open();
      await page.setContent(`<script>${text}</script>`);
      expect(errors).toEqual([]);
      expect(await page.evaluate('result')).toEqual(expected);
      await page.setContent(`<script>${plainText}</script>`);
      expect(errors).toEqual([expect.stringMatching(MISSING_NAME)]);
    });
  });
});
