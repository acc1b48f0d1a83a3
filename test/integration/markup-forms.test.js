// Valid markup that is easy to misread. Each component is rendered by its framework, with the plugin and without.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { createApp, SUITE } from './support/app.js';

const require = createRequire(import.meta.url);
const SCRIPT = `import { serialize } from 'unplugin-stringified'; const K = 'k"}', name = 'script';`;
const [K, NAME] = ['serialize(K)', 'serialize(name)'];

/** Outside Vitest's own loader, which would compile it again. */
function load(code) {
  const root = createApp([], { 'component.js': code });
  return require(join(root, 'component.js')).default;
}

const RENDER = {
  svelte(source) {
    const { js } = require('svelte/compiler').compile(source.replace(/<style lang[^]*/, ''), { generate: 'server' });
    const { head, body } = require('svelte/server').render(load(js.code));
    return head + body;
  },
  vue(source) {
    const { parse, compileScript } = require('vue/compiler-sfc');
    const { content } = compileScript(parse(source).descriptor, { id: 'a', inlineTemplate: true });
    const { createSSRApp } = require('vue');
    const List = (_, { slots }) => slots.default({ name: 'slot' });
    return require('vue/server-renderer').renderToString(createSSRApp(load(content)).component('List', List));
  },
};

/** `folds` has a letter for each site: `f` where it folds, `-` where it does not. */
async function compile(kind, source, folds) {
  const { code, sites, warnings } = await transform(source, `A.${kind}`, {}, { root: SUITE });
  expect(sites.map(({ outcome }) => (outcome === 'folded' ? 'f' : '-')).join('')).toBe(folds);
  expect(warnings).toEqual([]);
  return code;
}

async function expectSameOutput(kind, source, folds) {
  const expected = await RENDER[kind](source);
  expect(expected).toMatch(/k\\|loop|slot|script|7/);
  expect(await RENDER[kind](await compile(kind, source, folds))).toBe(expected);
}

describe('Svelte', () => {
  const S = `<script>${SCRIPT}</script>`;
  const inLoop = (markup) => `${S}{#each ['loop'] as name}${markup}{${NAME}}{/each}{${NAME}}`;

  test.each([
    [inLoop('<p hidden={/x|y/.test(name)}></p>'), '-f'],
    [inLoop('{!/}/.test(name)}'), '-f'],
    [inLoop('<textarea></div>{name}</textarea>'), '-f'],
    [inLoop('<!-- {/each} -->{"{/each}"}'), '-f'],
    [`<svelte:window onclick={() => 1} />${S}{${K}}`, 'f'],
    [`<p title={'<b>'}>{1 < 2}</p> text ${S}{${K}}`, 'f'],
    [`<ul><li>a<li>b</ul>${S}{${K}}`, 'f'],
    [`{'<script>'}\n${S}{${K}}`, 'f'],
    [`\uFEFF${S}{${K}}`, 'f'],
    [`<script lang="ts" generics="T extends { a: '>' }">${SCRIPT}</script>{(${K} as string)!}`, 'f'],
    [`${S}{#each [] as name}{:else}{${NAME}}{/each}`, 'f'],
    [`${S}{#each [{ name: 'loop' }] as { name: other } (${NAME} + other)}{${NAME}}{/each}`, 'ff'],
    [`${S}{#await new Promise(() => {})}{${NAME}}{:then name}{${NAME}}{/await}`, 'f-'],
    [`${S}{#if K}{${NAME}}{:else}{@const name = 1}{${NAME}}{/if}`, 'f-'],
    [`${S}<svelte:element this={${K} && 'p'} style:--a="x {${K}}" class:b={${K}} {@attach () => ${K}} />`, 'ffff'],
    [`${S}<svelte:head><title>{${K}}</title></svelte:head>{/* a */ /* @runtime */ ${K}}`, 'f-'],
    [`${S}{${K}}<style lang="scss">$a: 1; // it's\n p { b: { c: $a } }</style>`, 'f'],
  ])('%s', (source, folds) => expectSameOutput('svelte', source, folds));
});

describe('Vue', () => {
  const around = (markup, more = '') => `<template>${markup}</template><script setup>${SCRIPT}${more}</script>`;
  const inLoop = (markup) => around(`<div v-for="name in ['loop']">${markup}{{ ${NAME} }}</div>{{ ${NAME} }}`);
  const REF = 'const r = Object.freeze({ __v_isRef: true, value: 7 }), made = (() => r)();';

  test.each([
    [around(`<List #['default']="{ name }">{{ ${NAME} }}</List>`), '-'],
    [around(`<List v-slot="{ name: other }">{{ ${NAME} }}</List>`), 'f'],
    [inLoop('<textarea></div></textarea>'), '-f'],
    [inLoop(`<p title="</div>">{{ '</div>' }}</p>`), '-f'],
    [inLoop('<p v-pre>{{ <b></b></p>'), '-f'],
    [around(`<p v-for="({ a: [name] }, i) of [{ a: ['loop'] }]" v-if="${NAME}" :title="${NAME}" />`), 'f-'],
    [around(`<p v-for="n&#97;me in ['loop']">{{ ${NAME} }}</p>`), '-'],
    [around(`{{'<template>'}}{{ ${K} }}`), 'f'],
    [around(`<p :title='${K}' @click="() => a > b" v-text="${K}" />`), 'ff'],
    [around(`<textarea>{{ ${K} }}</textarea>`), 'f'],
    [`<docs>it's <script> and <b></docs>${around(`{{ ${K} }}`)}`, 'f'],
    [`\uFEFF<!-- <script setup> -->\r\n${around(`{{\r\n${K}\r\n}}`)}`, 'f'],
    [around('{{ serialize(made) }}{{ serialize([made]) }}', REF), '--'],
    [around('{{ /* @static */ serialize(K) }}{{ text }}', `${REF} const text = serialize(r.value)`), 'ff'],
    [around(`{{ serialize(typeof URL) }}{{ ${K} }}`), '-f'],
  ])('%s', (source, folds) => expectSameOutput('vue', source, folds));
});

describe('Astro', () => {
  const S = `---\n${SCRIPT}\n---\n`;

  test.each([
    [`${S}<p title=\`it's \${${K}} >\`>{${K}}</p>`, 'ff'],
    [`${S}{[1].map((name) => <img alt=\`\${${NAME}}\`>)}{${NAME}}`, '-f'],
    [`${S}<p hidden={/}|'/.test(name)} {...{ a: ${K} }} {name}>{${K}}</p>`, 'ff'],
    [`${S}{name.length < 2 && <b>it's</b>}{(<T,>(a: T) => a)(${K})}`, 'f'],
    [`${S}<style>a { b: '{' }</style><script is:inline>'{'</script>{${K}}`, 'f'],
    [`\uFEFF${S.replaceAll('\n', '\r\n')}<p>é😀{${K}}</p>`, 'f'],
    [`--- ${SCRIPT} const rule = '---'; --- {${K}}`, 'f'],
    [`${S}{serialize([<b />])}`, '-'],
  ])('%s', async (source, folds) => {
    const { code, diagnostics } = require('@astrojs/compiler-rs').transform(await compile('astro', source, folds));
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(code.match(/\bserialize\(/g)?.length ?? 0).toBe(folds.replaceAll('f', '').length);
  });
});
