<script lang="ts">
  import { toneOf } from '../lib/events.js';
  import { clockFace } from '../lib/format.js';
  import HazardIcon from '../parts/HazardIcon.svelte';
  import type { Message } from './messages.js';

  interface Props {
    message: Message;
    listening: boolean;
    /** It is the most dangerous for the listener's place, and gets the full width. */
    leads: boolean;
    /** Nothing else is on the screen, so its text pushes nothing out of sight. */
    alone: boolean;
  }
  const { message, listening, leads, alone }: Props = $props();
  const { event, kind, danger, title, summary, rest, complete, fraction, heardMs, cancelled, here } = $derived(message);
  let chosen = $state<boolean>();
  const open = $derived(chosen ?? (alone || summary.length === 0));
  const file = $derived(`data:text/plain;charset=utf-8,${encodeURIComponent([title, ...summary, ...rest].join('\n'))}`);
  const id = $props.id();
</script>

<article
  class={[cancelled ? 'tone-notice' : toneOf({ name: title, kind, danger }), { leads, wide: leads || open }]}
  aria-labelledby={id}
>
  <svelte:element this={here ? 'h2' : 'h3'} {id} class="title"><HazardIcon {event} {kind} />{title}</svelte:element>
  <div class="body">
    {#each summary as line, i (i)}<p><strong>{line}</strong></p>{/each}
    {#if open}{#each rest as line, i (i)}<p class="rest">{line}</p>{/each}{/if}
    <p class="foot row">
      {#if rest.length > 0}
        <button class="small" aria-expanded={open} aria-describedby={id} onclick={() => (chosen = !open)}>
          {open ? 'Show less' : 'Read all of it'}
        </button>
      {/if}
      {complete
        ? `Received at ${clockFace(heardMs)}.`
        : `${listening ? 'Still arriving' : 'Only part was received'}: ${Math.floor(100 * fraction)}%.`}
      <a download="alert.txt" href={file} aria-describedby={id}>Save the text</a>
    </p>
  </div>
</article>

<style>
  article {
    overflow: hidden;
    border: 0.14em solid var(--hazard);
    border-radius: 0.4em;
    font-size: max(1rem, 0.72em);
  }
  .wide {
    grid-column: 1 / -1;
    font-size: 1em;
  }
  .title {
    display: flex;
    align-items: center;
    gap: 0.5em;
    padding: 0.35em 0.6em;
    background: var(--hazard);
    color: var(--on-hazard);
    font-size: 1.1em;
    font-weight: 750;
    letter-spacing: 0;
    text-transform: none;
    line-height: 1.15;
  }
  .leads .title {
    font-size: min(1.5em, max(1.1em, 7vw));
  }
  .body {
    padding: 0.6em 0.75em;
  }
  .rest {
    margin-top: 0.55em;
    max-width: 60ch;
  }
  .foot {
    margin-top: 0.6em;
    font-size: max(1rem, 0.55em);
  }
</style>
