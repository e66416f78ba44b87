<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { EventSummary } from '#http/routes/history.js';
  import { api } from '../lib/api.js';
  import { resultOf } from '../lib/events.js';
  import { duration } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import { verdictOf } from '../lib/verdict.js';
  import Lamp from '../parts/Lamp.svelte';

  /** Whether the station is on air. It `leads` the page while nothing is in force, and then also tells of the last alert. */
  const { status, leads, revision }: { status: Status; leads: boolean; revision: unknown } = $props();
  const verdict = $derived(verdictOf(status));
  const lastId = $derived(leads ? status.last?.bulletinId : undefined);
  const loaded = new Loaded(
    () => (void revision, lastId ? api<EventSummary[]>(`GET /events?ids=${lastId}`) : undefined),
  );
  const last = $derived(loaded.value?.[0]);
</script>

<section class={[verdict.light, { leads }]}>
  <div class="row">
    <Lamp light={verdict.light} size={leads || verdict.light === 'red' ? 38 : 22} />
    <svelte:element this={leads ? 'h1' : 'h2'} class="words" aria-live="polite">{verdict.text}</svelte:element>
  </div>
  {#if leads}
    <div class="stack tight">
      <h2>No alert is in force</h2>
      {#if last}
        <p class="row">
          <span class="quiet">Last:</span>
          <a href="/bulletin/{last.id}">{last.name}</a>
          <Lamp {...resultOf(last)} />
          <span class="quiet">{duration(status.nowMs - last.arrivedMs)} ago{last.cancelled ? ', canceled' : ''}</span>
        </p>
      {:else if !lastId}<p class="quiet">None has come yet.</p>{/if}
    </div>
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    gap: 0.7rem 2rem;
    padding-inline: 0.2rem;
  }
  section > .row {
    flex-wrap: nowrap;
  }
  .words {
    color: var(--ink);
    font-size: 1.15rem;
    font-weight: 700;
    letter-spacing: 0;
    text-transform: none;
  }
  .leads,
  .red {
    padding: 1rem 1.2rem;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--card);
  }
  :is(.leads, .red) .words {
    font-size: 1.7rem;
  }
  .red {
    border-color: var(--red);
    background: var(--red-tint);
    box-shadow: 0 0 0 2px var(--red);
  }
</style>
