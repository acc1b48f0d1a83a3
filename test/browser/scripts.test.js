import { describe, expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { bundle } from '../support/bundlers.js';
import { createProject, run } from '../support/project.js';
import { useTab } from './tab.js';

/** Each outcome has its own way from source to page. `lead` stands before a call, and `data` is put into its object. */
const OUTCOMES = [
  { outcome: 'folded', lead: '', data: '0' },
  { outcome: 'pinned', lead: '', data: 'process.pid' },
  { outcome: 'runtime', lead: '/* @runtime */', data: '0' },
];

/** Builds and runs a program that prints JSON. */
async function render(source) {
  const imports = `
    import { serialize, stringified } from 'unplugin-stringified';
    import { cspSources } from 'unplugin-stringified/csp';`;
  const { file, sites } = await bundle('rollup', { root: createProject({ 'main.js': imports + source }) });
  return { sites, printed: JSON.parse(await run(file)) };
}

const underPolicy = (sources, html) =>
  `<!doctype html><meta http-equiv="Content-Security-Policy" content="script-src ${sources.join(' ')}">${html}`;

describeInBrowser('printed scripts', () => {
  const open = useTab();

  it('let data run in SVG’s <script>, unless they are escaped as the docs say', async () => {
    const data = '&quot;+(window.ran=true)+&quot;';
    const { printed } = await render(`console.log(JSON.stringify(serialize(${JSON.stringify(data)})))`);
    const escaped = printed.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
    const { page } = await open();
    await page.setContent(`<script>a = ${printed}</script><svg><script>b = ${escaped}</script></svg>`);
    expect(await page.evaluate('[a, b, window.ran]')).toEqual([data, data, undefined]);
    await page.setContent(`<svg><script>${printed}</script></svg>`);
    expect(await page.evaluate('window.ran')).toBe(true);
  });

  it.each(OUTCOMES)('keep a raw NUL in a function’s literals, when $outcome', async ({ outcome, lead, data }) => {
    const { sites, printed } = await render(`
      console.log(JSON.stringify(${lead} serialize({ data: ${data}, f: () => ['a\0', '\\\0', \`\0\`, /^\0$/.test('\\0')] })));`);
    expect(sites).toMatchObject([{ outcome }]);
    const { page } = await open();
    await page.setContent(`<script>window.result = (${printed}).f()</script>`);
    expect(await page.evaluate('result')).toEqual(['a\0', '\0', '\0', true]);
  });

  it.each([
    ['is only printed', '`${counter}`, `${counter.add}`', ["'unsafe-hashes'"]],
    ['lives on', 'counter', []],
  ])(
    'run under the report’s hashes, which are those of cspSources, where the handler %s',
    async (_, hashed, untold) => {
      const { sites, printed } = await render(`
      const STEP = 2;
      const counter = stringified({ unit: 'é€', count: 0, add({ target }) { target.textContent = (this.count += STEP) + this.unit; } });
      const html = \`<script>\${counter}</script><button onclick="\${counter.add}">0</button>\`;
      const sources = await cspSources(${hashed});
      console.log(JSON.stringify({ html, sources }));`);
      const [{ outcome, csp }] = sites;
      expect(outcome).toBe('folded');
      // Plain strings do not tell cspSources that one of them is an attribute.
      expect(csp).toEqual([...printed.sources, ...untold]);

      for (const missing of [undefined, ...csp]) {
        const { page } = await open();
        await page.setContent(
          underPolicy(
            csp.filter((source) => source !== missing),
            printed.html,
          ),
        );
        await page.click('button');
        expect(await page.textContent('button'), `without ${missing}`).toBe(missing ? '0' : '2é€');
      }
    },
  );

  describe.each(OUTCOMES)('of a $outcome site', ({ outcome, lead, data }) => {
    it('have snippets that work in any attribute, whatever the key', async () => {
      const keys = [
        'plain',
        'on-tap',
        'two words',
        'say "hi"',
        "it's",
        'a>b',
        '&amp;',
        '`=\\',
        '1st',
        '',
        'é😀',
        'a\nb',
      ];
      const methods = keys.map((key, index) => `${JSON.stringify(key)}({ target }) { target.textContent = ${index}; }`);
      const { sites, printed } = await render(`
        const handler = ${lead} stringified({ data: ${data}, ${methods} });
        const snippets = [${keys.map((key) => `\`\${handler[${JSON.stringify(key)}]}\``)}];
        console.log(JSON.stringify({ script: \`\${handler}\`, snippets, sources: await cspSources(handler) }));`);
      expect(sites).toMatchObject([{ outcome }]);

      const quotes = ['"', "'", ''];
      const buttons = quotes.flatMap((quote) =>
        printed.snippets.map((snippet) => `<button onclick=${quote}${snippet}${quote}>dead</button>`),
      );
      const { page, errors } = await open();
      await page.setContent(underPolicy(printed.sources, `<script>${printed.script}</script>${buttons.join('')}`));
      const texts = await page.$$eval('button', (all) => all.map((button) => (button.click(), button.textContent)));
      expect(texts).toEqual(quotes.flatMap(() => keys.map((_, index) => String(index))));
      expect(errors).toEqual([]);
    });

    it('keep </script> and <!-- in data and function text from the HTML parser', async () => {
      const object = `{
        data: ${data},
        '</script>': '<!--<script></SCRIPT >',
        pattern: /<!--|<[/]script>/,
        read(n) {
          // </script><!-- in a comment
          return [CARRIED, this['</script>'], this.pattern.test('<!--'), '</script>', \`<!--\${n}</script>\`, n</script/.test('script')];
        },
      }`.replace('CARRIED', outcome === 'runtime' ? "'<!--</script>'" : 'CARRIED');
      const { sites, printed } = await render(`
        const CARRIED = '<!--</script>';
        const handler = ${lead} stringified(${object}, { name: 'handler' });
        const value = ${lead} serialize(${object});
        console.log(JSON.stringify([\`\${handler}\`, \`var value = \${value};\`]));`);
      expect(sites).toMatchObject([{ outcome }, { outcome }]);

      const { page, errors } = await open();
      await page.setContent(`${printed.map((script) => `<script>${script}</script>`).join('')}<p>after</p>`);
      const expected = ['<!--</script>', '<!--<script></SCRIPT >', true, '</script>', '<!--0</script>', true];
      expect(await page.evaluate('[handler.read(0), value.read(0)]')).toEqual([expected, expected]);
      expect(await page.innerHTML('body')).toBe('<p>after</p>');
      expect(errors).toEqual([]);
    });
  });
});
