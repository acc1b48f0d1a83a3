import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, createApp, installed, NODE_24, SUITE } from './support/app.js';

const { exports } = JSON.parse(readFileSync(join(SUITE, '../../package.json'), 'utf8'));
const sourceOf = (path) => readFileSync(join(SUITE, `../../src/entries/${path.slice(2) || 'index'}.ts`), 'utf8');
const RUNTIME_ENTRIES = Object.keys(exports)
  .filter((path) => path !== './package.json' && !sourceOf(path).includes('../plugin/'))
  .map((path) => `unplugin-stringified${path.slice(1)}`);

test.each([
  ['this Node', process.execPath],
  ['Node 24', NODE_24],
])('on %s, Jest loads every runtime entry with no configuration', async (_, node) => {
  const names = await Promise.all(RUNTIME_ENTRIES.map(async (entry) => [entry, Object.keys(await import(entry))]));
  const root = createApp([], {
    'package.json': '{ "name": "app" }',
    'entries.test.js': `const { script, SerializeError } = require('unplugin-stringified');
      test.each(${JSON.stringify(names)})('%s', (entry, names) => {
        for (const name of names) expect(require(entry)[name]).toBeDefined();
      });
      test('they work, and share their classes', () => {
        expect(eval(script((set) => set.size, new Set([1, 2])))).toBe(2);
        expect(require('unplugin-stringified/serialize')([/a/])).toBe('[new RegExp("a", "")]');
        const json = require('unplugin-stringified/json');
        expect(json.parse(json.stringify(new Map([[1, 2]])))).toEqual(new Map([[1, 2]]));
        expect(json.SerializeError).toBe(SerializeError);
      });`,
  });
  const output = await command(root, node, [installed('jest/bin/jest.js'), '--cacheDirectory', join(root, 'cache')]);
  expect(output).toMatch(new RegExp(`Tests: +${RUNTIME_ENTRIES.length + 1} passed`));
});
