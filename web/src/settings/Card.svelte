<script lang="ts">
  import Aid from './aids/Aid.svelte';
  import Fields from './Fields.svelte';
  import type { Draft } from './model/draft.svelte.js';
  import type { FilledCard } from './model/pages.js';

  /** What one card holds, on a settings page or in a step of the wizard. */
  const { draft, card }: { draft: Draft; card: Omit<FilledCard, 'title'> } = $props();
</script>

{#if card.intro}<p class="quiet">{card.intro}</p>{/if}
{#if card.caution}<p class="note yellow">{card.caution}</p>{/if}
<Fields
  {draft}
  shown={card.shown}
  folded={card.folded}
  bare={card.shown.length === 1 && card.shown[0]!.term.control !== 'pairs'}
>
  {#if card.aid}<Aid aid={card.aid} {draft} />{/if}
</Fields>
