<script lang="ts">
  import type { FleetView, StationOutcome } from '#http/headend-routes.js';
  import { api } from '../lib/api.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Plain from '../parts/Plain.svelte';
  import FleetMap from './FleetMap.svelte';
  import { addressOf, OUTCOMES, wordsOf } from './outcomes.js';

  const { beat }: { beat: number } = $props();
  const SHOWN = 25;
  const LIGHTS = ['red', 'yellow', 'green'];

  let search = $state('');
  let chosen = $state('');
  const fleet = new Loaded(() => (void beat, api<FleetView>('GET /fleet')));
  const alert = $derived(fleet.value?.alerts.find(({ id }) => id === chosen) ?? fleet.value?.alerts[0]);
  const alertId = $derived(alert?.id);
  const outcomes = new Loaded(() =>
    alertId ? (void beat, api<StationOutcome[]>(`GET /fleet/alerts/${alertId}`)) : undefined,
  );
  const matches = ({ name }: { name: string }) => name.toLowerCase().includes(search.toLowerCase());
  const all = $derived(fleet.value?.stations ?? []);
  const summary = $derived.by(() => {
    const troubled = all.filter(({ light }) => light !== 'green').length;
    if (all.length === 0) return 'No station has reported yet';
    if (all.length === 1) return troubled ? 'The station needs attention' : 'The station has no faults';
    if (troubled === 0) return `All of the ${all.length} stations are working`;
    return `${troubled} of the ${all.length} stations ${troubled === 1 ? 'needs' : 'need'} attention`;
  });
  const stations = $derived(
    all
      .filter(matches)
      .sort((a, b) => LIGHTS.indexOf(a.light) - LIGHTS.indexOf(b.light) || a.name.localeCompare(b.name)),
  );
  const rank = ({ outcome }: StationOutcome) => Object.keys(OUTCOMES).indexOf(outcome);
  const rows = $derived((outcomes.value ?? []).filter(matches).sort((a, b) => rank(a) - rank(b)));
</script>

{#snippet more(count: number)}{#if count > SHOWN}<p class="hint">
      {count - SHOWN} more. Find one by its name.
    </p>{/if}{/snippet}

{#if fleet.error}<p class="note red">What you see is not live. {fleet.error}</p>{/if}
<div class="columns">
  <section class="card">
    <h2>{summary}</h2>
    <FleetMap stations={all} />
  </section>
  <section class="card">
    <h2>Latest alerts</h2>
    {#if alert}
      <table>
        <thead><tr><th>Alert</th><th>Should air</th><th>Aired</th><th>Heard</th></tr></thead>
        <tbody>
          {#each fleet.value?.alerts ?? [] as { id, name, sentMs, expected, declined, aired, heard, onBench } (id)}
            <tr>
              <td>
                <button class="small" aria-pressed={id === alertId} onclick={() => (chosen = id)}>{name}</button><br
                /><span class="hint">{dateTime(sentMs)}</span>
              </td>
              <td data-label="Should air">{expected}{declined ? ` (${declined} declined)` : ''}</td>
              <td data-label="Aired">{aired}</td>
              <td data-label="Heard">{heard}{onBench ? ` (${onBench} on the bench)` : ''}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    {:else}<p class="quiet">None has been relayed in the last day.</p>{/if}
  </section>
</div>
<label>Find a station<input type="search" bind:value={search} /></label>
<div class="columns">
  <section class="card">
    <h2>Stations</h2>
    <ul class="list">
      {#each stations.slice(0, SHOWN) as { name, light, detail } (name)}<li class="row spread">
          <span class="row"><Lamp {light} /><a href={addressOf(name)}>{name}</a></span><span>
            <Plain text={detail} />
          </span>
        </li>
      {:else}<li class="quiet">No station has reported.</li>{/each}
    </ul>
    {@render more(stations.length)}
  </section>
  {#if alert}
    <section class="card">
      <h2>{alert.name}, {dateTime(alert.sentMs)}</h2>
      <ul class="list">
        {#each rows.slice(0, SHOWN) as row (row.name)}
          <li class="row spread">
            <span class="row">
              <Lamp light={OUTCOMES[row.outcome][0]} /><a href={addressOf(row.name)}>{row.name}</a>
            </span><span><Plain text={wordsOf(row)} /></span>
          </li>
        {:else}<li class="quiet">It concerns no station that has reported.</li>{/each}
      </ul>
      {@render more(rows.length)}
    </section>
  {/if}
</div>

<style>
  a {
    font-weight: 600;
  }
  /* With no room for a heading row, each figure carries its own heading. */
  @media (max-width: 700px) {
    tbody tr {
      display: grid;
      grid-template-columns: repeat(3, minmax(0, 1fr));
      gap: 0.2rem 0.6rem;
    }
    td:first-child {
      grid-column: 1 / -1;
    }
    td[data-label]::before {
      content: attr(data-label);
      display: block;
      color: var(--quiet);
      font-size: 0.85rem;
    }
  }
</style>
