import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import * as api from '../../../src/entries/index.ts';

const FREEZE = `for (const name of Object.getOwnPropertyNames(globalThis)) {
  if (name !== 'globalThis') [globalThis[name], globalThis[name]?.prototype].forEach(Object.freeze);
}
delete globalThis.Promise;`;

const PROGRAM = `({ serialize, stringified }) => {
  const error = Object.defineProperty(new TypeError('a'), 'toString', { value: 1, enumerable: true });
  const data = { constructor: [1, , 2], error, list: [new Date(0), /a/, new Map(), new DataView(new ArrayBuffer(1))] };
  data.self = data;
  const handler = stringified({ data, name: 1, toString() {}, get valueOf() {} }, { name: 'H' });
  let refusal;
  try { serialize([new WeakMap()]) } catch (error) { refusal = String(error) }
  return [serialize(data, 1), handler + handler.toString, refusal].join();
}`;

test('the same text comes out with frozen built-ins and no host globals', () => {
  const [{ text }] = buildSync({
    entryPoints: [fileURLToPath(new URL('../../../src/entries/index.ts', import.meta.url))],
    bundle: true,
    globalName: 'api',
    write: false,
  }).outputFiles;
  const printed = runInNewContext(`'use strict'; ${FREEZE} ${text}; (${PROGRAM})(api)`);
  expect(printed).toContain('H.toString(event),SerializeError');
  expect(printed).toBe((0, eval)(PROGRAM)(api));
});
