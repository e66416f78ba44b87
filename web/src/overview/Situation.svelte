<script lang="ts">
  import type { MapData, Status } from '#http/backend.js';
  import type { Lane, MapWarning } from '#http/routes/history.js';
  import { api } from '../lib/api.js';
  import { toneOf, whereOf } from '../lib/events.js';
  import { duration } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Map from '../parts/Map.svelte';
  import OnAir from '../parts/OnAir.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Timeline from './Timeline.svelte';

  interface Props {
    status: Status;
    /** Undefined until they have been loaded. */
    lanes?: Lane[];
    minutes: number;
    choose(minutes: number): void;
  }
  const { status, lanes, minutes, choose }: Props = $props();
  const PERIODS = { 10: '10 minutes', 60: 'hour', 360: '6 hours', 1440: '24 hours' };
  const NEXT_SHOWN = 3;
  const { onAir, queue, active } = $derived(status);
  let pointed = $state<number>();

  /** The outlines are large, so they are loaded again only when an event or the coverage has changed. */
  const mapKey = $derived(
    JSON.stringify([
      status.chain[1],
      active.count,
      active.items.map((one) => [one.id, one.state, one.messages, one.places]),
    ]),
  );
  const map = new Loaded(() => (void mapKey, api<MapData & { warnings: MapWarning[] }>('GET /map')));
  const warnings = $derived(
    map.value?.warnings.map((warning) => ({
      ...warning,
      tone: toneOf(warning),
      number: (lanes?.findIndex(({ id }) => id === warning.id) ?? -1) + 1,
      marked: warning.id === pointed,
    })),
  );
</script>

<div class="situation">
  <div class="stack">
    <section class="card">
      <h2>Coverage and warnings</h2>
      <Outcome of={map} />
      {#if map.value?.counties.length}<Map map={map.value} {warnings} />
      {:else if map.value}<p class="quiet">
          The map appears when the station has counties, or an alert is in force.
        </p>{/if}
    </section>
    <section class="card">
      <h2>{onAir && !status.air?.flowing ? 'Waiting to go on air' : 'On air now'}</h2>
      {#if onAir}<OnAir {onAir} />{:else}<p class="quiet">No alert is being sent.</p>{/if}
      {#if queue.count > 0}
        <h2>What comes next</h2>
        <ol class="stack tight" aria-label="What comes next">
          {#each queue.items.slice(0, NEXT_SHOWN) as { id, name, state, places, dueInMs } (id)}
            <li class="next">
              <span>
                <a href="/bulletin/{id}">{state === 'cancelled' ? 'Cancellation of the ' : ''}{name}</a>
                <span class="hint">{whereOf(places, 1)}</span>
              </span>
              <span class="hint">{dueInMs ? `in ${duration(dueInMs)}` : 'due'}</span>
            </li>
          {/each}
        </ol>
        {#if queue.count > NEXT_SHOWN}<p class="hint">And {queue.count - NEXT_SHOWN} more.</p>{/if}
      {/if}
    </section>
  </div>
  <section class="card">
    <div class="row spread">
      <h2>What was on air when</h2>
      <select class="small" aria-label="Period" bind:value={() => minutes, choose}>
        {#each Object.entries(PERIODS) as [value, label] (value)}<option value={Number(value)}>
            Last {label}
          </option>{/each}
      </select>
    </div>
    {#if lanes?.length}<Timeline {status} {lanes} {minutes} bind:pointed />
    {:else if lanes}
      <p class="quiet">No alert was on air in this period. Earlier ones are in the <a href="/alerts">history</a>.</p>
    {/if}
  </section>
</div>

<style>
  .situation {
    display: grid;
    grid-template-columns: minmax(0, 1fr) minmax(0, 2fr);
    gap: 0.8rem;
  }
  .next {
    display: flex;
    justify-content: space-between;
    align-items: baseline;
    gap: 0.7rem;
    min-height: 24px;
  }
  .next > .hint {
    flex: none;
  }
  @media (max-width: 900px) {
    .situation {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
