<script lang="ts">
  import type { EventDetails } from '#http/routes/history.js';
  import Speech from '../parts/Speech.svelte';
  import Activation from './Activation.svelte';

  /** An event's brief, full text and audio. With `whole`, the full text is not folded away. */
  const { event, whole = false }: { event: EventDetails; whole?: boolean } = $props();
</script>

{#if event.brief}
  <div class="stack tight">
    <h3>The brief</h3>
    <p class="text">{event.brief}</p>
  </div>
{/if}
{#if event.brief && !whole}
  <details>
    <summary>The full text</summary>
    <p class="text">{event.text}</p>
  </details>
{:else}
  <div class="stack tight">
    <h3>The full text</h3>
    <p class="text">{event.text}</p>
  </div>
{/if}
{#if event.latestMessageId}<Speech label="Play its speech" line="GET /alerts/{event.latestMessageId}/speech" />{/if}
{#each event.activations as activation (activation.id)}<Activation {activation} />{/each}

<style>
  h3 {
    font-size: 0.95rem;
  }
</style>
