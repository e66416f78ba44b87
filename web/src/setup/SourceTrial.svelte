<script lang="ts">
  import type { SourceState } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';

  const { source }: { source: unknown } = $props();
  const task = new Task();
  const key = $derived(JSON.stringify(source));
  let tried = $state('');
  let trial: AbortController | undefined;
  /** A trial holds the source's port, so it ends when the settings change or the step is left. */
  $effect(() => (void key, () => trial?.abort()));

  async function test() {
    [tried, trial] = [key, new AbortController()];
    const { light, detail, lastError, type } = await api<SourceState>('POST /sources/try', source, trial.signal);
    if (light !== 'green' && type !== 'http')
      throw new Error(lastError?.text ?? 'Nothing arrived in 70 s. Check the address, the port and the firewall.');
    task.done = type === 'http' ? `${detail}.` : `It works. ${detail}.`;
  }
</script>

<div class="row">
  <button type="button" disabled={task.busy} onclick={() => task.run(test)}>Test this source</button>
  {#if task.busy}<span class="hint" role="status">Listening. A satellite heartbeat can take a minute…</span>{/if}
</div>
{#if tried === key}<Outcome of={task} />{/if}
