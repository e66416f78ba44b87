<script lang="ts">
  import type { LogEntry } from '#http/backend.js';
  import { clock, day } from '../lib/format.js';

  const { entries, dated = false }: { entries: LogEntry[]; dated?: boolean } = $props();
</script>

<ol>
  {#each entries as entry, i (i)}
    <li>
      <time class="mono quiet">{dated ? `${day(entry.atMs)} ` : ''}{clock(entry.atMs)}</time>
      <span class={entry.level}>
        {#if entry.level !== 'info'}<span class="hidden">{entry.level}: </span>{/if}{entry.text}
      </span>
    </li>
  {:else}
    <li class="quiet">Nothing has happened yet.</li>
  {/each}
</ol>

<style>
  li {
    display: flex;
    align-items: baseline;
    gap: 0.8rem;
    padding-block: 0.18rem;
  }
  time {
    flex: none;
  }
  .warning {
    color: var(--yellow);
  }
  .error {
    color: var(--red);
    font-weight: 550;
  }
</style>
