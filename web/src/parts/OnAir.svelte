<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { whereOf } from '../lib/events.js';
  import { clockFace, proofOf } from '../lib/format.js';
  import Lamp from './Lamp.svelte';

  const { onAir }: { onAir: NonNullable<Status['onAir']> } = $props();
  const phase = $derived(
    {
      preamble: 'Announcing it to receivers',
      geo: 'Sending the area',
      text: `${onAir.edition === 'brief' ? 'The brief' : 'Text'}, part ${onAir.segment} of ${onAir.segments}`,
      end: 'Ending',
      none: 'Waiting for the output',
    }[onAir.phase ?? 'none'],
  );
</script>

<div class="stack tight">
  <div class="row spread">
    <h3><a href="/bulletin/{onAir.id}">{onAir.state === 'cancelled' ? 'Cancellation of the ' : ''}{onAir.name}</a></h3>
    {#if onAir.proof !== 'waiting'}<Lamp {...proofOf(onAir)} />{/if}
  </div>
  {#if onAir.places.length > 0}<p>{whereOf(onAir.places)}</p>{/if}
  <progress value={onAir.fraction} aria-label="Progress of this transmission"></progress>
  <div class="row spread hint">
    <span>{phase} · {Math.floor(100 * onAir.fraction)}%</span>
    <span>
      {onAir.transmissions ? `Transmission ${onAir.transmissions + 1}` : 'First transmission'} · expires {clockFace(
        onAir.expiresMs,
      )}
    </span>
  </div>
</div>
