<script lang="ts">
  import type { Draft } from '../model/draft.svelte.js';
  import { listOf, type Node } from '../model/node.js';
  import { offerFor } from '../model/stock.js';
  import Ticks from './Ticks.svelte';

  /** Any number of a few values: a list of them, or the bits of one number. A list with no default has them all. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  const options = $derived(offerFor(node, draft)?.options ?? []);
  const all = $derived(options.map(({ value }) => value));
  const written = $derived(draft.get(node.path) ?? node.schema.fallback);
  const isBits = $derived(node.term.control === 'bits');
  const chosen = $derived(
    isBits
      ? all.filter((bit) => Number(written) & Number(bit))
      : listOf(written ?? all).map((value) => value.toLowerCase()),
  );

  function change(values: string[]) {
    const isUsual = node.schema.fallback === undefined && values.length === all.length;
    draft.edit(node, isBits ? values.reduce((sum, bit) => sum + Number(bit), 0) : isUsual ? undefined : values);
  }
</script>

<Ticks {options} {chosen} {change} />
