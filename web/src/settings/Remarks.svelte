<script lang="ts">
  import type { Draft } from './model/draft.svelte.js';
  import type { Node } from './model/node.js';

  /** What is wrong or doubtful in one setting. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  const { problems, doubts } = $derived(draft.remarksOn(node));
</script>

{#each problems as text (text)}<p class="problem" role="alert">{text}</p>{/each}
{#each doubts as text (text)}<p class="doubt">{text}</p>{/each}

<style>
  p {
    font-size: 0.87rem;
    font-weight: 550;
  }
  .doubt {
    color: var(--yellow);
  }
</style>
