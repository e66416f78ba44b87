<script lang="ts">
  import type { Draft } from '../model/draft.svelte.js';
  import { listOf, type Node } from '../model/node.js';
  import Chips from './Chips.svelte';

  /** Any number of events or states, picked by name. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  const isStates = $derived(node.term.control === 'states');
  const options = $derived(
    (isStates
      ? draft.choices.value?.states
      : draft.choices.value?.events.map(({ code, name }) => ({ code, value: code, label: name }))) ?? [],
  );
  const chosen = $derived(
    [...new Set(listOf(draft.get(node.path)).map((text) => text.toUpperCase()))].map(
      (text) => options.find(({ value, code }) => value === text || code === text) ?? { value: text, label: text },
    ),
  );
  const values = $derived(chosen.map(({ value }) => value));
  const change = (next: string[]) => draft.edit(node, next.length > 0 ? next : undefined);
  let picked = $state('');
</script>

<Chips label={node.label} items={chosen} remove={(removed) => change(values.filter((value) => value !== removed))} />
<div class="row">
  <select aria-label={isStates ? 'State to add' : 'Event to add'} bind:value={picked}>
    <option value="">Choose {isStates ? 'a state' : 'an event'}</option>
    {#each options
      .filter(({ value }) => !values.includes(value))
      .sort((a, b) => a.label.localeCompare(b.label)) as { value, label } (value)}
      <option {value}>{label}</option>
    {/each}
  </select>
  <button type="button" onclick={() => picked && (change([...values, picked]), (picked = ''))}>Add</button>
</div>
