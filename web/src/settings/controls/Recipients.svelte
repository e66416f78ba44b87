<script lang="ts">
  import type { Draft } from '../model/draft.svelte.js';
  import { listOf, type Node } from '../model/node.js';
  import { TOPICS } from '../terms/system.js';
  import Ticks from './Ticks.svelte';

  /** Who gets mail, and what each is told. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  type Row = { address: string; topics: string[] };
  const ALL = Object.keys(TOPICS);
  const options = Object.entries(TOPICS).map(([value, label]) => ({ value, label }));
  const tellPath = $derived([...node.parent!.path, 'tell']);

  function settingsOf(all: Row[]) {
    const rows = all.flatMap(({ address, topics }) => listOf(address).map((address) => ({ address, topics })));
    const choosy = rows.filter(({ topics }) => topics.length < ALL.length);
    return {
      to: rows.length > 0 ? rows.map(({ address }) => address) : undefined,
      tell: choosy.length > 0 ? Object.fromEntries(choosy.map(({ address, topics }) => [address, topics])) : undefined,
    };
  }

  /** Rows that are still empty stay, for as long as they mean the settings. */
  let typed = $state.raw<Row[]>([{ address: '', topics: ALL }]);
  const rows = $derived.by(() => {
    const [to, tell] = [draft.get(node.path), draft.get(tellPath) as Record<string, unknown> | undefined];
    if (JSON.stringify(settingsOf(typed)) === JSON.stringify({ to, tell })) return typed;
    return listOf(to).map((address) => ({ address, topics: listOf(tell?.[address] ?? ALL) }));
  });

  function change(next: Row[]) {
    const { to, tell } = settingsOf((typed = next));
    draft.edit(node, to);
    draft.set(tellPath, tell);
  }
  let addButton: HTMLElement;
</script>

<div class="stack" data-key="{node.parent!.key}.tell">
  {#each rows as row, i (i)}
    <div class="recipient stack tight" role="group" aria-label="What {row.address || `recipient ${i + 1}`} is told">
      <div class="row">
        <input
          aria-label="Recipient {i + 1}"
          inputmode="email"
          autocapitalize="none"
          spellcheck="false"
          placeholder="name@example.org"
          value={row.address}
          oninput={({ currentTarget }) => change(rows.with(i, { ...row, address: currentTarget.value }))}
          {@attach (input) => void (!input.value && document.activeElement === addButton && input.focus())}
        />
        {#if rows.length > 1}
          <button
            type="button"
            class="small"
            aria-label="Remove recipient {i + 1}"
            onclick={() => (change(rows.toSpliced(i, 1)), addButton.focus())}
          >
            Remove
          </button>
        {/if}
      </div>
      <Ticks {options} chosen={row.topics} change={(topics) => change(rows.with(i, { ...row, topics }))} />
    </div>
  {/each}
  <div class="row">
    <button
      type="button"
      class="small"
      bind:this={addButton}
      onclick={() => change([...rows, { address: '', topics: ALL }])}
    >
      Add a recipient
    </button>
  </div>
</div>

<style>
  .stack:not(.tight) {
    gap: 0.5rem;
  }
  .recipient {
    padding: 0.6rem;
    border-radius: 8px;
    background: var(--well);
  }
  input {
    flex: 0 1 22rem;
    min-width: 0;
  }
</style>
