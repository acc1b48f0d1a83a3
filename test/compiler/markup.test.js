// A project with no parser for its components. Those that have one are in the integration tests.
import { transform } from 'unplugin-stringified/transform';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const SCRIPT = "import { serialize } from 'unplugin-stringified'; const K = `\n---\n`; const text = serialize(K);";

test.each([
  ['A.vue', 'vue 3.2', `<template>{{ serialize(K) }}</template>\n<script setup lang="ts">${SCRIPT}</script>`],
  ['A.svelte', 'svelte 3', `<script>${SCRIPT}</script>{serialize(K)}`],
  ['A.astro', 'astro 4', `---\n// ---\n${SCRIPT}\n---\n{serialize(K)}\n---`],
])('%s without %s: the script is compiled, and a call in the markup gets a notice', async (file, name, source) => {
  const { code, sites, warnings } = await transform(source, file, { strict: true }, { root: createProject() });
  expect(sites).toMatchObject([{ outcome: 'folded' }]);
  expect(warnings).toMatchObject([{ kind: 'unread-markup', message: expect.stringContaining(`without ${name}`) }]);
  expect(code).toMatch(/import \{ serialize \}/);
  expect(code.match(/serialize\(K\)/g)).toHaveLength(1);
});
