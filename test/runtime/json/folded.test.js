import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import * as esbuild from 'esbuild';
import { rolldown } from 'rolldown';
import { rollup } from 'rollup';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'folded-json-'));
afterAll(() => rmSync(folder, { recursive: true }));

const source = (path) => JSON.stringify(fileURLToPath(new URL(`../../../src/${path}.ts`, import.meta.url)));
const typescript = {
  name: 'typescript',
  transform: async (code) => (await esbuild.transform(code, { loader: 'ts', target: 'es2022' })).code,
};

const bundlers = {
  esbuild: async (input) =>
    (await esbuild.build({ entryPoints: [input], bundle: true, minify: true, write: false })).outputFiles[0].text,
  rollup: async (input) => (await (await rollup({ input, plugins: [typescript] })).generate({})).output[0].code,
  rolldown: async (input) => (await (await rolldown({ input })).generate({ minify: true })).output[0].code,
};

describe.each(Object.keys(bundlers))('foldedJson, bundled by %s', (bundler) => {
  async function run(imports, code) {
    const input = join(folder, 'main.js');
    writeFileSync(
      input,
      `import { foldedJson } from ${source('runtime/json/folded')};
      import ${imports} from ${source('entries/json')};
      class Point { toJSON() { return 1 } }
      ${code};
      globalThis.printed = foldedJson('folded', () => [[new Map(), new Date(0), new Point()]]);`,
    );
    const bundle = await bundlers[bundler](input);
    const context = {};
    vm.runInNewContext(bundle, context);
    return { bundle, printed: context.printed };
  }

  it.each([
    ['{ fixedTypes }', 'fixedTypes.Map.toJSON = () => "mine"', '{"__type__":"Map","__value__":"mine"}'],
    ['{ fixedTypes }', 'fixedTypes.Date = { toJSON: () => "mine" }', '{"__type__":"Date","__value__":"mine"}'],
    ['{ ignoredTypes }', 'ignoredTypes.Date = true', '},"1970-01-01T00:00:00.000Z"'],
    ['{ patch }', 'patch("P", Point)', '{"__type__":"P","__value__":1}'],
    ['{ patchAll }', 'patchAll({ P: Point })', '{"__type__":"P","__value__":1}'],
    ['json', 'json.fixedTypes.Map.toJSON = () => "mine"', '"mine"'],
    ['* as json', 'json.ignoredTypes.Date = true', '},"1970'],
  ])('writes again after import %s; %s', async (imports, code, expected) => {
    expect((await run(imports, code)).printed).toContain(expected);
  });

  it('keeps the text while the registry writes as by default', async () => {
    expect((await run('{ fixedTypes }', 'fixedTypes.Map.fromJSON = Object')).printed).toBe('folded');
  });

  it('brings no writer into a program that only reads', async () => {
    const { bundle, printed } = await run('{ parse }', 'globalThis.parse = parse');
    expect(printed).toBe('folded');
    expect(bundle).not.toContain('Cannot serialize a cycle');
  });

  it('brings nothing of the format into a program that uses none of it', async () => {
    const { bundle, printed } = await run('{ stringify }', '');
    expect(printed).toBe('folded');
    expect(bundle.length).toBeLessThan(700);
  });
});
