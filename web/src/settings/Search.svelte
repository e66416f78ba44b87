<script lang="ts">
  import type { Choices } from '#http/backend.js';
  import type { FilledPage } from './model/pages.js';
  import { type Entry, indexOf, search } from './model/search.js';

  const { pages, choices, open }: { pages: FilledPage[]; choices?: Choices; open: (entry: Entry) => void } = $props();
  let typed = $state('');
  const index = $derived(indexOf(pages, choices));
  const found = $derived(typed.trim() ? search(index, typed) : undefined);
  let box: HTMLElement;

  function choose(entry: Entry | undefined) {
    if (!entry) return;
    typed = '';
    open(entry);
  }

  function onkeydown(event: KeyboardEvent) {
    const stops = [...box.querySelectorAll<HTMLElement>('input, button')];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
    else if (event.key === 'Escape') [typed] = ['', stops[0]!.focus()];
    else return;
    event.preventDefault();
  }
</script>

<form role="search" bind:this={box} onsubmit={(event) => (event.preventDefault(), choose(found?.[0]))}>
  <input
    type="search"
    aria-label="Search the settings"
    placeholder="Search the settings"
    bind:value={typed}
    {onkeydown}
  />
  <span class="hidden" role="status">{found ? `${found.length} found` : ''}</span>
  {#if found}
    <ul aria-label="Settings found">
      {#each found as entry (entry.place + entry.label)}
        <li>
          <button type="button" onclick={() => choose(entry)} {onkeydown}>
            {entry.label} <span class="hint">{entry.place}</span>
          </button>
        </li>
      {:else}<li class="quiet none">No setting has those words.</li>{/each}
    </ul>
  {/if}
</form>

<style>
  form {
    position: relative;
    flex: 0 1 26rem;
  }
  input {
    width: 100%;
  }
  ul {
    position: absolute;
    z-index: 3;
    inset: calc(100% + 0.3rem) 0 auto;
    padding: 0.3rem;
    border: 1px solid var(--edge);
    border-radius: 8px;
    background: var(--card);
    box-shadow: 0 4px 16px #0004;
  }
  button {
    width: 100%;
    flex-direction: column;
    align-items: start;
    gap: 0;
    padding-inline: 0.6rem;
    border: 0;
    text-align: left;
  }
  button:hover {
    background: var(--well);
  }
  .none {
    padding: 0.5rem 0.6rem;
  }
</style>
