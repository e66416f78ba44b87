<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { Offer as Offered } from '#http/routes/originate.js';
  import { api } from '../lib/api.js';
  import { can, go } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import Offer from '../parts/Offer.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import { stamp } from './dates.js';

  const { status }: { status: Status } = $props();
  const task = new Task();
  let dialog: HTMLDialogElement;
  let offer = $state.raw<Offered>();

  function open() {
    dialog.showModal();
    if (status.eas.enabled) void task.run(async () => (offer = await api<Offered>('POST /originate/weekly-test')));
  }

  function sent() {
    dialog.close();
    go('/records');
  }
</script>

<button onclick={open}>Send a weekly test</button>
<dialog bind:this={dialog} aria-labelledby="weekly-test" onclose={() => (offer = undefined)}>
  <div class="stack">
    <h2 id="weekly-test" class="heading">Send a weekly test</h2>
    {#if status.eas.enabled}
      <p>It interrupts the program with three headers and three end markers, and no tone or message.</p>
      {#if status.eas.nextWeeklyTestMs}
        <p class="hint">The automatic one, due {stamp(status.eas.nextWeeklyTestMs)}, is then left out.</p>
      {/if}
      {#if offer}<Offer {offer} bench={status.station.bench} {sent} />{/if}
      <Outcome of={task} />
    {:else}
      <p>
        Live EAS is off, so Capstan cannot send one. If the station has a certified EAS unit, send the test from that.
      </p>
      {#if can('administrator')}<p><a href="/settings/eas">Open the EAS settings.</a></p>{/if}
    {/if}
    <div class="row"><button onclick={() => dialog.close()}>Go back</button></div>
  </div>
</dialog>

<style>
  dialog {
    width: min(34rem, 92vw);
    padding: 1.2rem;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--card);
    color: var(--ink);
  }
  dialog::backdrop {
    background: #0009;
  }
</style>
