import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import stringified from 'unplugin-stringified/vite';
import { version } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { AT_FIRST, CARRIED, CARRIED_EDITS, onPage } from '../fixtures/carried.js';
import { describeInBrowser, launchBrowser } from '../support/browser.js';
import { watchEvaluators } from '../support/evaluators.js';
import { createProject, link, writeFiles } from '../support/project.js';
import { save } from '../support/save.js';
import { installCopy, startVite } from '../support/vite-dev.js';

const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>';
const FILES = {
  'index.html': PAGE,
  'main.js': `import { text } from './site.js'; document.body.textContent = text`,
  'site.js': `import { serialize } from 'unplugin-stringified'; import { N } from './barrel.js';
    export const text = serialize({ N })`,
  'barrel.js': `export * from './a.js'`,
  'a.js': 'export const N = 1',
  'b.js': 'export const N = 3',
};
const EDITS = [
  [{ 'a.js': 'export const N = 2' }, '{"N":2}'],
  [{ 'barrel.js': `export * from './b.js'` }, '{"N":3}'],
  [{ 'b.js': 'export const N = 4' }, '{"N":4}'],
];
const PATIENCE = { timeout: 15_000 };

/** Vite's watcher drops a change that comes within 50 ms of the last one to the same file. */
const saveAgain = (root, files) => sleep(100).then(() => save(root, files));

async function startWatched(root, options, ...others) {
  const started = await startVite(root, { plugins: [stringified(options), ...others] });
  await expect.poll(() => started.server.watcher.getWatched()[root], PATIENCE).toContain('b.js');
  return started;
}

test.each([
  ['ssrLoadModule', (server) => server.ssrLoadModule('/site.js')],
  ...(parseInt(version) > 5
    ? [['the module runner', (server) => server.environments.ssr.runner.import('/site.js')]]
    : []),
])('%s follows edits behind a barrel', async (_, importSite) => {
  const root = createProject(FILES);
  const { server } = await startWatched(root);
  const load = async () => (await importSite(server)).text;
  expect(await load()).toBe('{"N":1}');
  for (const [edit, text] of EDITS) {
    save(root, edit);
    await expect.poll(load, PATIENCE).toBe(text);
    expect((await server.transformRequest('/site.js', { ssr: true })).code).not.toContain('serialize');
  }
});

test('an edit below a site compiles it again only if it brings in a patch', async () => {
  const root = createProject({
    'site.js': `import { serialize } from 'unplugin-stringified'; import './a.js'; export const text = serialize([1])`,
    'a.js': `import './b.js'`,
    'b.js': 'export const n = 1',
    'c.js': 'export const n = 1',
  });
  const transformed = [];
  const { server } = await startWatched(root, {}, { name: 'count', transform: (_, id) => void transformed.push(id) });
  const client = server.environments?.client ?? server;
  const codeOf = async (url) => (await client.transformRequest(url)).code;
  for (const url of ['/site.js', '/a.js', '/b.js']) await codeOf(url);
  const site = await client.moduleGraph.getModuleByUrl('/site.js');

  save(root, { 'b.js': `import './c.js'; import.meta.hot.accept()` });
  await expect.poll(() => codeOf('/b.js'), PATIENCE).toContain('c.js');
  expect([...site.importedModules].map(({ url }) => url)).toEqual(['/a.js']);
  expect(await codeOf('/site.js')).toContain('"[1]"');
  expect(transformed.filter((id) => id === site.id)).toHaveLength(1);

  save(root, { 'c.js': 'Array.prototype.toJSON = () => 7' });
  await expect.poll(() => codeOf('/site.js'), PATIENCE).toContain('serialize([1])');
});

test('a patch in a new file that a glob below a site matches stops its fold', async () => {
  const root = createProject({
    'site.js': `import { serialize } from 'unplugin-stringified'; import './a.js'; export const text = serialize([1])`,
    'a.js': `import './b.js'`,
    'b.js': `import.meta.glob('./plugins/*.js', { eager: true })`,
    'plugins/plain.js': 'export const n = 1',
  });
  const { server } = await startWatched(root);
  const client = server.environments?.client ?? server;
  const codeOf = async (url) => (await client.transformRequest(url)).code;
  expect(await codeOf('/site.js')).toContain('"[1]"');
  for (const url of ['/a.js', '/b.js']) await codeOf(url);
  await expect.poll(() => server.watcher.getWatched()[join(root, 'plugins')], PATIENCE).toContain('plain.js');

  writeFiles(root, { 'plugins/patch.js': 'Array.prototype.toJSON = () => 7' });
  await expect.poll(() => codeOf('/site.js'), PATIENCE).toContain('serialize([1])');
});

