<script lang="ts">
  import type { Draft } from './draft.svelte.js';

  const { draft }: { draft: Draft } = $props();
</script>

<div class="stack tight" role="status">
  {#each draft.problems as { key, message }, i (i)}<p class="note red"><code>{key}</code> {message}</p>{/each}
  {#each draft.doubts as { key, message }, i (i)}<p class="note yellow"><code>{key}</code> {message}</p>{/each}
</div>

<style>
  div:empty {
    display: none;
  }
</style>
