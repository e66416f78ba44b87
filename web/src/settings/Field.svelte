<script lang="ts">
  import Checklist from './controls/Checklist.svelte';
  import Counties from './controls/Counties.svelte';
  import Events from './controls/Events.svelte';
  import Pairs from './controls/Pairs.svelte';
  import Picker from './controls/Picker.svelte';
  import Recipients from './controls/Recipients.svelte';
  import Several from './controls/Several.svelte';
  import Text from './controls/Text.svelte';
  import type { Draft } from './model/draft.svelte.js';
  import type { Node } from './model/node.js';
  import { offerFor } from './model/stock.js';
  import { hintOf } from './model/wording.js';
  import Remarks from './Remarks.svelte';

  /** One value, with its label, its hint, and the control that suits it. */
  const { draft, node, bare }: { draft: Draft; node: Node; bare: boolean } = $props();
  const id = $props.id();
  const { schema, term, label } = $derived(node);
  const COMPOSITES = {
    counties: Counties,
    events: Events,
    'event-list': Several,
    states: Several,
    recipients: Recipients,
    pairs: Pairs,
    bits: Checklist,
    lines: undefined,
  };
  const Composite = $derived(
    term.control ? COMPOSITES[term.control] : schema.additionalProperties ? Pairs : schema.items?.enum && Checklist,
  );
  const offer = $derived(offerFor(node, draft));
  const attributes = $derived({
    id,
    'aria-describedby': `${id}-help`,
    'aria-invalid': draft.remarksOn(node).problems.length > 0,
    disabled: schema.fileOnly,
  });
</script>

{#snippet help()}
  <div id="{id}-help">
    <Remarks {draft} {node} />
    <p class="hint">{hintOf(node)}</p>
  </div>
{/snippet}

{#if Composite}
  <fieldset class="wide" data-key={node.key} aria-describedby="{id}-help">
    <legend class={{ hidden: bare }}>{label}</legend>
    <div class="stack tight">
      {@render help()}
      <Composite {draft} {node} />
    </div>
  </fieldset>
{:else if schema.type === 'boolean' && !offer}
  <div class="wide flag" data-key={node.key}>
    <input
      type="checkbox"
      {...attributes}
      checked={Boolean(draft.get(node.path) ?? schema.fallback)}
      onchange={({ currentTarget }) => draft.edit(node, currentTarget.checked)}
    />
    <div><label for={id}>{label}</label>{@render help()}</div>
  </div>
{:else}
  <div
    class={['stack tight', { wide: term.control === 'lines' || /url|template/.test(String(node.path.at(-1))) }]}
    data-key={node.key}
  >
    <label for={id}>{label}</label>
    {#if offer}<Picker {draft} {node} {offer} {attributes} />{:else}<Text {draft} {node} {attributes} />{/if}
    {@render help()}
  </div>
{/if}

<style>
  .wide {
    grid-column: 1 / -1;
  }
  .flag {
    display: flex;
    gap: 0.6rem;
  }
  legend {
    margin-bottom: 0;
  }
</style>
