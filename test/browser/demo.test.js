import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startPlayground } from '../../playground/server/server.js';
import { describeInBrowser } from '../support/browser.js';
import { PACKAGE_ROOT, run } from '../support/project.js';
import { useTab } from './tab.js';

let folder, file, printed, playground;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'stringified-demo-'));
  file = join(folder, 'index.html');
  [printed, playground] = await Promise.all([
    run(join(PACKAGE_ROOT, 'playground/start.js'), { args: [folder] }),
    startPlayground(0),
  ]);
});

afterAll(async () => {
  await playground?.close();
  rmSync(folder, { recursive: true, force: true });
});

it('prints each call site and where the page is, and exits', () => {
  expect(printed).toMatch(/folded +app\/counter\.js:\d+:\d+/);
  expect(printed).toMatch(/folded +app\/theme\.js.*\n +carries: .*preferredTheme/);
  expect(printed).toMatch(
    /pinned +app\/visit\.js.*\n +not folded: .*parameter.*\n +carries: secondsSince \(\d+ bytes\)/,
  );
  expect(printed).toContain(file);
});

describeInBrowser('the demo page', () => {
  const open = useTab();
  const click = (page, name) => page.getByRole('button', { name }).click();

  it.each([
    ['written', () => pathToFileURL(file).href],
    ['served', () => `${playground.url}/`],
  ])('works as %s, under a strict policy and with no bundle', async (_, url) => {
    const { page, errors } = await open({ colorScheme: 'dark' });
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(url());
    const policy = await page.getAttribute('meta[http-equiv=Content-Security-Policy]', 'content');
    expect(policy).toMatch(/script-src ('sha256-[^']+' )+'unsafe-hashes';/);
    expect(policy).not.toContain('unsafe-inline');

    for (const name of ['Increment', 'Increment', 'Increment', 'Decrement']) await click(page, name);
    expect(await page.textContent('#count')).toBe('2');
    await click(page, 'Greet');
    expect(await page.textContent('#greeting')).toMatch(/^Hello, world\. Rendered \d+ s ago\.$/);
    expect(await page.getAttribute('html', 'data-theme')).toBe('dark');
    await click(page, 'Switch theme');
    expect(await page.getAttribute('html', 'data-theme')).toBe('light');
    expect(requests).toEqual([url()]);

    await page.reload();
    expect(await page.getAttribute('html', 'data-theme')).toBe('light');
    expect(errors).toEqual([]);
  });

  it('is blocked without the hashes', async () => {
    const unhashed = join(folder, 'unhashed.html');
    writeFileSync(unhashed, readFileSync(file, 'utf8').replace(/script-src [^;]+/, "script-src 'unsafe-hashes'"));
    const { page, errors } = await open();
    await page.goto(pathToFileURL(unhashed).href);
    await click(page, 'Increment');
    expect(await page.textContent('#count')).toBe('0');
    expect(await page.getAttribute('html', 'data-theme')).toBeNull();
    expect(errors.join()).toMatch(/inline event handler.*Content Security Policy/);
  });

  it('writes each request’s data as data, under that request’s policy', async () => {
    const { page, errors } = await open();
    for (const name of ['first', '</script><!--<script>"$&']) {
      const response = await page.goto(`${playground.url}/?${new URLSearchParams({ name })}`);
      expect(response.headers()['content-security-policy']).toContain("script-src 'sha256-");
      await click(page, 'Greet');
      expect(await page.textContent('#greeting')).toContain(`Hello, ${name}.`);
    }
    expect(errors).toEqual([]);
  });
});
