<script lang="ts">
  import { untrack } from 'svelte';

  const { sent, heard }: { sent: Record<string, number>; heard: Record<string, number> } = $props();
  let peaks = $state<Record<string, number>>({});
  $effect(() => {
    for (const [type, share] of Object.entries(sent))
      peaks[type] = Math.max(
        share,
        untrack(() => peaks[type] ?? 0),
      );
  });
  const types = $derived(
    Object.keys({ ...peaks, ...sent, ...heard }).sort((a, b) => a.localeCompare(b, 'en', { numeric: true })),
  );
</script>

<section class="card">
  <div class="row spread">
    <h2>Group shares</h2>
    <button class="small" onclick={() => (peaks = {})}>Reset peaks</button>
  </div>
  <ul class="stack tight">
    {#each types as type (type)}
      <li>
        <span class="mono">{type}</span>
        <span class="bar"><i style:width="{sent[type] ?? 0}%"></i><b style:left="{peaks[type] ?? 0}%"></b></span>
        <span class="hint">
          {(sent[type] ?? 0).toFixed(0)}% sent, {(heard[type] ?? 0).toFixed(0)}% heard, peak {(
            peaks[type] ?? 0
          ).toFixed(0)}%
        </span>
      </li>
    {/each}
  </ul>
</section>

<style>
  li {
    display: grid;
    grid-template-columns: 2.2rem minmax(3rem, 1fr) 14.5rem;
    gap: 0.6rem;
    align-items: center;
    font-variant-numeric: tabular-nums;
  }
  .bar {
    position: relative;
    height: 0.9rem;
    border-radius: 3px;
    background: var(--well);
    box-shadow: inset 0 0 0 1px var(--line);
  }
  i,
  b {
    position: absolute;
    inset-block: 0;
  }
  i {
    border-radius: 3px;
    background: var(--accent);
  }
  b {
    width: 2px;
    background: var(--ink);
  }
</style>
