<script lang="ts">
  import type { StationDetails } from '#http/headend-routes.js';
  import { api } from '../lib/api.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';
  import { OUTCOMES, wordsOf } from './outcomes.js';

  /** One station of the fleet, as it last reported itself. `name` is as the page's address writes it. */
  const { name, beat }: { name: string; beat: number } = $props();
  const details = new Loaded(() => (void beat, api<StationDetails>(`GET /fleet/stations/${name}`)));
  const station = $derived(details.value);
</script>

<p><a href="/">All stations</a></p>
<h1>{station?.name ?? 'Station'}</h1>
<Outcome of={details} />
{#if station}
  <div class="columns">
    <section class="card">
      <h2>Health</h2>
      {#if !station.online}
        <p class="note red"><strong>Not connected.</strong> What follows is from its last report.</p>
      {:else if station.faults.length === 0}<Lamp light={station.light} label={station.detail} />{/if}
      {#each station.faults as { severity, summary }, i (i)}
        <p class={['note', severity === 'fault' ? 'red' : 'yellow']}><Plain text={summary} /></p>
      {/each}
      {#if station.bench}<p class="hint">Its receiver is simulated, so “verified” says nothing about the air.</p>{/if}
    </section>
    <section class="card">
      <h2>Counties</h2>
      <p>{station.counties.join('; ') || 'It has reported none.'}</p>
    </section>
  </div>
  <section class="card">
    <h2>Alerts for this station</h2>
    <ul class="list">
      {#each station.alerts as alert (alert.id)}
        <li class="row spread">
          <span class="row">
            <Lamp light={OUTCOMES[alert.outcome][0]} label={alert.name} /><span class="hint">
              {dateTime(alert.sentMs)}
            </span>
          </span>
          <span><Plain text={wordsOf(alert)} /></span>
        </li>
      {:else}<li class="quiet">None has been relayed for its counties in the last day.</li>{/each}
    </ul>
  </section>
{/if}
