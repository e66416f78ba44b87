<script lang="ts">
  import type { Activation } from '#http/backend.js';
  import { activationStateOf } from '../lib/events.js';
  import { clock } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import Confirm from '../parts/Confirm.svelte';
  import Plain from '../parts/Plain.svelte';

  const { activation }: { activation: Activation } = $props();
  const { id, startedMs, verifiedMs, unit, detail, file } = $derived(activation);
  let playing = $state(false);
</script>

<div class="note row spread">
  <p>
    <strong>EAS audio.</strong>
    {activationStateOf(activation)}{startedMs ? ` at ${clock(startedMs)}` : ''}{unit
      ? ` by the certified unit (${plainName(unit)})`
      : ''}{verifiedMs ? ', and heard back' : ''}: <Plain text={detail} />
  </p>
  {#if playing}
    <audio controls autoplay src="/api/activations/{id}/audio" aria-label="The EAS activation"></audio>
  {:else if file}
    <Confirm
      label="Play"
      question="This holds real EAS tones. Play it only where no microphone or air chain can pick it up."
      action={() => (playing = true)}
    />
  {/if}
</div>
