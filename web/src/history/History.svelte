<script lang="ts" module>
  /** Kept between visits, so that going to an event and back leaves the list as it was. */
  const form = $state({ search: '', filter: 'ours', from: '', to: '' });
</script>

<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { HistoryRow } from '#http/routes/history.js';
  import { api, query } from '../lib/api.js';
  import { isoDay, longDay, zoneName } from '../lib/format.js';
  import { paced } from '../lib/live.svelte.js';
  import { Loaded, settled } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import Row from './Row.svelte';

  const { status }: { status: Status } = $props();
  const PAGE = 25;
  const DAY_MS = 86_400_000;
  const FILTERS = {
    ours: 'For this station',
    aired: 'Aired',
    'not-aired': 'Not aired',
    refused: 'Refused',
    all: 'Everything received',
  };
  /** How many days before today each begins. */
  const PERIODS = { 'Any time': undefined, Today: 0, 'Since yesterday': 1, 'Last 7 days': 6, 'Last 30 days': 29 };
  const firstDay = (daysBack: number | undefined) =>
    daysBack === undefined
      ? ''
      : new Date(Date.parse(isoDay(status.nowMs)) - daysBack * DAY_MS).toISOString().slice(0, 10);

  const asked = settled(() => ({ ...form }));
  /** The last id of each page before this one. Another question starts at its first page. */
  let pages = $derived<number[]>((void asked.value, []));
  const revision = paced(() => (pages.length > 0 ? 0 : status.revision));
  const rows = new Loaded(
    () => (
      void revision.value,
      api<HistoryRow[]>(`GET /history${query({ ...asked.value, before: pages.at(-1), limit: PAGE + 1 })}`)
    ),
  );
  const shown = $derived(rows.error ? [] : (rows.value?.slice(0, PAGE) ?? []));
  const hasMore = $derived((rows.value?.length ?? 0) > PAGE);
  const dayOf = ({ first }: HistoryRow) => longDay(first.receivedMs);
  const days = $derived([...new Set(shown.map(dayOf))]);
  const isNarrowed = $derived(Boolean(form.search || form.from || form.to) || !['ours', 'all'].includes(form.filter));
</script>

<div class="row spread">
  <h1>History</h1>
  <a class="button" href="/api/alerts.csv{query({ search: form.search, filter: form.filter })}">
    Export messages of all dates
  </a>
</div>
<section class="card" aria-label="Filters">
  <div class="row" role="group" aria-label="Period">
    {#each Object.entries(PERIODS) as [label, daysBack] (label)}
      <button
        class="small"
        aria-pressed={form.from === firstDay(daysBack) && !form.to}
        onclick={() => Object.assign(form, { from: firstDay(daysBack), to: '' })}
      >
        {label}
      </button>
    {/each}
    <span class="hint">Days and times are the station’s ({zoneName(status.nowMs)}).</span>
  </div>
  <div class="filters">
    <label class="search">Search<input type="search" bind:value={form.search} placeholder="Event or county" /></label>
    <label>First day<input type="date" bind:value={form.from} /></label>
    <label>Last day<input type="date" bind:value={form.to} /></label>
    <label>
      Show<select bind:value={form.filter}>
        {#each Object.entries(FILTERS) as [value, label] (value)}<option {value}>{label}</option>{/each}
      </select>
    </label>
  </div>
</section>
<Outcome of={rows} />
{#each days as day (day)}
  <section class="card tight">
    <h2>{day}</h2>
    <ol>
      {#each shown.filter((row) => dayOf(row) === day) as row (row.first.id)}<Row {row} />{/each}
    </ol>
  </section>
{:else}
  {#if rows.value && !rows.error}
    <p class="card quiet">
      {isNarrowed
        ? 'Nothing matches.'
        : 'No alert has come for this station yet. Each one will be here, with whether it aired and the proof.'}
    </p>
  {/if}
{/each}
{#if pages.length > 0 || hasMore}
  <div class="row">
    {#if pages.length > 0}<button onclick={() => (pages = pages.slice(0, -1))}>Newer</button>{/if}
    {#if hasMore}<button onclick={() => (pages = [...pages, shown.at(-1)!.first.id])}>Older</button>{/if}
  </div>
{/if}

<style>
  .filters {
    display: grid;
    grid-template-columns: minmax(0, 2fr) repeat(3, minmax(0, 1fr));
    gap: 0.6rem 1rem;
  }
  h2 {
    padding-bottom: 0.3rem;
  }
  @media (max-width: 800px) {
    .filters {
      grid-template-columns: repeat(2, minmax(0, 1fr));
    }
    .search,
    label:last-child {
      grid-column: 1 / -1;
    }
  }
</style>
