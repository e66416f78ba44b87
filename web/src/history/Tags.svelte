<script lang="ts">
  import type { EventSummary } from '#http/routes/history.js';
  import { stateOf, toneOf } from '../lib/events.js';

  const { event }: { event: EventSummary } = $props();
</script>

<span class={event.state === 'active' ? ['on', toneOf(event)] : ''}>{stateOf(event)}</span>
{#if event.sample}<span>Bench sample</span>{/if}

<style>
  span {
    padding: 0.05rem 0.5rem;
    border: 1px solid var(--edge);
    border-radius: 1rem;
    color: var(--quiet);
    font-size: 0.8rem;
    font-weight: 600;
    white-space: nowrap;
  }
  .on {
    border-color: var(--hazard);
    background: var(--hazard);
    color: var(--on-hazard);
  }
</style>
