<script lang="ts">
  import type { SettingSchema } from '#http/backend.js';
  import { tick } from 'svelte';
  import { isHidden } from '../model/changes.js';
  import type { Draft } from '../model/draft.svelte.js';
  import type { Node } from '../model/node.js';
  import { placeholderOf } from '../model/placeholder.js';

  /** A number, a text, a secret, or a list of those. */
  const { draft, node, attributes }: { draft: Draft; node: Node; attributes: Record<string, unknown> } = $props();
  const { schema } = $derived(node);
  const value = $derived(draft.get(node.path));
  const byLine = $derived(node.term.control === 'lines');
  const isNumber = (of: SettingSchema | undefined) => of?.type === 'number' || of?.type === 'integer';

  function read(text: string): unknown {
    const scalar = (item: string, of: SettingSchema | undefined) =>
      isNumber(of) && /^\s*-?\d+(\.\d+)?\s*$/.test(item) ? Number(item) : item;
    if (text === '') return undefined;
    if (schema.type !== 'array') return scalar(text, schema);
    return text.split(byLine ? '\n' : /[\s,;]+/).flatMap((item) => (item.trim() ? scalar(item, schema.items) : []));
  }

  /** What is being typed stays as typed, trailing comma and all, for as long as it means the value. */
  let typed = $state<string>();
  const input = $derived({
    ...attributes,
    value:
      typed !== undefined && JSON.stringify(read(typed)) === JSON.stringify(value)
        ? typed
        : [value ?? []].flat().join(byLine ? '\n' : ', '),
    placeholder: placeholderOf(node, draft),
    oninput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      draft.edit(node, read((typed = currentTarget.value))),
  });
  const isPassword = $derived(node.path.at(-1) === 'password');

  async function replace() {
    draft.set(node.path, undefined);
    await tick();
    document.getElementById(String(attributes.id))?.focus();
  }
</script>

{#if isHidden(value)}
  <div class="saved">
    <input {...attributes} readonly value="Saved, and hidden" />
    <button type="button" aria-label="Replace the {node.label.toLowerCase()}" onclick={replace}>Replace</button>
  </div>
{:else if byLine}<textarea rows="2" {...input}></textarea>
{:else}
  <input
    {...input}
    type={isPassword ? 'password' : 'text'}
    inputmode={isNumber(schema) && schema.minimum! >= 0 ? 'decimal' : undefined}
    autocomplete={isPassword ? 'new-password' : 'off'}
    autocapitalize="none"
    spellcheck="false"
  />
{/if}

<style>
  .saved {
    display: flex;
    gap: 0.4rem;
  }
  .saved input {
    flex: 1;
    min-width: 0;
    background: var(--well);
    color: var(--quiet);
  }
</style>
