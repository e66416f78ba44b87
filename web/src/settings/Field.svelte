<script lang="ts">
  import type { SettingSchema } from '#http/backend.js';
  import { type Draft, keyOf, type Path } from './draft.svelte.js';
  import { labelOf } from './labels.js';

  /** One value: a flag, a choice, a number, a text, a list of those, or a table of them. */
  const { draft, path, schema }: { draft: Draft; path: Path; schema: SettingSchema } = $props();
  const id = $props.id();
  const label = $derived(labelOf(String(path.at(-1))));
  const value = $derived(draft.get(path));
  const problems = $derived(
    draft.problems.filter(
      ({ key }) => key === keyOf(path) || key.startsWith(`${keyOf(path)}[`) || key.startsWith(`${keyOf(path)}.`),
    ),
  );
  const isTable = $derived(schema.type === 'object');
  /** Items that may hold spaces go one to a line. */
  const byLine = $derived(isTable || Boolean(schema.items?.maxLength ?? schema.items?.minLength));
  const isNumber = (of: SettingSchema | undefined) => of?.type === 'number' || of?.type === 'integer';

  function show(shown: unknown): string {
    if (Array.isArray(shown)) return shown.join(byLine ? '\n' : ', ');
    return typeof shown === 'object' && shown
      ? Object.entries(shown)
          .map((entry) => entry.join(' = '))
          .join('\n')
      : String(shown ?? '');
  }

  function read(text: string): unknown {
    const scalar = (item: string, of: SettingSchema | undefined) =>
      isNumber(of) && /^\s*-?\d+(\.\d+)?\s*$/.test(item) ? Number(item) : item;
    const items = text.split(byLine ? '\n' : /[\s,;]+/).filter((item) => item.trim());
    if (text === '') return undefined;
    if (isTable)
      return Object.fromEntries(
        items.map((line) => [line.split('=')[0]!.trim(), line.split('=').slice(1).join('=').trim()]),
      );
    return schema.type === 'array' ? items.map((item) => scalar(item, schema.items)) : scalar(text, schema);
  }

  /** What is being typed stays as typed, trailing comma and all, for as long as it means the value. */
  let typed = $state<string>();
  const text = $derived(
    typed !== undefined && JSON.stringify(read(typed)) === JSON.stringify(value) ? typed : show(value),
  );
  const shared = $derived({
    id,
    'aria-describedby': `${id}-help`,
    'aria-invalid': problems.length > 0,
    disabled: schema.fileOnly,
  });
  const input = $derived({
    value: text,
    placeholder: show(schema.fallback) || (isTable ? 'name = value, one to a line' : ''),
    oninput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      draft.set(path, read((typed = currentTarget.value))),
  });
</script>

<div class="stack tight">
  {#if schema.type === 'boolean'}
    <label class="check flag">
      <input
        type="checkbox"
        {...shared}
        checked={Boolean(value ?? schema.fallback)}
        onchange={({ currentTarget }) => draft.set(path, currentTarget.checked)}
      />{label}
    </label>
  {:else}
    <label for={id}>{label}</label>
    {#if schema.enum}
      <select
        {...shared}
        value={value ?? schema.fallback ?? ''}
        onchange={({ currentTarget }) => draft.set(path, currentTarget.value || undefined)}
      >
        {#if schema.fallback === undefined}<option value="">(none)</option>{/if}
        {#each schema.enum as option (option)}<option>{option}</option>{/each}
      </select>
    {:else if byLine}<textarea rows="2" {...shared} {...input}></textarea>
    {:else}<input {...shared} {...input} autocomplete="off" autocapitalize="none" spellcheck="false" />{/if}
  {/if}
  <div id="{id}-help" class="hint">
    {#each problems as { message }, i (i)}<p class="problem">{message[0]!.toUpperCase() + message.slice(1)}</p>{/each}
    <p>
      {schema.description}{schema.items?.enum ? ` From: ${schema.items.enum.join(', ')}.` : ''}{schema.fileOnly
        ? ' It can be set only in the file.'
        : ''}
    </p>
  </div>
</div>

<style>
  .flag {
    font-weight: 550;
    min-height: 1.9rem;
  }
</style>
