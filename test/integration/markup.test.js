import { transform as transformIn } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { SUITE } from './support/app.js';
import { projectWith, RELEASES } from './support/parsers.js';

/** The frameworks, whose parsers read the markup, are installed here. */
const transform = (code, file, options) => transformIn(code, file, options, { root: SUITE });

const SCRIPT = "import { serialize } from 'unplugin-stringified'; const K = 1, item = 2;";
const FILES = {
  svelte: (markup) => `<script lang="ts">${SCRIPT}</script>\n${markup}`,
  // The template comes first, and still runs last.
  vue: (markup) => `<template>${markup}</template>\n<script setup lang="ts">${SCRIPT}</script>`,
  astro: (markup) => `---\n${SCRIPT}\n---\n${markup}`,
};

const compile = (kind, markup) => transform(FILES[kind](markup), `A.${kind}`);

/** A letter for each site: `f` where it folded, `-` where it did not. */
async function foldsOf(kind, release, markup) {
  const result = await transformIn(FILES[kind](markup), `A.${kind}`, {}, { root: projectWith(kind, release).root });
  return (result?.sites ?? []).map(({ outcome }) => (outcome === 'folded' ? 'f' : '-')).join('');
}

describe('calls in markup are compiled, and a name that the markup declares hides the script’s', () => {
  const [K, item] = ['serialize(K)', 'serialize(item)'];
  const check = (kind, cases, releases = RELEASES[kind]) =>
    describe.each(releases)('$name', (release) => {
      test.each(cases)('%s', async (markup, folds) => expect(await foldsOf(kind, release, markup)).toBe(folds));
    });

  check(
    'svelte',
    [
      [`{@render row(serialize(K as number))}{#each a, item}{${item}}{/each}`, 'f-'],
      [`{#snippet row(item: number)}{${item}}{/snippet}{${item}}`, '-f'],
      [`{${item}}{#snippet item()}{/snippet}`, '-'],
      [`{#if a}{let b = 1, item = 3}{${item}}{/if}`, '-'],
    ],
    RELEASES.svelte.slice(0, 1),
  );

  check('svelte', [
    [`{${K}}{@html ${K}}<p a={${K}} b="x {${K}} '" {...{ c: ${K} }}>{\`\${${K}}}\`}</p>`, 'ffffff'],
    [`{#if ${K}}{:else if a < ${K}}{/if}{#key ${K}}{/key}`, 'fff'],
    [`{@html /* a hint */ /* @runtime */ ${K}}`, '-'],
    [`{#each [${item}] as item, i (K)}{${item}}{${K}}{/each}{${item}}`, 'f-ff'],
    [`{#each a.as as { item }}{#if a}{/if}{${item}}{/each}`, '-'],
    [`{#await a.then(${item}) then item}{${item}}{/await}{#await a}{:catch item}{${item}}{/await}`, 'f--'],
    [`{#if a}{@const item = ${K}}{${item}}{/if}{${item}}`, 'f-f'],
    [`<List let:item>{${item}}</List>`, '-'],
    [`<List let:row={{ item }}>{${item}}</List>`, '-'],
    [`{a.map((item) => ${item})}{#each a as serialize}{${K}}{/each}`, '-'],
    [`${K} <!-- {${K}} --> {'${K}'} <svelte:head><script>{${K}}</script></svelte:head><style>a {}</style>`, ''],
  ]);

  check('vue', [
    [`{{ a < b }}{{ ${K} }}<p v-html="${K}" :a='${K}' @b="c = ${K}" title="${K}"></p>`, 'ffff'],
    [`<p :a="${item}" v-for="(item, i) in [${item}]"><br><i />{{ ${item} }}{{ ${K} }}</p>{{ ${item} }}`, '-f-ff'],
    [`<List :a="${item}" v-slot="{ item }">{{ ${item} }}</List>`, 'f-'],
    [`<List><template #row="item">{{ ${item} }}</template>{{ ${item} }}</List>`, '-f'],
    [`${K} <!-- {{ ${K} }} --> <p v-pre :a="${K}"><b>{{ ${K} }}</b></p>`, ''],
    [`<p @click="if (a) b(); c()">{{ ${K} }}</p>`, 'f'],
  ]);

  check('astro', [
    [`<script is:inline set:html={${K}} /><p a="{${K}}">it's {${K}}</p>`, 'ff'],
    [`{a.map((item) => <li a={${item}}>it's <br> {${K}}</li>)}{${item}}`, '-ff'],
    [`{a < 1 ? <><b>{${K}}</b></> : <i /> <b>{a.map(function (item) { return <i>{${item}}</i>; })}</b>}`, 'f-'],
    [`{a && (\n<p {...b}><!-- {${K}} -->{/* empty */}{${K}}</p>\n)}`, 'f'],
    [`${K} <p is:raw>{${K}}</p><script>{${K}}</script>{a && <p>${K}</p>}`, ''],
  ]);
});

