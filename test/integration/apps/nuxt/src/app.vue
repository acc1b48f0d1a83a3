<template>
  <p id="folded">{{ serialize({ GREETING }) }}</p>
  <div
    v-for="name in names"
    :key="name"
    v-html="inline(script((who: string) => (window.seen ??= []).push(`${GREETING} ${who}`), name))"
  />
</template>

<script setup lang="ts">
import { script, serialize } from 'unplugin-stringified';

const applyTheme = script((isDark: boolean) => (document.documentElement.dataset.theme = themeFor(isDark)), false);
useHead({ script: [{ innerHTML: applyTheme }] });

const names = useRequestURL().searchParams.getAll('name');
const inline = (text: string) => `<script>${text}<\/script>`;
onMounted(() => (document.body.dataset.hydrated = (0, eval)(script(() => themeFor(true)))));
</script>
