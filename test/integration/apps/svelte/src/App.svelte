<script module lang="ts">
  import { serialize, stringified } from 'unplugin-stringified';
  import { GREETING } from './settings.ts';

  const counter = stringified({
    count: 0 as number,
    async add({ target }: { target: HTMLElement }): Promise<void> {
      target.textContent = `${GREETING} ${++this.count}`;
    },
  });
</script>

<script lang="ts">
  import { onMount } from 'svelte';
  import Clicks from './Clicks.svelte';

  const plain = `<script>${counter}<\/script><button id="plain" onclick="${counter.add}">plain</button>`;
  const folded: string = serialize({ GREETING });
  const pinned = (clicks: number) => serialize({ clicks, useLabel: () => globalThis.useGreeting(GREETING) });
  onMount(() => void (document.body.dataset.hydrated = ''));
</script>

<main>
  <div>{@html plain}</div>
  <p id="folded">{folded}</p>
  <p id="pinned">{pinned(0)}</p>
  <Clicks />
</main>
