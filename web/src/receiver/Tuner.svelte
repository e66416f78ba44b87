<script lang="ts">
  import { api } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';

  const task = new Task();
  let frequencyMhz = $state<number>();
</script>

<form class="row" onsubmit={task.submit(() => api('POST /receiver/tune', { frequencyMhz: frequencyMhz ?? undefined }))}>
  <label class="check">MHz<input type="number" step="0.1" min="64" max="108" bind:value={frequencyMhz} /></label>
  <button>{frequencyMhz ? 'Tune' : 'Scan'}</button>
  {#if task.error}<span role="alert">{task.error}</span>{/if}
</form>
