<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { Timeline } from '#http/routes/history.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { clock } from '../lib/format.js';
  import { paced } from '../lib/live.svelte.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Banner from '../overview/Banner.svelte';
  import Bench from '../overview/Bench.svelte';
  import Chain from '../overview/Chain.svelte';
  import Held from '../overview/Held.svelte';
  import Situation from '../overview/Situation.svelte';
  import Verdict from '../overview/Verdict.svelte';
  import CarRadio from '../parts/CarRadio.svelte';
  import LogList from '../parts/LogList.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';
  import Sources from '../parts/Sources.svelte';

  const { status }: { status: Status } = $props();
  const { station, faults, active, receiver, eas } = $derived(status);
  const task = new Task();
  const revision = paced(() => status.revision);
  const inForce = $derived(active.items.filter(({ state }) => state === 'active'));

  /** The last minutes while there is something to send, and the last day while all is quiet. */
  let chosenMinutes = $state<number>();
  const minutes = $derived(chosenMinutes ?? (active.count > 0 ? 10 : 1440));
  const timeline = new Loaded(() => (void revision.value, api<Timeline>(`GET /timeline?minutes=${minutes}`)));

  /** EAS audio joins the air chain beside the RDS encoder, ahead of the transmitter. */
  const chain = $derived([
    ...status.chain.flatMap((link) =>
      link.part === 'encoder' && eas.link ? [link, { ...eas.link, part: 'EAS' }] : [link],
    ),
    ...(status.plant ? [{ ...status.plant, part: 'Plant' }] : []),
  ]);
  const others = $derived(faults.filter(({ summary }) => !chain.some((link) => link.summary === summary)));
</script>

{#if inForce.length > 0}
  <Banner
    events={inForce}
    unlisted={active.count - active.items.length}
    lanes={timeline.value?.lanes ?? []}
    nowMs={status.nowMs}
  />
{/if}
<Verdict {status} leads={inForce.length === 0} revision={revision.value} />
<Held {status} />

{#if !station.setUp && can('administrator')}
  <div class="note row spread invitation">
    <span>No station is set up yet. A few steps lead from the call sign to a verified test.</span>
    <a class="button" href="/setup">Set up a station</a>
  </div>
{/if}

<Chain {chain} />
{#each others as { id, severity, summary, advice, sinceMs } (id)}
  <p class={['note', severity === 'fault' ? 'red' : 'yellow']}>
    <Plain text={summary} {advice} strong /> <span class="hint">Since {clock(sinceMs)}.</span>
  </p>
{/each}
{#if status.canAcknowledge && can('operator')}
  <div class="row">
    <button onclick={() => task.run(() => api('POST /acknowledge'))}>Acknowledge past faults</button>
  </div>
{/if}
<Outcome of={task} />
{#if station.bench && can('operator')}<Bench revision={revision.value} />{/if}

<Outcome of={timeline} />
{#if !station.receiverOnly}
  <Situation {status} lanes={timeline.value?.lanes} {minutes} choose={(value) => (chosenMinutes = value)} />
{/if}

<div class="columns">
  <div class="stack">
    <section class="card">
      <h2>What a receiver shows{station.simulated ? ', on the bench' : ''}</h2>
      <CarRadio {status} />
      {#if receiver.alert}
        <p class="text heard">{receiver.alert.text || 'Receiving…'}</p>
        <p class="hint">
          {receiver.alert.complete
            ? 'All of the text was heard.'
            : `${Math.floor(100 * receiver.alert.fraction)}% of the text has been heard.`}
          <a href="/receiver">Open the accessible receiver</a>
        </p>
      {/if}
    </section>
    <section class="card">
      <div class="row spread">
        <h2>Sources and inputs</h2>
        {#if can('administrator') && station.setUp}<a class="button small" href="/setup">Setup</a>{/if}
      </div>
      <Sources {status} />
    </section>
  </div>
  <section class="card">
    <div class="row spread">
      <h2>Log</h2>
      <a class="button small" href="/diagnostics/log">All of it</a>
    </div>
    <LogList entries={status.log.slice(0, 8)} />
  </section>
</div>

<style>
  .invitation {
    border-color: var(--accent);
    background: var(--card);
  }
  .heard {
    display: -webkit-box;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 8;
    line-clamp: 8;
    overflow: hidden;
    padding-bottom: 0;
    border-bottom: 0.7rem solid transparent;
  }
</style>
