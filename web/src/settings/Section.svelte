<script lang="ts">
  import Aid from './aids/Aid.svelte';
  import Fields from './Fields.svelte';
  import type { Draft } from './model/draft.svelte.js';
  import { childrenOf, isItem, isOptional, kindOf, kindsOf, type Node } from './model/node.js';
  import { hintOf } from './model/wording.js';
  import type { Values } from './terms/term.js';

  /** A group of settings. Only those that apply are shown, and one that is set is never out of reach. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  const id = $props.id();
  const value = $derived(draft.get(node.path) as Values | undefined);
  const children = $derived(childrenOf(node, value).filter(({ term }) => !term.setBy));
  const stepOf = ({ path }: Node) => String(path.at(-1));
  const inEffect = $derived<Values>({
    ...Object.fromEntries(children.map((child) => [stepOf(child), child.schema.fallback])),
    ...value,
  });
  const applies = ({ term }: Node) => !term.when || term.when(inEffect);
  const shown = $derived.by(() => {
    const { first = children.map(stepOf) } = node.term;
    const wanted = typeof first === 'function' ? first(inEffect) : first;
    const named = wanted.flatMap((step) => children.filter((child) => stepOf(child) === step));
    return [...new Set([...named, ...children.filter(({ required }) => required)])].filter(applies);
  });
  const folded = $derived(
    children.filter((child) => !shown.includes(child) && (applies(child) || value?.[stepOf(child)] !== undefined)),
  );

  /** What was filled in comes back if it is switched on again. */
  let setAside: Values = {};
  function replace(next: Values | undefined) {
    setAside = $state.snapshot(value) ?? setAside;
    draft.forget(node.key);
    draft.set(node.path, next);
  }
</script>

{#if node.schema.oneOf && !isItem(node)}
  <label class="type">
    {node.label}
    <select
      value={kindOf(node, value)?.id ?? ''}
      onchange={({ currentTarget: { value: type } }) => replace(type ? { type } : undefined)}
    >
      <option value="">{node.term.blank ?? 'Automatic'}</option>
      {#each kindsOf(node) as { id, name } (id)}<option value={id}>{name}</option>{/each}
    </select>
  </label>
{:else if isOptional(node)}
  <div>
    <label class="check switch">
      <input
        type="checkbox"
        aria-describedby={id}
        checked={Boolean(value)}
        onchange={({ currentTarget }) => replace(currentTarget.checked ? setAside : undefined)}
      />{node.term.toggle ?? node.label}
    </label>
    <p class="hint" {id}>{hintOf(node)}</p>
  </div>
{/if}
{#if value || !isOptional(node)}
  <Fields {draft} {shown} {folded}>
    {#if node.term.aid}<Aid aid={node.term.aid} {draft} key={node.key} />{/if}
  </Fields>
{/if}

<style>
  .type {
    max-width: 32rem;
  }
  label.switch {
    font-weight: 550;
  }
  .hint {
    padding-left: 2.1rem;
  }
</style>
