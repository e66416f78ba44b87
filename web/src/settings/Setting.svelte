<script lang="ts">
  import Field from './Field.svelte';
  import List from './List.svelte';
  import type { Draft } from './model/draft.svelte.js';
  import { isList, isOptional, isSection, type Node } from './model/node.js';
  import { hintOf } from './model/wording.js';
  import Remarks from './Remarks.svelte';
  import Section from './Section.svelte';

  /** Any part of the configuration. A `bare` one stands under a heading that names it already. */
  const { draft, node, bare = false }: { draft: Draft; node: Node; bare?: boolean } = $props();
  /** A switch or a list of types says what it is. */
  const namesItself = $derived(isSection(node.schema) && isOptional(node));
</script>

{#if isList(node.schema) || isSection(node.schema)}
  <div class={['stack wide', { parted: !bare }]} data-key={node.key} role="group" aria-label={node.label}>
    {#if !bare && !namesItself}
      <div>
        <h3>{node.label}</h3>
        <p class="hint">{hintOf(node)}</p>
      </div>
    {/if}
    {#if isList(node.schema)}<List {draft} {node} />{:else}<Section {draft} {node} />{/if}
    <Remarks {draft} {node} />
  </div>
{:else}
  <Field {draft} {node} {bare} />
{/if}

<style>
  .wide {
    grid-column: 1 / -1;
    gap: 0.7rem;
  }
  .parted:not(:first-child) {
    padding-top: 0.9rem;
    border-top: 1px solid var(--line);
  }
  h3 {
    font-size: 1rem;
  }
</style>
