<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { Offer as Offered } from '#http/routes/originate.js';
  import { api } from '../lib/api.js';
  import { proofOf } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import { TEST_DRAFT } from '../lib/test-draft.js';
  import CarRadio from '../parts/CarRadio.svelte';
  import Offer from '../parts/Offer.svelte';
  import OnAir from '../parts/OnAir.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const { status }: { status: Status } = $props();
  const offer = new Loaded(() => api<Offered>('POST /originate/preview', TEST_DRAFT));
  // A preview is good for five minutes, and an engineer may take longer than that to get to the radio.
  $effect(() => {
    const timer = setInterval(() => offer.reload(), 4 * 60_000);
    return () => clearInterval(timer);
  });
  let sentId = $state<number>();
  const test = $derived(status.active.items.find(({ id }) => id === sentId));
  const proof = $derived(proofOf(test ?? { proof: 'waiting' }));
</script>

{#if sentId === undefined}
  <p class="quiet">Send a labeled test message, and watch it come back.</p>
  <Outcome of={offer} />
  {#if offer.value}<Offer offer={offer.value} bench={status.station.bench} sent={(id) => (sentId = id)} />{/if}
{:else}
  {#if status.onAir}<OnAir onAir={status.onAir} />{/if}
  <CarRadio {status} />
  <p class="note {proof.light}" role="status">
    <strong>{proof.label}.</strong>
    {#if test?.proof === 'verified'}The receiver recovered the test’s identity and every word. {test.bench
        ? 'To go on air, add an output and a real receiver.'
        : 'Setup is done.'}
    {:else if status.receiver.tuner === 'none'}With no receiver, Capstan cannot prove it. Look for it on an RDS radio.
    {:else if test?.proof === 'not-heard'}<a href="/diagnostics">Find the problem.</a>{/if}
  </p>
{/if}
