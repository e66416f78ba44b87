<script lang="ts">
  import type { LogEntry } from '#http/backend.js';
  import { app } from '../lib/app.svelte.js';
  import { eventPlaces, learnPlaces } from '../lib/event-places.svelte.js';
  import { clock, day } from '../lib/format.js';
  import Plain from './Plain.svelte';

  /** Each line about an event links to it, unless they are all of `oneEvent`. */
  const { entries, dated, oneEvent }: { entries: LogEntry[]; dated?: boolean; oneEvent?: boolean } = $props();
  const linked = $derived(!oneEvent && app.session?.product !== 'headend');
  $effect(() => {
    if (linked) void learnPlaces(entries.flatMap(({ bulletinId }) => bulletinId ?? []));
  });
  /** By what it says, so that a line keeps the focus and its unfolded details as new ones push it down. */
  const lines = $derived.by(() => {
    const seen: Record<string, number> = {};
    return entries.map((entry) => {
      const key = `${entry.atMs} ${entry.bulletinId} ${entry.text}`;
      return { ...entry, key: `${key} ${(seen[key] = (seen[key] ?? 0) + 1)}` };
    });
  });
</script>

<ol>
  {#each lines as { key, atMs, level, text, bulletinId } (key)}
    <li>
      <time class="mono quiet">{dated ? `${day(atMs)} ` : ''}{clock(atMs)}</time>
      <span class={level}>
        {#if level !== 'info'}<span class="hidden">{level}: </span>{/if}
        {#if linked && bulletinId}
          <a href="/bulletin/{bulletinId}">{eventPlaces[bulletinId] ?? ''} (event {bulletinId})</a>
        {/if}
        <Plain {text} />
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
  a {
    display: inline-block;
    min-height: 24px;
    margin-right: 0.2rem;
  }
  .warning {
    color: var(--yellow);
  }
  .error {
    color: var(--red);
    font-weight: 550;
  }
</style>
