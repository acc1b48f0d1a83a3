import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { command, createApp, edit, installed, OFFLINE, serve, visit } from './support/app.js';
import { expectPagesToWork, expectServerModulesToStay, pagesWithServerModules } from './support/server-modules.js';

const NEXT = installed('next/dist/bin/next');
const LOOPBACK = ['--hostname', '127.0.0.1', '--port', '0'];
const PAGES = pagesWithServerModules(
  'pages',
  (call, isTyped) => `export const getServerSideProps = async () => ({ props: { text: btoa(${call}) } });
    export default function Page({ text }${isTyped ? ': { text: string }' : ''}) { return <p data-script={text} />; }`,
);

/** What only `getServerSideProps` reads stays on the server, and the pages work. */
async function checkBuild(root) {
  expectServerModulesToStay(join(root, '.next/static'), join(root, '.next/server'));
  const { url } = await serve(root, [NEXT, 'start', ...LOOPBACK], OFFLINE);
  await expectPagesToWork(url);
  await click(url);
}

async function click(url) {
  const { page, problems } = await visit(url);
  expect(await page.evaluate('theme')).toBe('day');
  await page.click('#plain');
  await page.click('#live');
  await expect.poll(() => page.textContent('#plain')).toBe('night');
  await expect.poll(() => page.textContent('#live')).toBe('{"clicks":1,"next":(n) => n + 1}');
  expect(problems).toEqual([]);
}

describeInBrowser('Next.js with webpack', () => {
  test('in production', async () => {
    const root = createApp(['next'], {
      ...PAGES,
      'next.config.js': `import stringified from 'unplugin-stringified/webpack';
        export default {
          experimental: { agentUpgrade: false },
          webpack: (config) => ({ ...config, plugins: [...config.plugins, stringified({ strict: true })] }),
        }`,
    });
    await command(root, process.execPath, [NEXT, 'build', '--webpack'], OFFLINE);
    await checkBuild(root);
  });
});

describeInBrowser('Next.js with Turbopack', () => {
  test('in production', async () => {
    const root = createApp(['next'], PAGES);
    expect(await command(root, process.execPath, [NEXT, 'build'], OFFLINE)).toContain('Turbopack');
    const sites = JSON.parse(readFileSync(join(root, 'sites.json'), 'utf8'));
    expect(sites.filter(({ file }) => file.startsWith('app/'))).toMatchObject([
      { file: 'app/layout.tsx', outcome: 'folded', carried: expect.arrayContaining(['themeFor']) },
      { file: 'app/page.jsx', outcome: 'folded' },
      { file: 'app/page.jsx', outcome: 'pinned' },
    ]);
    await checkBuild(root);
  });

  test('in development, where an edit of the helper reaches the script', async () => {
    const root = createApp(['next']);
    const { url } = await serve(root, [NEXT, 'dev', ...LOOPBACK], OFFLINE);
    await click(url);
    edit(root, 'app/theme.ts', "'day'", "'dawn'");
    await expect
      .poll(async () => /<script>\(.*?<\/script>/s.exec(await (await fetch(url)).text())?.[0])
      .toContain('dawn');
  });
});
