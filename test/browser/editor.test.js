import { afterAll, beforeAll, expect, it } from 'vitest';
import { readExamples } from '../../playground/server/examples.js';
import { startPlayground } from '../../playground/server/server.js';
import { describeInBrowser } from '../support/browser.js';
import { useTab } from './tab.js';

const IMPORT = "import { serialize } from 'unplugin-stringified';\n";

/** By example: the summary of its sites, and what the frame or the console shows after any button is clicked. */
const LESSONS = {
  script: ['1 folded', /^Theme: light$/],
  handler: ['1 folded', /^1 click$/],
  value: ['1 folded', /^2 tags, and <\/script> stays text$/],
  package: ['1 folded', /^Due in 30 days: 31 May 2024$/],
  state: ['1 folded', /^Ticket 001$/],
  portable: ['1 folded', /^\/docs\/getting-started$/],
  lite: ['1 pinned', /^Inbox: 3 messages$/],
  types: ['1 folded, 1 pinned', /^\$12\.50$/],
  constants: ['1 folded', /^\/docs\/stored-formats$/],
  'not-folded': ['3 runtime', /{"beta":true}/],
  pinned: ['1 pinned', /^\$17\.49/],
  secret: ['1 folded', /^Meadow$/],
  warning: ['1 folded, 1 warning', /^Count: 1$/],
  error: ['1 error', /^Nothing runs until the code builds/],
  typescript: ['1 folded', /^green$/],
  formats: ['3 folded', /"__type__":"BigInt"/],
  minify: ['1 folded', /^Rolled \d+$/],
  'carry-all': ['1 pinned', /^Hello, reader$/],
};

