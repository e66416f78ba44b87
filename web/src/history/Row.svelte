<script lang="ts">
  import type { MessageRow } from '#http/backend.js';
  import type { HistoryRow } from '#http/routes/history.js';
  import { api } from '../lib/api.js';
  import { caveatsOf, resultOf, whereOf } from '../lib/events.js';
  import { clockFace, count, outcomeOf } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';
  import Messages from './Messages.svelte';
  import Tags from './Tags.svelte';

  const { row }: { row: HistoryRow } = $props();
  const { first, event, messages, repeats } = $derived(row);
  let open = $state(false);
  const line = $derived(open && `GET /history/${first.id}`);
  const total = $derived(messages + repeats);
  const folded = new Loaded(() => (line && total ? api<MessageRow[]>(line) : undefined));
  const counts = $derived(
    [
      count(messages, 'message'),
      repeats > 0 && count(repeats, 'repeat'),
      event?.transmissions && `sent ${count(event.transmissions, 'time')}`,
    ].filter(Boolean),
  );
</script>

<li>
  <time class="quiet">{clockFace(first.receivedMs)}</time>
  <div class="what">
    <p class="row">
      <a href={event ? `/bulletin/${event.id}` : `/alert/${first.id}`}>{event?.name ?? first.name}</a>
      {#if event}<Tags {event} />{/if}
    </p>
    <p class="quiet">
      {#if event}{whereOf(event.places, 5)} ·{:else}<Plain text={first.reason} /> ·{/if}
      <button class="link" aria-expanded={open} onclick={() => (open = !open)}>{counts.join(', ')}</button>
    </p>
  </div>
  <div class="result">
    <Lamp {...event ? resultOf(event) : outcomeOf(first)} />
    {#if event}<p class="hint">{caveatsOf(event).join(' ')}</p>{/if}
  </div>
  {#if event}
    <a class="button small" href="/proof/{event.id}" aria-label="Proof of the {event.name} for {whereOf(event.places)}">
      Proof
    </a>
  {/if}
  {#if open}
    <div class="folded"><Outcome of={folded} /><Messages messages={folded.value ?? []} /></div>
  {/if}
</li>

<style>
  li {
    display: grid;
    grid-template-columns: 5rem minmax(0, 1fr) 17rem 5rem;
    align-items: center;
    gap: 0.2rem 1rem;
    padding-block: 0.6rem;
    border-top: 1px solid var(--line);
  }
  time {
    font-variant-numeric: tabular-nums;
  }
  .what a {
    min-height: 1.7rem;
    font-size: 1.05rem;
    font-weight: 600;
  }
  .folded {
    grid-column: 2 / -1;
    padding: 0.7rem 0.8rem;
    border-radius: 6px;
    background: var(--well);
  }
  @media (max-width: 800px) {
    li {
      grid-template-columns: minmax(0, 1fr) auto;
    }
    time,
    .what,
    .folded {
      grid-column: 1 / -1;
    }
  }
</style>
