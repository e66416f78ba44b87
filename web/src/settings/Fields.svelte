<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Draft } from './model/draft.svelte.js';
  import { isWithin, type Node } from './model/node.js';
  import Setting from './Setting.svelte';

  interface Props {
    draft: Draft;
    shown: Node[];
    /** What few stations need. */
    folded?: Node[];
    bare?: boolean;
    /** Stands between the two. */
    children?: Snippet;
  }
  const { draft, shown, folded = [], bare, children }: Props = $props();
  const wrong = $derived(draft.problems.some(({ key }) => folded.some((node) => isWithin(key, node.key))));
</script>

{#if shown.length > 0}
  <div class="fields">
    {#each shown as node (node.name)}<Setting {draft} {node} {bare} />{/each}
  </div>
{/if}
{@render children?.()}
{#if folded.length > 0}
  <details>
    <summary>
      More settings{#if wrong}<strong class="problem">: one needs attention</strong>{/if}
    </summary>
    <div class="fields">
      {#each folded as node (node.name)}<Setting {draft} {node} />{/each}
    </div>
  </details>
{/if}

<style>
  .fields {
    gap: 1rem 1.2rem;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 15rem), 1fr));
  }
  details > .fields {
    margin-top: 0.6rem;
  }
</style>