describeInBrowser('the editor', () => {
  const openPage = useTab();
  let playground;
  beforeAll(async () => void (playground = await startPlayground(0)));
  afterAll(() => playground?.close());

  async function open(example = 'handler', options) {
    const { page, errors } = await openPage(options);
    const settled = () => page.waitForSelector('main[aria-busy=false]');
    await page.goto(`${playground.url}/editor#/${example}`);
    await settled();
    return {
      ...{ page, errors, settled, frame: page.frameLocator('iframe') },
      type: (code) => page.fill('#source', code).then(settled),
      text: (selector) => expect.poll(() => page.textContent(selector), { timeout: 15_000 }),
    };
  }

  it('has examples that do what their lessons say', async () => {
    const { page, errors, settled, frame, text } = await open();
    for (const { id, title, code } of readExamples().examples) {
      const [status, shown] = LESSONS[id];
      await page.getByRole('link', { name: title }).click();
      await text('h1').toBe(title);
      await settled();
      expect(await page.textContent('#status'), id).toBe(status);
      if (code.includes('<button')) await frame.locator('button').first().dispatchEvent('click');
      const read = async () => (await page.textContent('#console')) || (await frame.locator('body').innerText()).trim();
      await expect.poll(read, { timeout: 15_000, message: id }).toMatch(shown);
      expect(await page.textContent('#html')).not.toContain('server-only-secret');
    }
    expect(errors).toEqual([]);
  });

  it('shows the handler failing without the plugin', async () => {
    const { page, frame, text } = await open();
    await page.getByLabel('without', { exact: true }).check();
    await frame.locator('button').click();
    await text('#console').toMatch(/^ReferenceError: \S+ is not defined$/);
  });

  it.each([
    ['portable', 'portable((', '((', 'no call sites', /ReferenceError: \S+ is not defined/],
    ['secret', 'config.theme.name', 'config.token', '1 folded, 1 warning', /`?config.token`? looks like a secret/],
    ['error', /\(\) => (.*)\);/, '(name) => $1, name);', '1 pinned', /name is a parameter/],
  ])('does what the lesson of %s says after its edit', async (id, from, to, status, shown) => {
    const { page, type, text } = await open(id);
    await type((await page.inputValue('#source')).replace(from, to));
    expect(await page.textContent('#status')).toBe(status);
    await text('main').toMatch(shown);
  });

  it('shows what each carried part weighs, heaviest first', async () => {
    const { page, settled } = await open('package');
    const answer = page.waitForResponse('**/compile');
    await page.check('[name=minify]');
    await settled();
    const [{ carriedBytes }] = (await (await answer).json()).sites;
    const rows = await page.$$eval('.weights tr', (all) => all.map(({ textContent }) => textContent));
    const weighed = (name) => `${name}${carriedBytes[name].toLocaleString('en')} bytes`;
    expect(rows).toEqual(['dayjs', 'plural', 'FORMAT'].map(weighed));
  });

  it('follows the keyboard, and keeps what was typed', async () => {
    const { page, settled, type, text } = await open();
    await type(`${IMPORT}console.log(serialize([`);
    await page.keyboard.type('\n6 * 7]));');
    await settled();
    expect(await page.inputValue('#source')).toContain('[\n  6 * 7');
    expect(await page.textContent('#output')).toContain('console.log("[42]"');
    await text('#console').toBe('[42]');

    await page.keyboard.press('Tab');
    expect(await page.evaluate('document.activeElement.id')).not.toBe('source');
    await page.getByRole('button', { name: 'main.js:2:13' }).press('Enter');
    expect(await page.evaluate('document.activeElement.selectionStart')).toBe(IMPORT.length + 12);

    for (const name of ['TypeScript', 'A handler']) {
      await page.getByRole('link', { name }).press('Enter');
      await text('h1').toBe(name);
    }
    expect(await page.inputValue('#source')).toContain('6 * 7');
    await page.press('#reset', 'Enter');
    expect(await page.inputValue('#source')).toContain('plural');
  });

  it('shows the measured saving, also a negative one, and applies options', async () => {
    const { page, settled, type } = await open('carry-all');
    const answer = page.waitForResponse('**/compile');
    await page.selectOption('[name=carry]', 'static');
    await settled();
    expect(await page.textContent('#diagnostics .frame')).toMatch(/> 6 \|.*user\.name/);
    const { bundles } = await (await answer).json();
    const saved = Buffer.byteLength(bundles.without.code) - Buffer.byteLength(bundles.with.code);
    expect(await page.textContent('#saved')).toBe(saved.toLocaleString('en').replace('-', '−'));

    await type(`${IMPORT}export const a = serialize('a'.repeat(50000));`);
    expect(await page.textContent('.saving p')).toMatch(/^−\d\d,\d{3} bytes saved: the bundle grew$/);
  });

  it('shows typed text as text', async () => {
    const markup = '<u id=typed>x</u>';
    const { page, type, text } = await open();
    await type(`${IMPORT}console.log('${markup}'); export default '${markup}' + serialize(1);`);
    for (const selector of ['#highlighted', '#output', '#console', '#html']) await text(selector).toContain(markup);
    expect(await page.locator('#typed').count()).toBe(0);
    await type(`${IMPORT}import '${markup}';`);
    await text('#diagnostics').toContain(markup);
    expect(await page.locator('#typed').count()).toBe(0);
  });

  it('keeps the frame from the editor and from the server', async () => {
    const { type, text } = await open();
    await type(`export default \`<script>
      try { parent.document.title; } catch (error) { console.log(error.name); }
      fetch('/editor/examples', { mode: 'no-cors' }).then(() => console.log(' fetched'), () => console.log(' blocked'));
    </script>\`;`);
    await text('#console').toBe('SecurityError blocked');
  });

  it('recovers from a syntax error, too much text and endless loops', async () => {
    const { page, type, text } = await open();
    await type(`${IMPORT}serialize({;`);
    expect(await page.textContent('#diagnostics')).toContain('main.js:2:12');
    expect(await page.locator('iframe').count()).toBe(0);
    await type(`//${'a'.repeat(70_000)}`);
    expect(await page.textContent('#diagnostics')).toContain('at most 64 KiB');
    await type('for (;;);');
    await text('#console').toContain('did not finish');
    await type("export default '<script>for (;;);</script>';");
    await text('#html').toContain('for (;;)');
    await type("export default '<script>console.log(6 * 7)</script>';");
    await text('#console').toBe('42');
  });

  it('drops the answer to earlier text', async () => {
    const { page, type } = await open();
    const held = new Promise((resolve) => page.route('**/compile', resolve, { times: 1 }));
    await page.fill('#source', 'earlier();');
    const route = await held;
    const response = await route.fetch();
    await type('later();');
    await route.fulfill({ response });
    await page.evaluate("fetch('/editor/examples').then((response) => response.text())");
    expect(await page.textContent('#output')).toBe('later();');
  });

  it('fits a narrow window, and follows the colour scheme', async () => {
    const { page } = await open('warning', { width: 340, colorScheme: 'dark' });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const dark = await background();
    await page.emulateMedia({ colorScheme: 'light' });
    expect(await background()).not.toBe(dark);
  });
});
