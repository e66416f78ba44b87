<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from './Outcome.svelte';
  import Plain from './Plain.svelte';

  const { receiver }: { receiver: Status['receiver'] } = $props();
  const task = new Task();
</script>

<div class="row">
  <button
    disabled={receiver.trim?.phase === 'running' || !receiver.measurement}
    onclick={() => task.run(() => api('POST /signal/trim'))}
  >
    Trim the level to {receiver.targetInjectionPercent}%
  </button>
  <span class="hint">It moves the DAC’s level in small steps, by what the receiver hears.</span>
</div>
<Outcome of={task} />
{#if receiver.trim}<p
    class={['note', { running: 'yellow', done: 'green', failed: 'red' }[receiver.trim.phase]]}
    role="status"
  >
    <Plain text={receiver.trim.message} />
  </p>{/if}
