import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { bundle, BUNDLERS } from '../support/bundlers.js';
import { createProject, PACKAGE_ROOT, run } from '../support/project.js';

const { exports } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
const ENTRIES = Object.keys(exports)
  .filter((path) => path !== './package.json')
  .map((path) => `unplugin-stringified${path.slice(1)}`);

test('`require` gives each entry’s default export itself, and the very exports that `import` gives', async () => {
  const root = createProject({
    'main.cjs': `Promise.all(${JSON.stringify(ENTRIES)}.map(async (entry) => {
      const required = require(entry), imported = await import(entry);
      const isSame = Object.keys(imported).every((name) => required[name] === imported[name]);
      return [entry, isSame && (!('default' in imported) || required === imported.default)];
    })).then((results) => console.log(JSON.stringify(results)))`,
  });
  expect(JSON.parse(await run(join(root, 'main.cjs')))).toEqual(ENTRIES.map((entry) => [entry, true]));
});

const MIXED = {
  'main.js': `import { stringified } from 'unplugin-stringified'; import { stringify } from 'unplugin-stringified/json';
    import old from './old.cjs';
    console.log(old.text, stringify(new Map()), String(/* @runtime */ stringified({})) === old.script)`,
  'old.cjs': `const { stringified } = require('unplugin-stringified'), serialize = require('unplugin-stringified/serialize');
    const { pretty } = require('unplugin-stringified/pretty');
    require('unplugin-stringified/json').fixedTypes.Map = { toJSON: () => 'mine' };
    module.exports = { text: serialize([/a/]) + pretty(1), script: String(stringified({})) };`,
};

test.each(['no bundler', ...BUNDLERS])(
  'CommonJS and ES callers share one counter and one registry: %s',
  async (name) => {
    const root = createProject(MIXED);
    const file = BUNDLERS.includes(name)
      ? (await bundle(name, { root, hasRequire: true })).file
      : join(root, 'main.js');
    expect(await run(file)).toBe('[new RegExp("a", "")]1 {"__type__":"Map","__value__":"mine"} false');
  },
);

test('the runtime entries run in a context that has only the language’s own globals', async () => {
  const root = createProject({
    'main.js': `import { serialize, stringified } from 'unplugin-stringified';
      import compatible from 'unplugin-stringified/serialize'; import handler from 'unplugin-stringified/handler';
      import pretty from 'unplugin-stringified/pretty'; import * as json from 'unplugin-stringified/json';
      import * as s14e from 'unplugin-stringified/s14e'; import { cspSources } from 'unplugin-stringified/csp';
      const value = new Map([['é', Uint8Array.of(1)]]);
      const copies = [json.parse(json.stringify(value)), s14e.deserialize(s14e.serialize(value, { compress: true }))];
      results.push(copies.map((copy) => serialize(copy) === serialize(value)).join(), compatible([1]), pretty({ a: 1 }));
      results.push(stringified({ n: 1 }, { name: 'a' }) + '', handler({ go: () => 2 }).go(), typeof cspSources);`,
  });
  const options = { entryPoints: [join(root, 'main.js')], platform: 'neutral', format: 'iife', treeShaking: false };
  const { outputFiles } = await build({ ...options, bundle: true, write: false });
  const context = { results: [] };
  runInNewContext(outputFiles[0].text, context);
  expect(context).toEqual({ results: ['true,true', '[1]', '{\n  a: 1\n}', 'var a={"n":1};', 2, 'function'] });
});