test('the server follows all that was carried, in both environments', async () => {
  const root = createProject({ ...CARRIED, 'main.js': `export { default } from './site.js'` });
  link(root, 'linked', join(root, 'packages/linked'));
  const { server } = await startWatched(root);
  const load = async () => onPage((await server.ssrLoadModule('/main.js')).default);
  const serve = async () => (await server.transformRequest('/site.js')).code;
  expect(await load()).toEqual(AT_FIRST);
  await serve();
  for (const [edit, value] of CARRIED_EDITS) {
    save(root, edit);
    await expect.poll(load, PATIENCE).toContain(value);
    await expect.poll(serve, PATIENCE).toContain(value);
  }
});

test('the server follows a file outside its root', async () => {
  const site = FILES['site.js'].replace('./barrel.js', '../a.js');
  const root = createProject({ 'a.js': FILES['a.js'], 'app/site.js': site, 'app/b.js': '' });
  const { server } = await startWatched(join(root, 'app'));
  const serve = async () => (await server.transformRequest('/site.js')).code;
  expect(await serve()).toMatch(/N\\?":1/);
  await expect.poll(() => server.watcher.getWatched()[root], PATIENCE).toContain('a.js');
  save(root, { 'a.js': 'export const N = 2' });
  await expect.poll(serve, PATIENCE).toMatch(/N\\?":2/);
});

test('the server follows a file that appears behind a barrel', async () => {
  const root = createProject({
    ...FILES,
    'site.js': `import { serialize } from 'unplugin-stringified'; import { N } from './barrel.js';
      export const text = serialize(() => N)`,
    'barrel.js': `export { N } from './new'`,
  });
  const { server } = await startWatched(root);
  const serve = async () => (await server.transformRequest('/site.js')).code;
  expect(await serve()).not.toContain('arrived');
  writeFiles(root, { 'new.js': `export const N = 'arrived'` });
  await expect.poll(serve, PATIENCE).toContain('arrived');
});

// Vite 5 does not show its optimizer.
test.skipIf(parseInt(version) < 6)(
  "looking through a server's module does not get its packages pre-bundled for the browser",
  async () => {
    const root = createProject({
      'route.js': `import { serialize } from 'unplugin-stringified'; import { SIZE } from './db.js';
      export const loader = () => serialize({ SIZE })`,
      'db.js': `import driver from 'driver'; export const SIZE = 20; export const open = () => driver()`,
      'node_modules/driver/package.json': '{ "name": "driver", "version": "1.0.0" }',
      'node_modules/driver/index.js': 'module.exports = () => {}',
    });
    // As a framework strips a route for the browser.
    const strip = { name: 'strip', transform: (_, id) => (id.endsWith('route.js') ? 'export {}' : null) };
    let sites;
    const { server } = await startVite(root, { plugins: [stringified({ report: (found) => (sites = found) }), strip] });
    await server.transformRequest('/route.js');
    await vi.waitFor(() => expect(sites).toMatchObject([{ outcome: 'folded' }]), PATIENCE);
    const { depInfoList } = server.environments.client.depsOptimizer.metadata;
    expect(depInfoList.map(({ id }) => id)).not.toContain('driver');
  },
);

test('the report follows the files that the server has compiled', async () => {
  const root = createProject(FILES);
  const { server } = await startWatched(root, { report: 'node_modules/report.json' });
  const report = () => JSON.parse(readFileSync(join(root, 'node_modules/report.json'), 'utf8'));
  await server.ssrLoadModule('/site.js');
  await server.transformRequest('/site.js');
  await vi.waitFor(() => expect(report()).toMatchObject([{ file: 'site.js', outcome: 'folded' }]), PATIENCE);
  save(root, { 'site.js': 'export const text = 0' });
  await vi.waitFor(() => expect(report()).toEqual([]), PATIENCE);
});

test('a warning reaches the log, and an error the request, with place and frame', async () => {
  const site = `import { serialize } from 'unplugin-stringified';\nlet n = Math.random();\nexport default `;
  const root = createProject({
    'warns.js': `${site}serialize(() => n)`,
    'fails.js': `${site}/* @static */ serialize(n)`,
  });
  const { server, logs } = await startVite(root, { plugins: [stringified()] });
  await server.ssrLoadModule('/warns.js');
  expect(logs.join('\n')).toMatch(/warns\.js:3:32: [^]*export default serialize\(\(\) => n\)/);
  await expect(server.transformRequest('/fails.js')).rejects.toMatchObject({
    message: expect.stringContaining('fails.js:3:30: This call is marked @static'),
    loc: { file: join(root, 'fails.js'), line: 3, column: 29 },
    frame: expect.stringContaining('serialize(n)'),
  });
});

test('a handler has one name on the server and in the browser', async () => {
  const root = createProject({
    'site.js': `import { stringified } from 'unplugin-stringified'; export default stringified({ go() {} })`,
  });
  const { server } = await startVite(root, { plugins: [stringified()] });
  const [name] = /_\$H[a-zA-Z]+/.exec((await server.ssrLoadModule('/site.js')).default);
  expect((await server.transformRequest('/site.js')).code).toContain(name);
});

describeInBrowser('in the browser', () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser()) && undefined);
  afterAll(() => browser?.close());

  async function open(url) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const loads = [];
    page.on('request', (request) => request.isNavigationRequest() && loads.push(request.url()));
    const connected = page.waitForEvent('console', (message) => message.text() === '[vite] connected.');
    await page.goto(url);
    await connected;
    return { page, loads, text: () => page.textContent('body') };
  }

  test('a hot update carries the new fold, with no reload', async () => {
    const accept = `; import.meta.hot.accept('./site.js', ({ text }) => (document.body.textContent = text))`;
    const root = createProject({ ...FILES, 'main.js': FILES['main.js'] + accept });
    const { text, loads } = await open((await startWatched(root)).url);
    await expect.poll(text, PATIENCE).toBe('{"N":1}');
    for (const [edit, expected] of EDITS) {
      save(root, edit);
      await expect.poll(text, PATIENCE).toBe(expected);
    }
    expect(loads).toHaveLength(1);
  });

  test('an edit that leaves the text as it is stays a hot update of its own module', async () => {
    const widget = (label, size) => `export const SIZE = ${size}; window.label = '${label}'; import.meta.hot.accept()`;
    const root = createProject({
      ...FILES,
      'main.js': `import { serialize } from 'unplugin-stringified'; import { SIZE } from './widget.js';
        document.body.textContent = serialize({ SIZE })`,
      'widget.js': widget('first', 1),
    });
    const { page, text, loads } = await open((await startWatched(root)).url);
    await expect.poll(text, PATIENCE).toBe('{"SIZE":1}');
    save(root, { 'widget.js': widget('later', 1) });
    await page.waitForFunction(`label === 'later'`);
    expect(loads).toHaveLength(1);
    await saveAgain(root, { 'widget.js': widget('later', 2) });
    await expect.poll(() => text().catch(() => ''), PATIENCE).toBe('{"SIZE":2}');
  });

  test.each([
    ['installed', true, {}],
    ['installed, and excluded from pre-bundling', true, { exclude: ['unplugin-stringified'] }],
    ['linked', false, {}],
  ])('the helper needs no reload, and shares its state, where the package is %s', async (_, isCopy, optimizeDeps) => {
    const root = createProject({
      'index.html': PAGE,
      'main.js': `import { fixedTypes } from 'unplugin-stringified/json';
        fixedTypes.Map = { toJSON: () => 'mine' };
        window.later = async () => (await import(/* @vite-ignore */ location.origin + '/later.js')).default`,
      'later.js': `import { stringified } from 'unplugin-stringified'; import { stringify } from 'unplugin-stringified/json';
        export const handler = stringified({ go: () => 7 });
        export default [handler.go(), stringify(new Map())]`,
    });
    const plugin = isCopy ? installCopy(root) : stringified;
    const { url, logs } = await startVite(root, { plugins: [plugin()], optimizeDeps });
    const { page, loads } = await open(url);
    await page.waitForFunction('window.later');
    expect(await page.evaluate('later()')).toEqual([7, expect.stringContaining('mine')]);
    expect(logs.join('\n')).not.toMatch(/new dependencies|reloading|Failed/);
    expect(loads).toHaveLength(1);
  });
});

test('the child process ends with the server', async () => {
  const root = createProject({
    'main.js': `import { serialize } from 'unplugin-stringified'; export const text = serialize(Math.abs(-1))`,
  });
  const signals = watchEvaluators();
  const { server } = await startVite(root, { plugins: [stringified({ maxMemoryMb: 99 })] });
  expect((await server.ssrLoadModule('/main.js')).text).toBe('1');
  await server.close();
  await expect.poll(signals, { timeout: 20_000 }).toEqual(['SIGKILL']);
});
