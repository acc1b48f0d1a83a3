import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { createProject, PACKAGE_ROOT, run } from './support/project.js';

const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');
/** Each JavaScript example, by the comment on its first line. */
const examples = Object.fromEntries(
  Array.from(read('README.md').matchAll(/^```js\n\/\/ (.*)\n([^]*?)^```/gm), ([, name, code]) => [name, code]),
);

test('every example is one that is run here', () => {
  expect(read('README.md').match(/^```js$/gm)).toHaveLength(4);
  expect(Object.keys(examples)).toEqual(['page.js', 'page.js, after the plugin', 'vite.config.js', 'row.js']);
});

test('the output shown is what the plugin gives', async () => {
  const { code } = await transform(examples['page.js'], 'page.js');
  expect(code.trimStart()).toBe(examples['page.js, after the plugin']);
});

test('the examples work when built with the configuration shown', async () => {
  const main = `
    import { runInNewContext } from 'node:vm';
    import { html } from './page.js';
    import { row } from './row.js';
    function click(script, snippet) {
      const event = { target: {} };
      runInNewContext(script + snippet, { event });
      console.log(event.target.textContent);
    }
    click(...html.match(/<script>(.*)<\\/script><button onclick=(.*?)>/).slice(1));
    const handler = row(7);
    click(handler, handler.remove);`;
  const root = createProject({ ...examples, 'main.js': main });
  await build({ root, logLevel: 'silent', build: { ssr: 'main.js', minify: true } });
  expect(await run(join(root, 'dist/main.js'))).toBe('2\nRemoved #7');
});

test.each([
  'README.md',
  ...readdirSync(join(PACKAGE_ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
])('the links in %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = read(page).replace(/^```[^]*?^```|`.*?`/gm, '');
  const broken = Array.from(prose.matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)).filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(join(PACKAGE_ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
