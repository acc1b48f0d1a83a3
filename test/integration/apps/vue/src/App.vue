<script lang="ts">
import { serialize, stringified } from 'unplugin-stringified';
import { GREETING } from './settings.ts';

const counter = stringified({
  count: 0 as number,
  async add({ target }: { target: HTMLElement }): Promise<void> {
    target.textContent = `${GREETING} ${++this.count}`;
  },
});
</script>

<script setup lang="ts">
import { onMounted } from 'vue';
import Clicks from './Clicks.vue';

const plain = `<script>${counter}<\/script><button id="plain" onclick="${counter.add}">plain</button>`;
const folded: string = serialize({ GREETING });
const pinned = (clicks: number) => serialize({ clicks, useLabel: () => globalThis.useGreeting(GREETING) });
onMounted(() => (document.body.dataset.hydrated = ''));
</script>

<template>
  <main>
    <div v-html="plain"></div>
    <p id="folded">{{ folded }}</p>
    <p id="pinned">{{ pinned(0) }}</p>
    <Clicks />
  </main>
</template>
