import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { createProject, PACKAGE_ROOT, run } from './support/project.js';

const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');
/** Each JavaScript example, by the comment on its first line. */
const examples = Object.fromEntries(
  Array.from(read('README.md').matchAll(/^```js\n\/\/ (.*)\n([^]*?)^```/gm), ([, name, code]) => [name, code]),
);

const [, shownPage] = /^```html\n([^]*?)\n```/m.exec(read('README.md'));
const THEMES = "export const THEMES = ['light', 'dark'];";

/** Builds the examples with the configuration shown. Gives the bundle, and what `main` prints. */
async function buildExamples(main) {
  const root = createProject({ ...examples, 'themes.js': THEMES, 'main.js': main });
  await build({ root, logLevel: 'silent', build: { ssr: 'main.js', minify: true }, ssr: { noExternal: true } });
  const file = join(root, 'dist/main.js');
  return { code: readFileSync(file, 'utf8'), printed: await run(file) };
}

test('every example is one that is run here', () => {
  expect(read('README.md').match(/^```(js|html)$/gm)).toHaveLength(4);
  expect(Object.keys(examples)).toEqual(['head.js', 'vite.config.js', 'row.js']);
});

test('the page gets the text shown, and the bundle holds little else', async () => {
  const { code, printed } = await buildExamples("import { head } from './head.js'; console.log(head);");
  expect(printed).toBe(shownPage);
  expect(code).not.toContain('import');
  expect(code.length).toBeLessThan(shownPage.length + 100);
});

test.each([
  ['dark', 'dark'],
  ['sepia', 'light'],
  [null, 'light'],
])('the text shown turns the saved theme %s into %s', (saved, theme) => {
  const dataset = {};
  const globals = { localStorage: { getItem: () => saved }, document: { documentElement: { dataset } } };
  runInNewContext(shownPage.replace(/<\/?script>/g, ''), globals);
  expect(dataset).toEqual({ theme });
});

test('the handler with dynamic data works', async () => {
  const { printed } = await buildExamples(
    "import { row } from './row.js'; const h = row(7); console.log(`${h}${h.remove}`);",
  );
  const event = { target: {} };
  runInNewContext(printed, { event });
  expect(event.target.textContent).toBe('Removed #7');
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
