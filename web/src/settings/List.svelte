<script lang="ts">
  import { tick } from 'svelte';
  import Lamp from '../parts/Lamp.svelte';
  import type { Draft } from './model/draft.svelte.js';
  import { isWithin, itemOf, kindOf, kindsOf, type Node, nounOf } from './model/node.js';
  import { reveal } from './model/reveal.js';
  import { summaryOf } from './model/summary.js';
  import Remarks from './Remarks.svelte';
  import Section from './Section.svelte';
  import type { Kind, Values } from './terms/term.js';

  /** Feeds, outputs, signs and the like: a row each, which opens to its settings. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  const id = $props.id();
  const own = $derived(draft.get(node.path) as Values[] | undefined);
  const items = $derived(own ?? ((node.schema.fallback ?? []) as Values[]));
  // A head-end stands beside no EAS unit.
  const kinds = $derived(kindsOf(node).filter(({ id }) => id !== 'eas-box' || draft.has('eas')));
  const noun = $derived(nounOf(node));
  let choosing = $state(false);
  let addButton = $state<HTMLElement>();

  async function add(kind?: Kind & { id: string }) {
    const index = items.length;
    const item = { ...(kind?.id && { [node.term.kindKey ?? 'type']: kind.id }), ...kind?.start?.() };
    draft.forget(`${node.key}[${index}]`);
    draft.set(node.path, [...items, item]);
    choosing = false;
    await reveal(`${node.key}[${index}]`);
  }

  async function remove(index: number) {
    draft.forget(node.key);
    draft.set([...node.path, index], undefined);
    await tick();
    addButton?.focus();
  }

  /** Only a feed that runs as it is shown has a light. */
  const stateOf = (item: Node, index: number) =>
    node.key === 'sources' && draft.isSaved(item.key) ? draft.running().sources[index] : undefined;
  const LIGHTS = { green: 'Working', yellow: 'Waiting', red: 'Not working', off: 'Off' };
</script>

{#if !own && items.length > 0}
  <div class="row">
    <span class="quiet">The default is in use.</span>
    <button type="button" class="small" onclick={() => draft.set(node.path, structuredClone(items))}>Change it</button>
  </div>
{:else}
  {#each items as value, index (index)}
    {@const item = itemOf(node, index, value)}
    {@const kind = kindOf(item, value)}
    {@const running = stateOf(item, index)}
    <details class="item" data-key={item.key}>
      <summary>
        <span class="title">
          <strong>{item.label}</strong>
          <span class="hint">{summaryOf(item, value, draft)}</span>
        </span>
        {#if draft.problems.some(({ key }) => isWithin(key, item.key))}<Lamp light="red" label="Needs attention" />
        {:else if running}<Lamp light={running.light} label={LIGHTS[running.light]} />
        {:else if !draft.isSaved(item.key)}<span class="hint">Not saved</span>{/if}
      </summary>
      <div class="stack">
        {#if kind?.about}<p class="quiet">{kind.about}</p>{/if}
        <Section {draft} node={item} />
        <Remarks {draft} node={item} />
        <div class="row">
          <button type="button" class="small" aria-label="Remove {item.label}" onclick={() => remove(index)}>
            Remove
          </button>
        </div>
      </div>
    </details>
  {/each}
  <div class="row">
    <button
      type="button"
      bind:this={addButton}
      aria-expanded={kinds.length > 0 ? choosing : undefined}
      onclick={() => (kinds.length > 0 ? (choosing = !choosing) : add())}
    >
      Add {noun}
    </button>
  </div>
  {#if choosing}
    <ul class="kinds" aria-label="Kinds to choose from">
      {#each kinds as kind (kind.id)}
        <li>
          <button type="button" aria-describedby="{id}-{kind.id}" onclick={() => add(kind)}>{kind.name}</button>
          <p class="hint" id="{id}-{kind.id}">{kind.about}</p>
        </li>
      {/each}
    </ul>
  {/if}
{/if}

<style>
  .item {
    border: 1px solid var(--line);
    border-radius: 8px;
  }
  .item > summary {
    display: flex;
    align-items: center;
    gap: 0.7rem;
    padding: 0.6rem 0.8rem;
    border-radius: 7px;
    background: var(--well);
    color: var(--ink);
  }
  .item > summary::before {
    content: '';
    flex: none;
    width: 0.5rem;
    height: 0.5rem;
    border: solid var(--quiet);
    border-width: 0 2px 2px 0;
    rotate: -45deg;
  }
  .item[open] > summary::before {
    rotate: 45deg;
  }
  .title {
    display: flex;
    flex: 1;
    flex-wrap: wrap;
    align-items: baseline;
    column-gap: 0.7rem;
  }
  .item > .stack {
    padding: 0.8rem;
  }
  .kinds {
    display: grid;
    gap: 0.6rem;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 15rem), 1fr));
  }
  .kinds li {
    position: relative;
    padding: 0.5rem 0.8rem 0.6rem;
  }
  .kinds button {
    min-height: 1.7rem;
    padding: 0;
    border: 0;
    text-align: left;
  }
  /* The whole tile is the button. */
  .kinds button::after {
    content: '';
    position: absolute;
    inset: 0;
    border: 1px solid var(--edge);
    border-radius: 6px;
  }
  .kinds button:hover::after {
    border-color: var(--accent);
  }
</style>
