<script lang="ts">
  import { page } from '$app/state';
  import { onMount } from 'svelte';
  import { script, serialize } from 'unplugin-stringified';
  import { GREETING, themeFor } from '../settings';

  const inline = (text: string) => `<script>${text}<\/script>`;
  onMount(() => void (document.body.dataset.hydrated = (0, eval)(script(() => themeFor(true)))));
</script>

<svelte:head>
  {@html inline(script((isDark: boolean) => (document.documentElement.dataset.theme = themeFor(isDark)), false))}
</svelte:head>

<p id="folded">{serialize({ GREETING })}</p>
{#each page.url.searchParams.getAll('name') as name (name)}
  {@html inline(script((who: string) => (window.seen ??= []).push(`${GREETING} ${who}`), name))}
{/each}
