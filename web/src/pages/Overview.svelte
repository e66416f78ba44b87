<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { clock, clockFace, count, duration, outcomeOf, proofOf } from '../lib/format.js';
  import { Task } from '../lib/task.svelte.js';
  import { verdictOf } from '../lib/verdict.js';
  import Bench from '../parts/Bench.svelte';
  import CarRadio from '../parts/CarRadio.svelte';
  import Chain from '../parts/Chain.svelte';
  import Confirm from '../parts/Confirm.svelte';
  import Lamp from '../parts/Lamp.svelte';
  import LogList from '../parts/LogList.svelte';
  import OnAir from '../parts/OnAir.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Sources from '../parts/Sources.svelte';

  const { status }: { status: Status } = $props();
  const { station, chain, faults, onAir, held, active, queue, last, receiver, eas } = $derived(status);
  const task = new Task();
  const post = (path: string) => task.run(() => api(`POST ${path}`));

  const verdict = $derived(verdictOf(status));
  const others = $derived(faults.filter(({ summary }) => !chain.some((link) => link.summary === summary)));
  const dueOf = (id: number) => queue.items.find((item) => item.id === id)?.dueInMs;
  const inForce = $derived([
    ...queue.items,
    ...active.items.filter(({ id }) => dueOf(id) === undefined && id !== onAir?.id),
  ]);
</script>

<section class="verdict {verdict.light}">
  <div class="row">
    <Lamp light={verdict.light} size={38} />
    <h1 aria-live="polite">{verdict.text}</h1>
  </div>
  <div class="stack tight">
    <h2>Last alert</h2>
    {#if last}
      <p class="row">
        <a href="/alert/{last.id}">{last.name}</a><Lamp {...outcomeOf(last)} /><span class="quiet">
          {duration(status.nowMs - last.receivedMs)} ago
        </span>
      </p>
    {:else}<p class="quiet">None has aired yet.</p>{/if}
  </div>
</section>

{#each held.items as { id, name, text, holdUntilMs } (id)}
  <section class="card held">
    <div class="row spread">
      <h3>Held for approval: {name}</h3>
      <span>
        {holdUntilMs
          ? `It ${held.timeoutAction === 'air' ? 'airs' : 'is dropped'} by itself in ${duration(holdUntilMs - status.nowMs)}`
          : 'It airs only if approved'}
      </span>
    </div>
    <p class="text">{text.length > 600 ? `${text.slice(0, 600)}…` : text}</p>
    <div class="row">
      {#if can('operator')}
        <button class="primary" onclick={() => post(`/bulletins/${id}/approve`)}>Approve and air</button>
        <Confirm
          large
          label="Drop"
          question="Drop the {name}? Listeners will not get it."
          action={() => post(`/bulletins/${id}/drop`)}
        />
      {/if}
      <a href="/bulletin/{id}">See all of it</a>
    </div>
  </section>
{/each}
{#if held.count > held.items.length}<p class="note yellow">
    {held.count - held.items.length} more are held. <a href="/alerts">See them under Alerts.</a>
  </p>{/if}
<Outcome of={task} />

{#if !station.configured && can('administrator')}
  <div class="note row spread invitation">
    <span>No station is set up yet. Six steps lead from the call sign to a verified test.</span>
    <a class="button" href="/setup">Set up a station</a>
  </div>
{/if}

<Chain {chain} />

{#each others as { id, severity, summary, advice, sinceMs } (id)}
  <p class={['note', severity === 'fault' ? 'red' : 'yellow']}>
    <strong>{summary}</strong><br />{advice} <span class="hint">Since {clock(sinceMs)}.</span>
  </p>
{/each}
{#if status.canAcknowledge && can('operator')}<div class="row">
    <button onclick={() => post('/acknowledge')}>Acknowledge past faults</button>
  </div>{/if}

<div class="columns">
  <div class="stack">
    <section class="card">
      <h2>{onAir && !status.air?.flowing ? 'Waiting to go on air' : 'On air now'}</h2>
      {#if onAir}<OnAir {onAir} />{:else}<p class="quiet">No alert is being sent.</p>{/if}
      {#each eas.pending as { id, event, state } (id)}
        <div class="note yellow row spread">
          <span><strong>EAS {event}</strong> is {state.replace('-', ' ')}</span>
          {#if state === 'on-air' && can('operator')}<Confirm
              label="Abort"
              question="Stop the EAS activation and send the end markers?"
              action={() => post('/eas/abort')}
            />{/if}
        </div>
      {/each}
      {#if inForce.length > 0}
        <h2>Queue and in force</h2>
        <ul class="list">
          {#each inForce as { id, name, state, proof, bench, transmissions, expiresMs } (id)}
            {@const dueInMs = dueOf(id)}
            <li>
              <div class="row spread">
                <a href="/bulletin/{id}">{state === 'cancelled' ? 'Cancellation of the ' : ''}{name}</a><Lamp
                  {...proofOf({ proof, bench })}
                />
              </div>
              <p class="hint">
                Sent {count(transmissions, 'time')} · {dueInMs === undefined
                  ? 'no more repeats'
                  : dueInMs > 0
                    ? `again in ${duration(dueInMs)}`
                    : 'waiting its turn'} · expires {clockFace(expiresMs)}
              </p>
            </li>
          {/each}
        </ul>
        {#if queue.count > queue.items.length}<p class="hint">And {queue.count - queue.items.length} more.</p>{/if}
      {/if}
    </section>
    {#if station.bench && can('operator')}<Bench />{/if}
    <section class="card">
      <div class="row spread">
        <h2>Sources and inputs</h2>
        {#if can('administrator') && station.configured}<a class="button small" href="/setup">Set-up</a>{/if}
      </div>
      <Sources {status} />
    </section>
  </div>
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
        <h2>Log</h2>
        <a class="button small" href="/diagnostics/log">All of it</a>
      </div>
      <LogList entries={status.log.slice(0, 8)} />
    </section>
  </div>
</div>

<style>
  .verdict {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    gap: 0.7rem 2rem;
    padding: 1rem 1.2rem;
    border-radius: 10px;
    border: 1px solid var(--line);
    background: var(--card);
  }
  .verdict > .row {
    flex-wrap: nowrap;
  }
  .verdict h1 {
    font-size: 1.7rem;
  }
  .verdict.red {
    border-color: var(--red);
    background: var(--red-tint);
    box-shadow: 0 0 0 2px var(--red);
  }
  .invitation {
    border-color: var(--accent);
    background: var(--card);
  }
  .held {
    border: 2px solid var(--yellow);
    background: var(--yellow-tint);
  }
  .held .text {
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
