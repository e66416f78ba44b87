<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { ACTIVATION_STATES } from '../lib/events.js';
  import { duration } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import { Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import Outcome from '../parts/Outcome.svelte';

  /** What may need an operator now: alerts held for approval, and EAS activations that are waiting or on air. */
  const { status }: { status: Status } = $props();
  const { held, eas, nowMs } = $derived(status);
  const task = new Task();
  const post = (path: string) => task.run(() => api(`POST ${path}`));
</script>

{#each eas.pending as { id, name, state, heldUntilMs, unit } (id)}
  <div class="note yellow row spread">
    <p>
      <strong>EAS audio: {name}.</strong>
      {#if unit}The certified unit ({plainName(unit)}) is sending it.
      {:else if heldUntilMs !== undefined && state !== 'on-air'}
        Automation is holding it. It airs by itself in {duration(heldUntilMs - nowMs)}.
      {:else}{ACTIVATION_STATES[state]}.{/if}
    </p>
    {#if can('operator') && !unit}
      {#if state === 'on-air'}
        <Confirm
          label="Abort"
          question="Stop the EAS activation and send the end markers?"
          action={() => post('/eas/abort')}
        />
      {:else if heldUntilMs !== undefined}
        <button class="primary" onclick={() => post('/eas/release')}>Send it now</button>
      {/if}
    {/if}
  </div>
{/each}
{#each held.items as { id, name, text, holdUntilMs } (id)}
  <section class="card">
    <div class="row spread">
      <h2>Held for approval: {name}</h2>
      <span>
        {holdUntilMs
          ? `It ${held.timeoutAction === 'air' ? 'airs' : 'is dropped'} by itself in ${duration(holdUntilMs - nowMs)}`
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
{#if held.count > held.items.length}
  <p class="note yellow">
    {held.count - held.items.length} more are held. <a href="/alerts">See them in the history.</a>
  </p>
{/if}
<Outcome of={task} />

<style>
  section {
    border: 2px solid var(--yellow);
    background: var(--yellow-tint);
  }
  h2 {
    color: var(--ink);
    font-size: 1.05rem;
    letter-spacing: 0;
    text-transform: none;
  }
  .text {
    background: var(--card);
  }
</style>
