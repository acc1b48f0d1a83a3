import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { PACKAGE_ROOT } from '../support/project.js';
import { useTab } from './tab.js';

/** For each runtime entry: what is run on its exports in the page, and what that gives. */
const ENTRIES = {
  index: [
    ({ serialize, stringified, SerializeError }) => {
      const value = (0, eval)(`(${serialize({ tags: new Set([1n]), url: new URL('a:b'), bytes: Uint8Array.of(7) })})`);
      const results = [value.tags.has(1n), value.url.href, value.bytes[0], `${stringified({ n: 1 }, { name: 'h' })}`];
      try {
        serialize({ pending: Promise.resolve() });
      } catch (error) {
        results.push(error instanceof SerializeError);
      }
      return results;
    },
    [true, 'a:b', 7, 'var h={"n":1};', true],
  ],
  serialize: [({ default: serialize }) => serialize([NaN, undefined, '<']), '[NaN,undefined,"\\u003C"]'],
  handler: [
    ({ default: stringified }) => {
      const handler = stringified({ n: 1 }, { name: 'h' });
      handler.n++;
      return `${handler}`;
    },
    'var h={"n":2};',
  ],
  pretty: [({ pretty }) => pretty({ a: ['b'] }), "{\n  a: [\n    'b'\n  ]\n}"],
  json: [({ parse, stringify }) => [...parse(stringify(new Map([[1n, Uint8Array.of(7)]]))).get(1n)], [7]],
  s14e: [
    async ({ serializeAsync, deserializeAsync, isCompressed }) => {
      const text = await serializeAsync(new Set(['é'.repeat(5000)]), { compress: true });
      return [isCompressed(text), (await deserializeAsync(text)).has('é'.repeat(5000))];
    },
    [true, true],
  ],
  // The digest of "abc" is the first test vector of SHA-256.
  csp: [({ cspSources }) => cspSources('abc'), ["'sha256-ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0='"]],
  internal: [({ foldedHandler }) => `${foldedHandler('h', '{"n":1}')({ n: 1 })}`, 'var h={"n":1};'],
};

describeInBrowser('the runtime entries, served unbundled', () => {
  const open = useTab();
  const server = createServer(async ({ url }, response) => {
    const isScript = url.endsWith('.js');
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? await readFile(join(PACKAGE_ROOT, 'dist', url)) : '<!doctype html>');
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => void server.close());

  it.each(Object.keys(ENTRIES))('%s runs, and adds no global', async (name) => {
    const [use, expected] = ENTRIES[name];
    const { page, errors } = await open();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    const listGlobals = () => page.evaluate('Reflect.ownKeys(globalThis).map(String).sort()');
    const globals = await listGlobals();
    const entry = await page.evaluateHandle(`import('/${name}.js')`);
    expect(await page.evaluate(use, entry)).toEqual(expected);
    expect(await listGlobals()).toEqual(globals);
    expect(errors).toEqual([]);
  });
});
