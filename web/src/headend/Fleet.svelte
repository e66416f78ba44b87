<script lang="ts">
  import type { FleetView, StationOutcome } from '#http/headend-routes.js';
  import { api } from '../lib/api.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import FleetMap from './FleetMap.svelte';

  const { beat }: { beat: number } = $props();
  const SHOWN = 25;
  const LIGHTS = ['red', 'yellow', 'green'];
  /** In the order in which they need a look. */
  const OUTCOMES = {
    'not-heard': ['red', 'Sent, and not heard'],
    'no-word': ['red', 'No word from the station'],
    held: ['yellow', 'Held for approval'],
    waiting: ['yellow', 'Waiting, or on air'],
    sent: ['yellow', 'Sent, not verified'],
    declined: ['off', 'Not aired'],
    verified: ['green', 'Verified'],
  } as const;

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
    <h2>{all.filter(({ light }) => light === 'green').length} of {all.length} stations are well</h2>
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
              <td>{expected}{declined ? ` (${declined} declined)` : ''}</td><td>{aired}</td><td>
                {heard}{onBench ? ` (${onBench} on the bench)` : ''}
              </td>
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
          <Lamp {light} label={name} /><span>{detail}</span>
        </li>
      {:else}<li class="quiet">No station has reported.</li>{/each}
    </ul>
    {@render more(stations.length)}
  </section>
  {#if alert}
    <section class="card">
      <h2>{alert.name}, {dateTime(alert.sentMs)}</h2>
      <ul class="list">
        {#each rows.slice(0, SHOWN) as { name, outcome, reason, bench } (name)}
          <li class="row spread">
            <Lamp light={OUTCOMES[outcome][0]} label={name} /><span>
              {OUTCOMES[outcome][1]}{bench && outcome === 'verified' ? ' on the bench' : ''}{reason
                ? `: ${reason}`
                : ''}
            </span>
          </li>
        {:else}<li class="quiet">It concerns no station that has reported.</li>{/each}
      </ul>
      {@render more(rows.length)}
    </section>
  {/if}
</div>
