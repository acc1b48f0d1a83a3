import { join } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const IMPORT = "import { serialize, stringified } from 'unplugin-stringified';\n";
const CALL = 'export const s = serialize({ f() {\n  return `a\nb`;\n} });\n';
const FOLDED = JSON.stringify('{"f":function() {\n  return `a\nb`;\n}}');

describe('source files as people save them give the same result', () => {
  test.each([
    ['a byte-order mark', 'a.js', `\uFEFF${IMPORT}${CALL}`],
    ['CRLF', 'a.js', (IMPORT + CALL).replaceAll('\n', '\r\n')],
    ['CR', 'a.js', (IMPORT + CALL).replaceAll('\n', '\r')],
    ['a shebang', 'a.js', `#!/usr/bin/env node\n${IMPORT}${CALL}`],
    ['a shebang after a byte-order mark', 'a.ts', `\uFEFF#!/usr/bin/env node\n${IMPORT}${CALL}`],
    ['decorators', 'a.js', `${IMPORT}@d export class A { @e() accessor x = 1 }\n${CALL}`],
    [
      'decorated parameters',
      'a.ts',
      `${IMPORT}export @d abstract class A<T> extends B<T> implements I { [k: string]: 1; declare y: 1; abstract z(): void; m(): void; m() {} constructor(@i() private a = 1) { super() } }\n${CALL}`,
    ],
    ['import attributes', 'a.js', `${IMPORT}import d from './d.json' with { type: 'json' };\n${CALL}`],
    ['JSX in .js', 'a.js', `${IMPORT}const e = <a.b {...p}>it's <></></a.b>;\n${CALL}`],
    ['TSX', 'a.tsx', `${IMPORT}const E = <T,>(p: T) => <i>{p}</i>;\n${CALL}`],
    [
      '.mts',
      'a.mts',
      `${IMPORT}const n = <number>x; export type { T }; type T = 1; export default interface I {}\n${CALL}`,
    ],
    [
      '.cts',
      'a.cts',
      `${IMPORT}import fs = require('fs'); export import B = A.B; namespace A.B { export const c = 1 } declare global { var g: 1 }\n${CALL}`,
    ],
    ['using and top-level await', 'a.js', `${IMPORT}await using r = await open();\n${CALL}`],
    ['spaces and accents', 'my prójèct/[id] (1).js', IMPORT + CALL],
    ['a query', 'a.ts?v=1', IMPORT + CALL],
  ])('%s', async (_, id, source) => {
    const { code, warnings } = await transform(source, id);
    expect(warnings).toEqual([]);
    expect(code).toContain(`export const s = ${FOLDED};`);
  });

  test('a directive and a shebang stay first', async () => {
    const head = "#!/usr/bin/env node\n'use client'\n";
    const { code } = await transform(`${head}${IMPORT}export const h = stringified({})`, 'a.js');
    expect(code.slice(0, head.length + 8)).toBe(`${head}import {`);
  });

  test('a site inside JSX or a decorator is found', async () => {
    const { code } = await transform(`${IMPORT}@d(serialize(1)) class A { m = <i a={serialize(2)} /> }`, 'a.tsx');
    expect(code).toContain('@d("1") class A { m = <i a={"2"} /> }');
  });
});

describe('components', () => {
  const outcomes = ({ sites }) => sites.map(({ outcome }) => outcome);

  test('only the top-level scripts of a Vue file are scripts', async () => {
    const template =
      '<!-- <script>no</script> --><template><template v-if="a > 1"><script>no no</script></template>{{ [1].map(serialize) }}</template>\n';
    const script = `<script setup lang="ts" generic="T extends A<B>">\n${IMPORT}const n: number = 1;\nconst s = serialize(['</scr' + 'ipt>', n], { unsafe: true });</script>`;
    const result = await transform(template + script, 'A.vue');
    expect(result.sites).toMatchObject([{ line: 5, column: 11, outcome: 'folded' }]);
    expect(result.code.startsWith(template)).toBe(true);
    // The template uses the import, and the text must not end the block.
    expect(result.code).toContain(IMPORT);
    expect(result.code.split('</script>')).toHaveLength(4);
  });

  test.each([
    ['A.vue', (code) => `<script setup lang="ts">${code}</script><template>{{ JSON.stringify(a) }}</template>`],
    ['A.svelte', (code) => `<script module>${code}</script><p>{JSON.stringify(a)}</p>`],
    ['A.astro', (code) => `---\n${code}\n---\n<p>{JSON.stringify(a)}</p>`],
  ])('a patch in an imported %s is seen', async (name, around) => {
    const siteBeside = async (code) => {
      const root = createProject({ [name]: around(code) });
      const source = `${IMPORT}import './${name}'; serialize([1])`;
      return (await transform(source, join(root, 'main.js'), {}, { root })).sites[0];
    };
    expect((await siteBeside('const a = [1].map(JSON.stringify), { parse } = JSON;')).outcome).toBe('folded');
    expect((await siteBeside('Array.prototype.toJSON = () => 7;')).reason).toContain(`Array is changed at ${name}`);
  });

  test.each(['A.vue', 'A.svelte'])('what the template of %s can reach has escaped', async (id) => {
    const script = `${IMPORT}const list = []; let n = 1; const K = 2; serialize(list); serialize(n); serialize(K); const h = stringified({}); \`\${h}\``;
    const result = await transform(`<script${id.endsWith('vue') ? ' setup' : ''}>${script}</script>`, id);
    expect(outcomes(result)).toEqual(['runtime', 'runtime', 'folded', 'folded']);
    expect(result.code).toMatch(/foldedHandler\("_\$H\w+", "\{\}", 1\)/);
  });

  test("Svelte's module script is shared with the instance script", async () => {
    const source = `<script module>${IMPORT}const K = 1; const h = stringified({}) // end</script>\n<script>(serialize(K))</script>\n<svelte:head><script>no no</script></svelte:head>`;
    const result = await transform(source, 'A.svelte');
    expect(outcomes(result)).toEqual(['folded', 'folded']);
    expect(result.code).toMatch(/foldedHandler\("_\$H\w+", "\{\}"\)/);
  });
});
