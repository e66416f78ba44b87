<script lang="ts">
  import type { Firing } from '#http/routes/gauges.js';
  import { api } from '../lib/api.js';
  import { count, dateTime } from '../lib/format.js';
  import { Loaded, settled } from '../lib/task.svelte.js';

  const { number, json }: { number: number; json: string } = $props();
  const rule = settled(() => json);
  const firings = new Loaded(() => api<Firing[]>('POST /gauges/try-rule', { rule: JSON.parse(rule.value) as unknown }));
</script>

{#if firings.error}<p class="quiet">Rule {number} needs a saved gauge and a threshold.</p>
{:else if firings.value}
  <p><strong>Rule {number} would have fired {count(firings.value.length, 'time')}.</strong></p>
  <ul class="list">
    {#each firings.value.slice(-10).reverse() as { fromMs, toMs, peak } (fromMs)}
      <li>{dateTime(fromMs)} to {toMs ? dateTime(toMs) : 'now'}, reaching {Number(peak.toFixed(2))}</li>
    {/each}
  </ul>
{/if}
