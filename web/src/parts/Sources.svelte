<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { duration } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import Lamp from './Lamp.svelte';
  import Plain from './Plain.svelte';

  const { status }: { status: Status } = $props();
  const ago = (label: string, atMs: number | undefined) =>
    atMs === undefined ? [] : `${label} ${duration(status.nowMs - atMs)} ago`;
  const rows = $derived([
    ...status.sources.map((source) => ({
      ...source,
      more: [ago('Contact', source.lastContactMs), ago('Alert', source.lastAlertMs)],
    })),
    ...status.monitors.map((monitor) => ({
      ...monitor,
      lastError: undefined,
      more: [`${monitor.levelDb} dB`, ago('Header', monitor.lastHeader?.atMs)],
    })),
    ...status.inputs.map((input) => ({
      ...input,
      more: [`${input.accepted} taken`, `${input.rejected} refused`, ago('Last', input.lastContactMs)],
    })),
  ]);
</script>

<ul class="list">
  {#each rows as { name, light, detail, more, lastError }, i (i)}
    <li>
      <div class="row">
        <Lamp {light} /><strong>{plainName(name)}</strong><span class="hint">{more.flat().join(' · ')}</span>
      </div>
      <p class="quiet"><Plain text={detail} /></p>
      {#if lastError && lastError.text !== detail}<p class="hint">
          {ago('Last error', lastError.atMs)}: <Plain text={lastError.text} />
        </p>{/if}
    </li>
  {:else}
    <li class="quiet">None yet.</li>
  {/each}
</ul>
