// Valid markup that is easy to misread. Each component is rendered by its framework, with the plugin and without.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transform } from 'unplugin-stringified/transform';
import { describe, expect, test } from 'vitest';
import { installed } from './support/app.js';
import { projectWith, RELEASES } from './support/parsers.js';

const require = createRequire(import.meta.url);
const SCRIPT = `import { serialize } from 'unplugin-stringified'; const K = 'k"}', name = 'script';`;
const [K, NAME] = ['serialize(K)', 'serialize(name)'];

/** Outside Vitest's own loader, which would compile it again. */
function load({ root }, name, code) {
  writeFileSync(join(root, name), code);
  return require(join(root, name)).default;
}

const RENDER = {
  svelte(project, name, source) {
    const { compile, VERSION } = project.require('svelte/compiler');
    const withoutSass = source.replace(/<style lang[^]*/, '');
    if (VERSION.startsWith('4')) {
      // In place of a preprocessor.
      const { js } = compile(withoutSass.replace(' as const', ''), { generate: 'ssr' });
      const { head, html } = load(project, name, js.code).render();
      return (head + html).replace(/svelte-\w+/g, '');
    }
    const { js } = compile(withoutSass, { generate: 'server' });
    const { head, body } = require('svelte/server').render(load(project, name, js.code));
    return head + body;
  },
  // An old compiler's output runs on the latest runtime.
  vue(project, name, source) {
    const { parse, compileScript } = project.require('vue/compiler-sfc');
    const { content } = compileScript(parse(source).descriptor, { id: 'a', inlineTemplate: true });
    const code = content.replace(/(?<=from )["']vue["']/g, JSON.stringify(pathToFileURL(installed('vue/index.mjs'))));
    const List = (_, { slots }) => slots.default({ name: 'slot' });
    const app = require('vue').createSSRApp(load(project, name, code));
    return require('vue/server-renderer').renderToString(app.component('List', List));
  },
};

/** `folds` has a letter for each site: `f` where it folds, `-` where it does not. */
async function compile({ root }, kind, source, folds) {
  const { code, sites, warnings } = await transform(source, `A.${kind}`, {}, { root });
  expect(sites.map(({ outcome }) => (outcome === 'folded' ? 'f' : '-')).join('')).toBe(folds);
  expect(warnings).toEqual([]);
  return code;
}

async function expectSameOutput(kind, release, source, folds) {
  const project = projectWith(kind, release);
  const expected = await RENDER[kind](project, 'plain.js', source);
  expect(expected).toMatch(/k\\|loop|slot|script|7/);
  expect(await RENDER[kind](project, 'compiled.js', await compile(project, kind, source, folds))).toBe(expected);
}

describe.each(RELEASES.svelte)('$name', (release) => {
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
    [
      `<script lang="ts" generics="T extends { a: '>' }">${SCRIPT} const n = 7 as const; // é\n</script>{serialize(n)}`,
      'f',
    ],
    [
      `<!-- <script lang="ts"> --><script context="module" lang="ts">${SCRIPT} 7 as const</script><script lang="ts"></script>{${K}}`,
      'f',
    ],
    [`<script lang="ts">${SCRIPT} 7 as const</script>{@html \`<script type="a">\${${K}}</script>\`}`, 'f'],
    [`${S}{#each ['loop'] as a, name}{@const { length: K } = a}{${NAME}}{${K}}{/each}{${K}}`, '--f'],
    [`${S}{#if !K}{:else if ${K}}{(0, ${K})}{/if}{#key ${K}}<p {...{ a: ${K} }} {name} />{/key}`, 'ffff'],
    [`${S}{#each [] as name}{:else}{${NAME}}{/each}`, 'f'],
    [`${S}{#each [{ name: 'loop' }] as { name: other } (${NAME} + other)}{${NAME}}{/each}`, 'ff'],
    [`${S}{#await new Promise(() => {})}{${NAME}}{:then name}{${NAME}}{/await}`, 'f-'],
    [`${S}{#if K}{${NAME}}{:else}{@const name = 1}{${NAME}}{/if}`, 'f-'],
    [`${S}<svelte:element this={${K} && 'p'} style:--a="x {${K}}" class:b={${K}} use:name={${K}} />`, 'ffff'],
    [`${S}<svelte:head><title>{${K}}</title></svelte:head>{@html /* a */ /* @runtime */ ${K}}`, 'f-'],
    [`${S}{${K}}<style lang="scss">$a: 1; // it's\n p { b: { c: $a } }</style>`, 'f'],
    ...(release.alias
      ? []
      : [[`<script lang="ts">${SCRIPT}</script><p {@attach () => ${K}}>{(${K} as string)!}</p>`, 'ff']]),
  ])('%s', (source, folds) => expectSameOutput('svelte', release, source, folds));
});