test('a script tag in a string of the markup is not taken for one of the component’s', async () => {
  const { sites } = await transform('{@html `<script>${serialize(K)}<\\/script>`}\n' + FILES.svelte(''), 'A.svelte');
  expect(sites).toMatchObject([{ line: 1, outcome: 'folded' }]);
});

test.each([
  ['another language', 'A.vue', `<template lang="pug">p {{ serialize(K) }}</template><script setup>${SCRIPT}</script>`],
  ['no <script setup>', 'A.vue', `<template>{{ serialize(K) }}</template><script>${SCRIPT}</script>`],
  ['an entity', 'A.vue', FILES.vue('{{ serialize(() => K &lt; 2) }}')],
  ['statements', 'A.vue', FILES.vue('<p @click="a(); b = serialize(K)" />')],
  ['markup that is not closed', 'A.astro', FILES.astro('{a && <p>{serialize(K)}}')],
])('a call that is not compiled gets a notice, also under `strict`: %s', async (_, file, code) => {
  const { sites, warnings } = await transform(code, file, { strict: true });
  expect([sites, warnings]).toMatchObject([[], [{ message: expect.stringContaining('call of `serialize` is left') }]]);
});

test.each(Object.keys(FILES))('in %s, a function takes the script’s helpers along, and no prop', async (kind) => {
  const compileWith = (script, call) =>
    transform(
      FILES[kind](kind === 'vue' ? `{{ ${call} }}` : `{${call}}`).replace(SCRIPT, SCRIPT + script),
      `A.${kind}`,
    );
  const helped = await compileWith('const add = (n: number) => n + K;', 'serialize(() => add(item))');
  expect(helped).toMatchObject({
    sites: [{ outcome: 'folded', carried: expect.arrayContaining(['add']) }],
    warnings: [],
  });
  const props = { svelte: '$props()', vue: "defineProps(['user'])", astro: 'Astro.props' }[kind];
  const { warnings } = await compileWith(`const { user } = ${props};`, 'serialize(() => user)');
  expect(warnings).toMatchObject([{ message: expect.stringContaining('`user` cannot go to the page') }]);
});

test('what is put in a Vue template cannot end its attribute or its braces', async () => {
  const call = 'serialize({ a: { b: `&` + `lt${K}` } })';
  const { code } = await compile('vue', `<p :a="${call}">{{ ${call} }}</p>`);
  const [, ...expressions] = /<p :a="(.*?)">\{\{(.*?)\}\}<\/p>/.exec(code);
  const decode = (text) => text.replace(/&#(\d+);/g, (_, unit) => String.fromCharCode(unit));
  expect(expressions.join()).not.toMatch(/&[^#]/);
  expect(expressions[0]).not.toContain('"');
  expect(expressions[1]).not.toContain('}');
  expect(expressions.map((text) => (0, eval)(`String(${decode(text)})`))).toEqual(Array(2).fill('{"a":{"b":"&lt1"}}'));
});

describe('Astro’s frontmatter', () => {
  const compileFrontmatter = (code) =>
    transform(
      `---\nimport { serialize, stringified } from 'unplugin-stringified';\n${code}\n---\n<hr>\n---`,
      'A.astro',
    );

  test('is TypeScript that may return, and a fence in a string does not end it', async () => {
    const { sites, warnings } = await compileFrontmatter('const K: string = `\n---\n`; if (!K) return; serialize(K)');
    expect([sites, warnings]).toMatchObject([[{ line: 5, outcome: 'folded' }], []]);
  });

  test('keeps a hint before its first statement', async () => {
    const code = `---\n/* @runtime */ serialize(1);\nimport { serialize } from 'unplugin-stringified';\n---`;
    expect((await transform(code, 'A.astro')).sites).toMatchObject([{ outcome: 'runtime' }]);
  });

  test('runs for each request', async () => {
    const { sites } = await compileFrontmatter('const { id } = Astro.params; serialize(id); stringified({})');
    expect(sites).toMatchObject([{ outcome: 'runtime' }, { outcome: 'folded' }]);
    // A handler whose name is fixed would have the sources that allow it.
    expect(sites[1].csp).toBeUndefined();
  });
});
