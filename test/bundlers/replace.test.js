import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { APP, DEPENDENCIES, storedApp } from '../fixtures/originals-app.js';
import allVectors from '../fixtures/s14e-vectors.json' with { type: 'json' };
import { describeInBrowser, launchBrowser } from '../support/browser.js';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { createProject, link, run } from '../support/project.js';
import { installCopy, startVite } from '../support/vite-dev.js';

const VECTORS = allVectors.filter(({ value }) => /^(87|new Set\(\[1,"a"\]\)|new Date\(1e12\))$/.test(value));
const STORED = [...VECTORS.map(({ text }) => text), '87'];
const FILES = { ...APP, ...DEPENDENCIES, 'stored.js': storedApp(VECTORS) };
const print = (names) =>
  `${names.map((name, n) => `import m${n} from './${name}';`).join('')} console.log(JSON.stringify([${names.map((_, n) => `m${n}`)}]))`;

/** Handler names, and whitespace in function text, are meant to differ. */
const normalised = (lines) =>
  lines.map((line) => (/function|\$H/.test(line) ? line.replace(/_\$H\w+/g, 'H').replace(/\s/g, '') : line));

let expected;
beforeEach(async () => {
  if (expected) return;
  const root = createProject({ ...FILES, 'main.js': print(['app.js', 'legacy.cjs']) });
  for (const name of ['serialize-javascript', 'stringified-handler', 'obj-stringify', 'deserializable'])
    link(root, name);
  const [app, legacy] = JSON.parse(await run(join(root, 'main.js'))).map(normalised);
  expected = { app, legacy };
});

describe.each(BUNDLERS)('%s', (bundler) => {
  test('an app prints what it does with the originals, which are not installed, and its static sites fold', async () => {
    const root = createProject({ ...FILES, 'main.js': print(['app.js', 'legacy.cjs', 'stored.js']) });
    const { file, sites, warnings } = await bundle(bundler, { root, options: { replace: true }, hasRequire: true });
    expect(JSON.parse(await run(file)).map(normalised)).toEqual([expected.app, expected.legacy, STORED]);
    expect(warnings).toEqual([]);
    const outcomes = (name) => sites.filter((site) => site.file.endsWith(name)).map(({ outcome }) => outcome);
    expect(outcomes('app.js')).toEqual(['folded', 'folded', 'folded', 'folded', 'runtime', 'runtime']);
    expect(outcomes('stored.js')).toEqual(['folded', 'folded', 'folded']);
  });

  test('a workspace package is compiled too, though it cannot see this package', async () => {
    const root = createProject({ 'main.js': `import lines from 'workspace'; console.log(lines.join())` });
    const workspace = createProject({
      'index.js': `import serialize from 'serialize-javascript';
        export default [serialize([1]), serialize([Date.now() > 0, (n) => n  +  1])]`,
      'package.json': '{ "name": "workspace", "type": "module", "main": "index.js" }',
    });
    rmSync(join(workspace, 'node_modules'), { recursive: true });
    link(root, 'workspace', workspace);
    const { file } = await bundle(bundler, { root, options: { replace: true }, hasRequire: true });
    expect(await run(file)).toBe('[1],[true,(n) => n  +  1]');
  });
});

const SHARED = {
  'shared.js': `import { ignoredTypes } from 'deserializable'; import reached from 'reaches-state';
    export default [reached === ignoredTypes, (await import('deserializable')).ignoredTypes === ignoredTypes]`,
  'node_modules/reaches-state/package.json': '{ "name": "reaches-state" }',
  'node_modules/reaches-state/index.js': `module.exports = require('deserializable').ignoredTypes`,
};

test.runIf(BUNDLERS.includes('vite'))('Vite’s dev server replaces them in server modules', async () => {
  const root = createProject({ ...FILES, ...SHARED });
  const stringified = installCopy(root);
  const { server } = await startVite(root, {
    plugins: [stringified({ replace: true })],
    // Node loads the other dependencies itself, and no plugin has a say in that.
    ssr: {
      noExternal: ['uses-import', 'uses-require', 'reaches-state'],
      optimizeDeps: { include: ['uses-require', 'reaches-state'] },
    },
  });
  const load = async (path) => (await server.ssrLoadModule(path)).default;
  expect(normalised(await load('/app.js'))).toEqual(expected.app);
  expect(await load('/stored.js')).toEqual(STORED);
  expect(await load('/shared.js')).toEqual([true, true]);
});

describeInBrowser('in the browser', () => {
  test.runIf(BUNDLERS.includes('vite'))('Vite’s dev server replaces them, with no reload', async () => {
    const html = '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>';
    const root = createProject({
      ...FILES,
      ...SHARED,
      'index.html': html,
      'main.js': print(['app.js', 'stored.js', 'shared.js']),
    });
    const stringified = installCopy(root);
    const { url, logs } = await startVite(root, { plugins: [stringified({ replace: true })] });
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const printed = page.waitForEvent('console', (message) => !message.text().startsWith('[vite]'));
    await page.goto(url);
    const [app, ...rest] = JSON.parse((await printed).text());
    expect([normalised(app), ...rest]).toEqual([expected.app, STORED, [true, true]]);
    expect(logs.join('\n')).not.toMatch(/new dependencies|reloading|Failed/);
  });
});