describe.each(RELEASES.vue)('$name', (release) => {
  const around = (markup, more = '') => `<template>${markup}</template><script setup>${SCRIPT}${more}</script>`;
  const inLoop = (markup) => around(`<div v-for="name in ['loop']">${markup}{{ ${NAME} }}</div>{{ ${NAME} }}`);
  const REF = 'const r = Object.freeze({ __v_isRef: true, value: 7 }), made = (() => r)();';

  test.each([
    [around(`<List v-slot="{ name: other }">{{ ${NAME} }}</List>`), 'f'],
    [inLoop(`<p title="</div>">{{ '</div>' }}</p>`), '-f'],
    [inLoop('<p v-pre>{{ <b></b></p>'), '-f'],
    [around(`<p v-for="({ a: [name] }, i) of [{ a: ['loop'] }]" v-if="${NAME}" :title="${NAME}" />`), 'f-'],
    [around(`<p v-for="n&#97;me in ['loop']">{{ ${NAME} }}</p>`), '-'],
    [around(`<p v-for="(, name) in { loop: ${NAME} }">{{ ${NAME} }}</p>`), 'f-'],
    [around(`{{'<template>'}}{{ ${K} }}`), 'f'],
    [around(`<p :title='${K}' @click="() => a > b" v-text="${K}" />`), 'ff'],
    [around(`<textarea>{{ ${K} }}</textarea>`), 'f'],
    [`<docs>it's <script> and <b></docs>${around(`{{ ${K} }}`)}`, 'f'],
    [`\uFEFF<!-- <script setup> -->\r\n${around(`{{\r\n${K}\r\n}}`)}`, 'f'],
    [around('{{ serialize(made) }}{{ serialize([made]) }}', REF), '--'],
    [around('{{ /* @static */ serialize(K) }}{{ text }}', `${REF} const text = serialize(r.value)`), 'ff'],
    [around(`{{ serialize(typeof URL) }}{{ ${K} }}`), '-f'],
    // Errors before 3.4.
    ...(release.alias
      ? []
      : [
          [around(`<List #['default']="{ name }">{{ ${NAME} }}</List>`), '-'],
          [inLoop('<textarea></div></textarea>'), '-f'],
        ]),
  ])('%s', (source, folds) => expectSameOutput('vue', release, source, folds));
});

describe.each(RELEASES.astro)('$name', (release) => {
  const S = `---\n${SCRIPT}\n---\n`;

  test.each([
    [`${S}<p title=\`it's \${${K}} >\`>{${K}}</p>`, 'ff'],
    [`${S}{[1].map((name) => <img alt=\`\${${NAME}}\`>)}{${NAME}}`, '-f'],
    [`${S}<p hidden={/}|'/.test(name)} {...{ a: ${K} }} {name}>{${K}}</p>`, 'ff'],
    [`${S}{name.length < 2 && <b>it's</b>}{${K}}`, 'f'],
    [`${S}{serialize(() => { for (let i = 0; i < 3; i++) { if (i<K) { name; } else {} } })}`, 'f'],
    release.alias ? [`<!-- a -->\n${S}{${K}}`, 'f'] : [`${S}{(<T,>(a: T) => a)(${K})}`, 'f'],
    [`${S}<style>a { b: '{' }</style><script is:inline>'{'</script>{${K}}`, 'f'],
    [`\uFEFF${S.replaceAll('\n', '\r\n')}<p>é😀{${K}}</p>`, 'f'],
    [`--- ${SCRIPT} const rule = '---'; --- {${K}}`, 'f'],
    [`${S}{serialize([<b />])}`, '-'],
    [`${S}<table>{[1].map((name) => <tr><td>{${NAME}}</td></tr>)}</table>{${NAME}}`, '-f'],
    [`${S}{<b title={${K}}>{${K}}</b>}{ <i /> }{name && <b />}{${K}}{}{/* a */ /* @runtime */ ${K}}`, 'fff-'],
    [`${S}<p a = { ${K} } { ...[${K}] }>{name ? <>{${K}}</> : <i>é</i>}</p>`, 'fff'],
    [
      `${S}<p a={[\n${K}, // b\n]}>{[1].map((a) => {\n  const b = { a };\n  return (\n<b>{${K}}</b>\n);\n})}</p>`.replaceAll(
        '\n',
        '\r\n',
      ),
      'ff',
    ],
    [
      `${S}<html><head><title>{${K}}</title></head><body><select>{[${K}].map((a) => <option>{a}</option>)}</select><textarea>{${K}}</textarea></body></html>`,
      'fff',
    ],
  ])('%s', async (source, folds) => {
    const project = projectWith('astro', release);
    const compiler = project.require(release.alias ? '@astrojs/compiler' : '@astrojs/compiler-rs');
    const { code, diagnostics } = await compiler.transform(await compile(project, 'astro', source, folds));
    expect(diagnostics.filter(({ severity }) => severity === 'error' || severity === 1)).toEqual([]);
    expect(code.match(/\bserialize\(/g)?.length ?? 0).toBe(folds.replaceAll('f', '').length);
  });
});
