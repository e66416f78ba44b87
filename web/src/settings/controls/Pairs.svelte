<script lang="ts">
  import type { Draft } from '../model/draft.svelte.js';
  import type { Node } from '../model/node.js';

  /** A table of names and their values. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  const [left, right, noun] = $derived(
    node.term.control === 'pairs' ? ['Word', 'Say it as', 'a word'] : ['Name', 'Value', 'a row'],
  );
  const tableOf = (pairs: string[][]) => Object.fromEntries(pairs.filter(([name]) => name!.trim()));
  /** Rows that are half typed stay, for as long as they mean the table. */
  let typed = $state.raw<string[][]>([]);
  const table = $derived((draft.get(node.path) ?? {}) as Record<string, string>);
  const rows = $derived(JSON.stringify(tableOf(typed)) === JSON.stringify(table) ? typed : Object.entries(table));
  const change = (next: string[][]) => draft.edit(node, tableOf((typed = next)));
  let addButton: HTMLElement;
</script>

{#each rows as row, i (i)}
  <div class="pair">
    {#each [left, right] as label, column (label)}
      <input
        aria-label="{label} {i + 1}"
        placeholder={label}
        value={row[column]}
        oninput={({ currentTarget }) => change(rows.with(i, row.with(column, currentTarget.value)))}
        {@attach (input) =>
          void (column === 0 && !input.value && document.activeElement === addButton && input.focus())}
      />
    {/each}
    <button
      type="button"
      aria-label="Remove {row[0] || 'this row'}"
      onclick={() => (change(rows.toSpliced(i, 1)), addButton.focus())}
    >
      ×
    </button>
  </div>
{/each}
<div class="row">
  <button type="button" bind:this={addButton} onclick={() => change([...rows, ['', '']])}>Add {noun}</button>
</div>

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 16rem)) max-content;
    gap: 0.4rem;
    margin-bottom: 0.2rem;
  }
</style>
