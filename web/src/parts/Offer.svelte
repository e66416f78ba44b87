<script lang="ts">
  import type { Offer } from '#http/routes/originate.js';
  import { api } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from './Outcome.svelte';

  const { offer, bench, sent }: { offer: Offer; bench: boolean; sent: (bulletinId: number | undefined) => void } =
    $props();
  const task = new Task();
  let typed = $state('');

  async function send() {
    const [result] = await api<{ air: boolean; reason: string; bulletinId?: number }[]>('POST /originate', {
      id: offer.id,
      confirmation: typed,
    });
    if (result && !result.air) throw new Error(`It did not air: ${result.reason}`);
    sent(result?.bulletinId);
  }
</script>

<form class="stack" onsubmit={task.submit(send)}>
  {#if offer.text}<p class="text">{offer.text}</p>{/if}
  <dl class="facts">
    {#if offer.text}
      <dt>Car radios</dt>
      <dd>{offer.headline}</dd>
      <dt>Time on air</dt>
      <dd>About {offer.airSeconds} s, and then repeated</dd>
      <dt>Alarm</dt>
      <dd>{offer.alarm ? 'It will wake listeners' : 'It wakes nobody'}</dd>
    {/if}
    <dt>EAS audio</dt>
    <dd class={{ mono: offer.easHeader }}>{offer.easHeader ?? 'None'}</dd>
  </dl>
  <label style:max-width="18rem">
    Type {offer.confirmation} to confirm<input bind:value={typed} autocomplete="off" autocapitalize="characters" />
  </label>
  <div class="row">
    <button
      class={bench ? 'primary' : 'danger'}
      disabled={typed.trim().toUpperCase() !== offer.confirmation || task.busy}
    >
      {bench ? 'Send on the bench' : 'Put it on air'}
    </button>
  </div>
  <Outcome of={task} />
</form>
