<script lang="ts">
  import type { SettingSchema } from '#http/backend.js';
  import type { Snippet } from 'svelte';
  import type { Draft, Path } from './draft.svelte.js';
  import Field from './Field.svelte';
  import { labelOf } from './labels.js';
  import Setting from './Setting.svelte';

  interface Props {
    draft: Draft;
    path: Path;
    schema: SettingSchema;
    /** Keys to show at once. The others fold away under "More settings". */
    first?: string[];
    /** Shown under each item of a list. */
    extra?: Snippet<[index: number]>;
  }
  /** Any part of the configuration, drawn from its schema. */
  const { draft, path, schema, first, extra }: Props = $props();
  const value = $derived(draft.get(path) as Record<string, unknown> | undefined);
  const label = $derived(labelOf(String(path.findLast((step) => typeof step === 'string'))));
  const itemLabel = $derived(label.replace(/s$/, ''));
  const inList = $derived(typeof path.at(-1) === 'number');
  const typeOf = (option: SettingSchema) => option.properties!.type!.const!;
  const isGroup = (of: SettingSchema) => Boolean(of.properties ?? of.oneOf ?? of.items?.properties ?? of.items?.oneOf);
  const chosen = $derived(
    schema.oneOf ? schema.oneOf.find((option) => typeOf(option) === String(value?.type).toLowerCase()) : schema,
  );
  const entries = $derived(Object.entries(chosen?.properties ?? {}).filter(([, inner]) => !inner.const));
  const optional = $derived(!inList && !schema.oneOf && schema.fallback === undefined);
  const items = $derived((value ?? schema.fallback ?? []) as unknown[]);
  const blank = (of: SettingSchema) => (of.oneOf ? { type: typeOf(of.oneOf[0]!) } : {});
  /** A list that is still its default becomes the document's own before it is changed. */
  const own = () => value ?? draft.set(path, structuredClone(schema.fallback ?? []));
</script>

{#snippet fields(list: typeof entries)}
  <div class="fields">
    {#each list.filter(([, inner]) => !isGroup(inner)) as [key, inner] (key)}<Field
        {draft}
        path={[...path, key]}
        schema={inner}
      />{/each}
  </div>
  {#each list.filter(([, inner]) => isGroup(inner)) as [key, inner] (key)}
    <fieldset class="stack group">
      <legend>{labelOf(key)}</legend>
      <p class="hint">{inner.description}</p>
      <Setting {draft} path={[...path, key]} schema={inner} />
    </fieldset>
  {/each}
{/snippet}

{#if schema.items}
  {#if !value && items.length > 0}
    <div class="row">
      <span class="quiet">The default.</span><button type="button" class="small" onclick={own}>Change it</button>
    </div>
  {:else}
    {#each items.keys() as i (i)}
      <fieldset class="stack group">
        <legend>{itemLabel} {i + 1}</legend>
        <Setting {draft} path={[...path, i]} schema={schema.items} {first} />
        {@render extra?.(i)}
        <div class="row">
          <button type="button" class="small" onclick={() => draft.set([...path, i], undefined)}>Remove</button>
        </div>
      </fieldset>
    {/each}
    <div class="row">
      <button type="button" onclick={() => draft.set(path, [...items, blank(schema.items!)])}>
        Add {'AEIOU'.includes(itemLabel[0]!) ? 'an' : 'a'}
        {itemLabel.toLowerCase()}
      </button>
    </div>
  {/if}
{:else}
  {#if schema.oneOf}
    <label class="type">
      Type
      <select
        value={chosen ? typeOf(chosen) : ''}
        onchange={({ currentTarget }) =>
          draft.set(path, currentTarget.value ? { type: currentTarget.value } : undefined)}
      >
        {#if !inList}<option value="">Automatic</option>{/if}
        {#each schema.oneOf as option (typeOf(option))}<option value={typeOf(option)}>
            {option.description?.replace(/\.$/, '')}
          </option>{/each}
      </select>
    </label>
  {:else if optional}
    <label class="check">
      <input
        type="checkbox"
        checked={Boolean(value)}
        onchange={({ currentTarget }) => draft.set(path, currentTarget.checked ? {} : undefined)}
      />Use {label.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase())}
    </label>
  {/if}
  {#if entries.length > 0 && (value || !optional)}
    {@render fields(entries.filter(([key]) => !first || first.includes(key)))}
    {#if entries.some(([key]) => first && !first.includes(key))}
      <details>
        <summary>More settings</summary>
        <div class="stack">{@render fields(entries.filter(([key]) => !first?.includes(key)))}</div>
      </details>
    {/if}
  {/if}
{/if}

<style>
  .group {
    border: 1px solid var(--line);
    border-radius: 8px;
    padding: 0.5rem 0.9rem 0.9rem;
  }
  .type {
    max-width: 36rem;
  }
  legend {
    padding-inline: 0.4rem;
    margin: 0;
  }
  .fields:empty {
    display: none;
  }
</style>
