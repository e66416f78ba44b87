<script lang="ts">
  import type { MessageRow, Status } from '#http/backend.js';
  import { api, query } from '../lib/api.js';
  import { dateTime, outcomeOf } from '../lib/format.js';
  import { Loaded, settled } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const { status }: { status: Status } = $props();
  const PAGE = 50;
  const FILTERS = {
    all: 'Everything received',
    ours: 'For this station',
    aired: 'For air',
    'not-aired': 'Not aired',
    refused: 'Refused',
  };
  let typed = $state('');
  let filter = $state('all');
  /** The last id of each page before this one. */
  let pages = $state<number[]>([]);
  const search = settled(() => typed);
  const revision = $derived(pages.length > 0 ? 0 : status.revision);
  const rows = new Loaded(
    () => (
      void revision,
      api<MessageRow[]>(`GET /alerts${query({ search: search.value, filter, before: pages.at(-1), limit: PAGE })}`)
    ),
  );
</script>

<div class="row spread">
  <h1>Alerts</h1>
  <a class="button" href="/api/alerts.csv{query({ search: search.value, filter })}">Export CSV</a>
</div>
<section class="card">
  <div class="fields">
    <label>
      Search<input
        type="search"
        bind:value={typed}
        oninput={() => (pages = [])}
        placeholder="Event, county, reason or source"
      />
    </label>
    <label>
      Show<select bind:value={filter} onchange={() => (pages = [])}>
        {#each Object.entries(FILTERS) as [value, label] (value)}<option {value}>{label}</option>{/each}
      </select>
    </label>
  </div>
  <Outcome of={rows} />
  {#if rows.value?.length}
    <table>
      <thead><tr><th>Received</th><th>Alert</th><th>Outcome</th><th>Why</th></tr></thead>
      <tbody>
        {#each rows.value as row (row.id)}
          <tr>
            <td class="time">{dateTime(row.receivedMs)}</td>
            <td class="name"><a href="/alert/{row.id}">{row.name}</a> <span class="hint">{row.event}</span></td>
            <td class="outcome"><Lamp {...outcomeOf(row)} /></td>
            <td class="quiet">{row.reason} <span class="hint">({row.source})</span></td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else if rows.value}<p class="quiet">
      {search.value || filter !== 'all'
        ? 'Nothing matches.'
        : 'No alert has arrived yet. Each one will be here, with what was done and why.'}
    </p>{/if}
  {#if pages.length > 0 || rows.value?.length === PAGE}
    <div class="row">
      <button disabled={pages.length === 0} onclick={() => pages.pop()}>Newer</button>
      <button disabled={rows.value?.length !== PAGE} onclick={() => pages.push(rows.value!.at(-1)!.id)}>Older</button>
    </div>
  {/if}
</section>

<style>
  .name {
    min-width: 15rem;
  }
  .outcome {
    min-width: 13.5rem;
  }
</style>
