import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { cspSources } from '../../../src/entries/csp.ts';
import { stringified } from '../../../src/entries/index.ts';

const hash = (text) => `'sha256-${createHash('sha256').update(`${text}`).digest('base64')}'`;
const handler = stringified({
  n: 0,
  up() {},
  'on-tap'() {},
  get boom() {
    throw new Error('A getter ran');
  },
});

test('a handler gives its script, then its snippets', async () => {
  const expected = [hash(handler), hash(handler.up), hash(handler['on-tap']), "'unsafe-hashes'"];
  expect(await cspSources(handler)).toEqual(expected);
  expect(await cspSources(handler, handler.up, `${handler}`)).toEqual(expected);
});

test('a method gives its snippet', async () => {
  expect(await cspSources(handler.up)).toEqual([hash(handler.up), "'unsafe-hashes'"]);
});

test("scripts alone need no 'unsafe-hashes'", async () => {
  const data = stringified({ n: 1 });
  expect(await cspSources('é😀()', data)).toEqual([hash('é😀()'), hash(data)]);
  expect(await cspSources()).toEqual([]);
});

test('the text is hashed as an HTML parser leaves it', async () => {
  expect(await cspSources('a\r\nb\rc\0')).toEqual([hash('a\nb\nc\ufffd')]);
});

test.each([[undefined], [null], [1], [{}], [['a()']], [() => {}]])('%o is refused', async (item) => {
  await expect(cspSources('a()', item)).rejects.toThrow('Argument 2 of cspSources');
});
