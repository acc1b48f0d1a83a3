import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { deflateSync } from 'fflate';
import { build } from 'vite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { bundle } from '../support/bundlers.js';
import { createProject, link, PACKAGE_ROOT } from '../support/project.js';
import { useTab } from './tab.js';

/** Node's own loader, so that Vitest rewrites no function. */
const load = createRequire(import.meta.url);

const PAGE = readFileSync(join(PACKAGE_ROOT, 'docs/recipes.md'), 'utf8');

/** By heading: the recipe's files, each named by the comment on its first line. */
const RECIPES = Object.fromEntries(
  PAGE.split(/^## /m)
    .slice(1)
    .map((section) => [
      section.split('\n')[0],
      Object.fromEntries(
        Array.from(section.matchAll(/^```[jt]s\n\/\/ (.*)\n([^]*?)^```/gm), (match) => match.slice(1)),
      ),
    ]),
);

/** Builds a recipe, which must get no message. */
async function buildRecipe(files, entry, { packages = [], platform = 'node' } = {}) {
  const root = createProject(files);
  for (const name of packages) link(root, name);
  const adjust = (config) => Object.assign(config, { platform });
  const built = await bundle('esbuild', { root, entry, adjust, hostile: true, options: { strict: true } });
  expect(built.warnings).toEqual([]);
  return built;
}

const importRecipe = async (...args) => load((await buildRecipe(...args)).file);

let shown;
const server = createServer(({ url }, response) =>
  url === '/' ? response.writeHead(200, shown.headers).end(shown.body) : response.writeHead(204).end(),
);
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void server.close());

/** Serves a page and opens it, so that it has headers, an origin and storage. */
async function visit(page, body, headers) {
  shown = { body, headers: { 'content-type': 'text/html; charset=utf-8', ...headers } };
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
}

const CHECKS = {
  async 'No-flash theme'(files, page) {
    const { head } = await importRecipe(files, 'head.ts');
    // What the first element of the body sees is what is painted first.
    const themeFor = async (user) => {
      await visit(page, `${head(user)}<body><script>var seen = document.documentElement.dataset.theme</script>`);
      return page.evaluate('seen');
    };
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await themeFor()).toBe('dark');
    expect(await themeFor({ theme: 'light' })).toBe('light');
    await page.evaluate("localStorage.theme = 'dark'");
    expect(await themeFor({ theme: 'light' })).toBe('dark');
    await page.evaluate("localStorage.theme = 'no theme'");
    expect(await themeFor({ theme: 'light' })).toBe('light');
  },

  async 'Initial state'(files, page) {
    const { withState } = await importRecipe(files, 'state.js');
    const user = { name: "</script><!-- $& $'", since: new Date(0), id: 2n ** 64n, note: undefined };
    await visit(page, withState('<!--state--><p>after</p>', { user, byRole: new Map([['owner', new Set([user])]]) }));
    expect(await page.evaluate('initialState.user')).toStrictEqual(user);
    expect(await page.evaluate("initialState.byRole.get('owner').has(initialState.user)")).toBe(true);
    expect(await page.innerHTML('body')).toBe('<p>after</p>');
  },

  async 'Inline handler under CSP'(files, page) {
    const { renderLikes } = await importRecipe(files, 'likes.js');
    const response = await renderLikes(1);
    expect(response.headers.get('content-security-policy')).toMatch(/^script-src ('sha256-\S+' ){2}'unsafe-hashes'$/);
    await visit(page, await response.text(), Object.fromEntries(response.headers));
    expect(await page.textContent('button')).toBe('1 like');
    await page.click('button');
    expect(await page.textContent('button')).toBe('2 likes');
  },

  async 'Blob worker'(files, page) {
    const main = "import { inflate } from './inflate.js'; window.inflate = inflate;";
    const { code, sites } = await buildRecipe({ ...files, 'main.js': main }, 'main.js', {
      packages: ['fflate'],
      platform: 'browser',
    });
    expect(sites).toMatchObject([{ outcome: 'folded' }]);
    await visit(page, `<script type="module">${code}</script>`, {
      'content-security-policy': 'worker-src blob:',
    });
    const bytes = Uint8Array.from({ length: 1000 }, (_, index) => index % 7);
    expect(await page.evaluate((packed) => window.inflate(packed), deflateSync(bytes))).toEqual(bytes);
  },

  async '`page.evaluate`'(files, page) {
    await visit(page, '<p class="price">$12.50</p><p class="price">$4.99</p>');
    const { total } = await importRecipe(files, 'total.js');
    expect(await total(page, 300)).toBe(2049);

    const root = createProject(files);
    await build({
      ...{ root, configFile: join(root, 'vitest.config.js'), logLevel: 'silent' },
      build: { ssr: 'first-price.js', minify: true, rolldownOptions: { output: { keepNames: true } } },
    });
    expect(await load(join(root, 'dist/first-price.js')).firstPrice(page)).toBe(1250);
  },

  async 'Chart formatters'(files, page) {
    const { report } = await importRecipe(files, 'report.js');
    const chart = '<script>function Chart(id, config) { window.config = config }</script>';
    await visit(page, chart + report([{ month: 'May', total: 1200 }]));
    expect(await page.evaluate('config.data')).toEqual({ labels: ['May'], datasets: [{ data: [1200] }] });
    expect(await page.evaluate('config.options.scales.y.ticks.callback(5000)')).toBe('€5,000');
    expect(await page.evaluate('config.options.plugins.tooltip.callbacks.label({ raw: 1200 })')).toBe('Sold: €1,200');

    const reading = { ...files, 'sales-chart.js': files['sales-chart.js'].replace('item.raw', 'rows[0].total') };
    const { warnings } = await bundle('esbuild', { root: createProject(reading), entry: 'report.js', options: {} });
    expect(warnings).toEqual([expect.stringContaining('`rows` cannot go to the page')]);
  },

  async 'Your own types'(files, page) {
    const { orderScript } = await importRecipe(files, 'order.js', { packages: ['dayjs'] });
    await visit(page, orderScript(250, '2024-05-17T12:00:00'));
    expect(await page.evaluate('String(order.price.times(3))')).toBe('$7.50');
    expect(await page.evaluate("order.due.format('D MMMM')")).toBe('17 May');
  },
};

it('has a check for each recipe, and a name for each block of code', () => {
  expect(Object.keys(CHECKS)).toEqual(Object.keys(RECIPES));
  expect(Object.values(RECIPES).flatMap(Object.keys)).toHaveLength(PAGE.match(/^```\w/gm).length);
});

describeInBrowser('the recipe', () => {
  const open = useTab();

  it.each(Object.keys(CHECKS))('%s', async (title) => {
    const { page, errors } = await open();
    await CHECKS[title](RECIPES[title], page);
    expect(errors).toEqual([]);
  });
});
