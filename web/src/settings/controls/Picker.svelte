<script lang="ts">
  import type { Draft } from '../model/draft.svelte.js';
  import type { Node } from '../model/node.js';
  import { placeholderOf } from '../model/placeholder.js';
  import type { Offer } from '../model/stock.js';
  import Text from './Text.svelte';

  interface Props {
    draft: Draft;
    node: Node;
    offer: Offer;
    attributes: Record<string, unknown>;
  }
  /** One of a list. What the file says is always shown, even if the list does not have it. */
  const { draft, node, offer, attributes }: Props = $props();
  const OTHER = '(another)';
  const { schema, term } = $derived(node);
  /** A default that stands for "not chosen" is shown as that. */
  const fallback = $derived(term.stock === 'playback' ? undefined : schema.fallback);
  const written = $derived.by(() => {
    const value = String(draft.get(node.path) ?? fallback ?? '');
    const types = draft.choices.value?.programTypes[draft.get('rds.standard') === 'rds' ? 'rds' : 'rbds'];
    return term.stock === 'program-type' && /^\d+$/.test(value) ? (types?.[Number(value)] ?? value) : value;
  });
  const current = $derived(offer.options.find(({ value }) => value.toLowerCase() === written.toLowerCase()));
  const stranger = $derived.by(() => {
    const name = term.options?.[written] ?? written.replace(/^(plug)?hw:CARD=/, '');
    const card = draft.choices.value?.soundCards.find(({ value }) => value === name);
    const isAbsent =
      offer.none && draft.choices.value && (name !== written || term.stock === 'tuner' || term.stock === 'airspy');
    return card?.label ?? (isAbsent ? `${name} (not found)` : name);
  });
  const groups = $derived([...new Set(offer.options.map(({ group }) => group))]);
  let typing = $state(false);

  function convert(text: string): unknown {
    if (text === '') return undefined;
    if (schema.type === 'array') return text.split(',');
    if (schema.type === 'boolean') return text === 'true';
    return schema.type === 'integer' || schema.type === 'number' ? Number(text) : text;
  }

  function choose(text: string) {
    typing = text === OTHER;
    if (!typing) draft.edit(node, convert(text));
  }
</script>

{#snippet optionsOf(group: string | undefined)}
  {#each offer.options.filter((option) => option.group === group) as { value, label }, i (i)}
    <option {value}>{label}</option>
  {/each}
{/snippet}

<select {...attributes} bind:value={() => (typing ? OTHER : (current?.value ?? written)), choose}>
  {#if fallback === undefined}<option value="">
      {(!node.required && placeholderOf(node, draft)) || 'Choose one'}
    </option>{/if}
  {#if written && !current && !typing}<option value={written}>{stranger}</option>{/if}
  {#each groups as group (group)}
    {#if group}<optgroup label={group}>{@render optionsOf(group)}</optgroup>{:else}{@render optionsOf(group)}{/if}
  {/each}
  {#if offer.open}<option value={OTHER}>Another…</option>{/if}
</select>
{#if typing}
  <Text
    {draft}
    {node}
    attributes={{ ...attributes, id: `${attributes.id}-typed`, 'aria-label': `${node.label}, typed` }}
  />
{:else if offer.none && draft.choices.value && (offer.options.length === 0 || (written && !current))}
  <p class="hint">
    {offer.options.length === 0 ? offer.none : ''}
    <button type="button" class="link" onclick={() => draft.choices.reload()}>Look again</button>
  </p>
{/if}
