<script lang="ts">
  import type { MapData, MapShape } from '#http/backend.js';
  import { api, query } from '../../lib/api.js';
  import { Loaded, settled, Task } from '../../lib/task.svelte.js';
  import Map from '../../parts/Map.svelte';
  import Outcome from '../../parts/Outcome.svelte';
  import type { Draft } from '../model/draft.svelte.js';
  import { listOf, type Node } from '../model/node.js';
  import Chips from './Chips.svelte';
  import Contour from './Contour.svelte';

  /** Counties by name, from a pasted list, or for the station's own, from the map or the service contour. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  type Place = { code: string; name: string };
  const isCoverage = $derived(node.key === 'coverage.sameCodes');
  const codes = $derived([...new Set(listOf(draft.get(node.path)).map((code) => code.padStart(6, '0')))]);
  const joined = $derived(codes.join());
  let typed = $state('');
  const search = settled(() => typed, 150);
  const found = new Loaded(() =>
    search.value ? api<Place[]>(`GET /places${query({ search: search.value })}`) : Promise.resolve([]),
  );
  const chosen = new Loaded(() => (joined ? api<Place[]>(`GET /places?codes=${joined}`) : Promise.resolve([])));
  const map = new Loaded(() => (isCoverage ? api<MapData>(`GET /places/map?codes=${joined}`) : undefined));
  let contour = $state.raw<MapShape>([]);
  let searchBox: HTMLElement;

  const change = (next: string[]) => draft.edit(node, [...new Set(next)]);
  const toggle = (code: string) =>
    change(codes.includes(code) ? codes.filter((other) => other !== code) : [...codes, code]);
  function add(code: string) {
    toggle(code);
    typed = '';
    searchBox.focus();
  }

  const pasting = new Task();
  let list = $state('');
  let unread = $state.raw<string[]>([]);
  const take = (text: string, kept: string[]) =>
    pasting.run(async () => {
      const result = await api<{ codes: string[]; unread: string[] }>('POST /places/read', { text, near: codes });
      const taken = result.codes.filter((code) => !kept.includes(code)).length;
      unread = result.unread;
      if (result.codes.length === 0) throw new Error('No county was found in that, so nothing was changed.');
      change([...kept, ...result.codes]);
      pasting.done = `${taken === 1 ? 'One county was' : `${taken} counties were`} ${kept === codes ? 'added' : 'taken'}.`;
    });

  function onkeydown(event: KeyboardEvent) {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    const [only, other] = search.value === typed ? (found.value ?? []) : [];
    if (only && !other && !codes.includes(only.code)) add(only.code);
  }

  /** A whole list that is pasted into the search box is taken as one. */
  function onpaste(event: ClipboardEvent) {
    const text = event.clipboardData?.getData('text').trim() ?? '';
    if (!/[\n;]|,.*,|\d{5}\D+\d{5}/.test(text)) return;
    event.preventDefault();
    void take(text, codes);
  }
</script>

<div class={isCoverage ? 'columns' : undefined}>
  <div class="stack">
    <label>
      Find a county<input
        type="search"
        placeholder="Its name, or paste a list"
        bind:value={typed}
        bind:this={searchBox}
        {onpaste}
        {onkeydown}
      />
    </label>
    {#if typed && found.value}
      <ul class="row" aria-label="Counties found">
        {#each found.value.filter(({ code }) => !codes.includes(code)) as { code, name } (code)}
          <li><button type="button" class="small" onclick={() => add(code)}>Add {name}</button></li>
        {:else}{#if search.value === typed}<li class="quiet">No other county has that name.</li>{/if}{/each}
      </ul>
    {/if}
    <Chips
      label="Counties chosen"
      items={(chosen.value ?? []).map(({ code, name }) => ({ value: code, label: name }))}
      remove={toggle}
    />
    {#if isCoverage && codes.length === 0}<p class="quiet">No county is chosen yet.</p>{/if}
    <Outcome of={pasting} />
    {#if unread.length > 0}
      <ul class="note yellow" aria-label="Not taken">
        {#each unread as text, i (i)}<li>{text}</li>{/each}
      </ul>
    {/if}
    <div>
      <details>
        <summary>Paste a list</summary>
        <div class="stack">
          <label>
            Names or codes, from your state plan, a spreadsheet or another unit
            <textarea rows="4" placeholder="Orleans, Jefferson, St. Bernard, LA" bind:value={list}></textarea>
          </label>
          <div class="row">
            <button type="button" disabled={!list.trim()} onclick={() => take(list, codes)}>Add these</button>
            <button type="button" disabled={!list.trim()} onclick={() => take(list, [])}>Use only these</button>
          </div>
        </div>
      </details>
      {#if isCoverage}<Contour {draft} drawn={(shape) => (contour = shape)} />{/if}
    </div>
  </div>
  {#if map.value?.counties.length}
    <Map map={{ ...map.value, covered: codes, contour: draft.get('coverage.contour') ? contour : [] }} {toggle} />
  {:else if isCoverage}<p class="text quiet">
      {codes.length > 0 && !map.value
        ? 'Drawing the map…'
        : 'Add one county, and its neighbors appear here to pick from.'}
    </p>{/if}
</div>

<style>
  .columns {
    align-items: start;
  }
</style>
