<script lang="ts">
  import type { EventChoice } from '#http/backend.js';
  import type { Draft } from '../model/draft.svelte.js';
  import { listOf, type Node } from '../model/node.js';

  /** Every event by name: whether it airs, waits or is only logged, and whether it sounds. */
  const { draft, node }: { draft: Draft; node: Node } = $props();
  const id = $props.id();
  const ACTIONS = { air: 'Air', hold: 'Hold', log: 'Log' };
  const KINDS = {
    unknown: 'Codes that are not standard',
    national: 'National',
    warning: 'Warnings',
    emergency: 'Emergencies',
    watch: 'Watches',
    statement: 'Statements',
    test: 'Tests',
  };
  const SILENT = 'eas.skipEvents';
  type Row = Omit<EventChoice, 'kind' | 'usual'> & { kind: keyof typeof KINDS; usual?: string };

  const known = $derived(draft.choices.value?.events ?? []);
  const own = $derived<Record<string, string>>(
    Object.fromEntries(
      Object.entries((draft.get(node.path) ?? {}) as Record<string, string>).map(([code, action]) => [
        code.trim().toUpperCase(),
        action.trim().toLowerCase(),
      ]),
    ),
  );
  const hasAudio = $derived(draft.has(SILENT));
  const silent = $derived(listOf(draft.get(SILENT)).map((code) => code.toUpperCase()));
  const strangers = $derived(
    known.length > 0
      ? [...new Set([...Object.keys(own), ...silent])].filter((code) => !known.some((event) => event.code === code))
      : [],
  );

  let search = $state('');
  let changedOnly = $state(false);
  const rows = $derived(
    [
      ...strangers.map((code): Row => ({ code, name: code, kind: 'unknown', locked: false })),
      ...known.map((event): Row => ({ ...event, kind: event.locked ? 'national' : event.kind })),
    ].filter(
      ({ code, name }) =>
        search
          .toLowerCase()
          .split(/\s+/)
          .every((word) => `${name} ${code}`.toLowerCase().includes(word)) &&
        (!changedOnly || code in own || silent.includes(code)),
    ),
  );

  function decide(code: string, action: string | undefined, from = own) {
    const { [code]: _, ...others } = from;
    const isUsual = action === undefined || action === known.find((event) => event.code === code)?.usual;
    draft.edit(node, isUsual ? others : { ...others, [code]: action });
  }
  const sound = (code: string, on: boolean) =>
    hasAudio && draft.set(SILENT, [...silent.filter((other) => other !== code), ...(on ? [] : [code])]);

  /** The same letters in another order, or else one letter wrong. */
  function guess(code: string): EventChoice | undefined {
    const sorted = (text: string) => [...text].sort().join('');
    const open = known.filter(({ locked }) => !locked);
    return (
      open.find((event) => sorted(event.code) === sorted(code)) ??
      open.find((event) => [...event.code].filter((letter, i) => letter !== code[i]).length === 1)
    );
  }

  function correct(code: string, meant?: string) {
    const [action, wasSilent] = [own[code], silent.includes(code)];
    decide(code, undefined);
    sound(code, true);
    if (meant && action) decide(meant, action);
    if (meant && wasSilent) sound(meant, false);
    searchBox.focus();
  }
  let searchBox: HTMLElement;
  const typedCode = $derived(/^[a-z]{3}$/i.test(search.trim()) ? search.trim().toUpperCase() : undefined);
</script>

<div class="row spread">
  <input
    type="search"
    aria-label="Find an event"
    placeholder="Find an event"
    bind:value={search}
    bind:this={searchBox}
  />
  <label class="check"><input type="checkbox" bind:checked={changedOnly} />Only those I have changed</label>
</div>
{#if hasAudio && !draft.get('eas.enabled')}
  <p class="hint">
    EAS audio is off, so nothing sounds until you switch it on under <a href="/settings/eas">EAS audio</a>.
  </p>
{/if}

<div data-key={SILENT}>
  {#each Object.entries(KINDS) as [kind, title] (kind)}
    {@const these = rows.filter((row) => row.kind === kind)}
    {#if these.length > 0}
      <h3>{title}</h3>
      <ul>
        {#each these as { code, name, usual, locked } (code)}
          {@const action = own[code] ?? usual}
          <li data-key="{node.key}.{code}">
            <span class="name">
              {name}
              {#if usual}<span class="hint mono">{code}</span>{/if}
            </span>
            {#if locked}
              <span class="locked hint">
                <svg viewBox="0 0 24 24" aria-hidden="true"><path d="M6 11h12v9H6zm2.5 0V8a3.5 3.5 0 0 1 7 0v3" /></svg>
                Always airs, as the FCC requires
              </span>
            {:else}
              {#if usual}<span class={['usual hint', { changed: action !== usual }]}>
                  Default: {ACTIONS[usual as 'air']}
                </span>{/if}
              <span class="actions" role="radiogroup" aria-label={name}>
                {#each Object.entries(ACTIONS) as [value, label] (value)}
                  <label class={value}>
                    <input
                      type="radio"
                      name="{id}-{code}"
                      checked={action === value}
                      onchange={() => decide(code, value)}
                    />{label}
                  </label>
                {/each}
              </span>
              {#if hasAudio}
                <label class="check">
                  <input
                    type="checkbox"
                    aria-label="Audio for {name}"
                    disabled={action === 'log'}
                    checked={action !== 'log' && !silent.includes(code)}
                    onchange={({ currentTarget }) => sound(code, currentTarget.checked)}
                  />Audio
                </label>
              {/if}
            {/if}
            {#if !usual}
              {@const meant = guess(code)}
              <div class="note yellow row">
                <span>
                  No standard event has the code {code}.{meant ? ` Did you mean ${meant.name} (${meant.code})?` : ''}
                </span>
                {#if meant}<button type="button" class="small" onclick={() => correct(code, meant.code)}>
                    {action ? `Set ${meant.name} to ${ACTIONS[action as 'air']}` : `Take the audio off ${meant.name}`}
                  </button>{/if}
                <button type="button" class="small" onclick={() => correct(code)}>Remove {code}</button>
              </div>
            {/if}
          </li>
        {/each}
      </ul>
    {/if}
  {/each}
  {#if rows.length === 0 && known.length > 0}
    <p class="row quiet none" role="status">
      {changedOnly && !search ? 'Every event is at its default.' : 'No event has that name.'}
      {#if typedCode && !changedOnly}<button type="button" class="small" onclick={() => decide(typedCode, 'hold')}>
          Add {typedCode} as a code of your own
        </button>{/if}
    </p>
  {/if}
</div>

<style>
  [type='search'] {
    flex: 0 1 20rem;
    min-width: 0;
  }
  h3 {
    margin: 1rem 0 0.3rem;
    font-size: 1rem;
  }
  li {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.3rem 1rem;
    min-height: 2.7rem;
    padding-block: 0.3rem;
    border-top: 1px solid var(--line);
  }
  .name {
    flex: 1 1 12rem;
  }
  .usual {
    width: 5.6rem;
    white-space: nowrap;
  }
  .changed {
    color: var(--accent);
    font-weight: 650;
  }
  .note {
    flex: 1 0 100%;
  }
  .note span {
    flex-basis: 100%;
  }
  .none {
    padding-block: 0.8rem;
  }
  .locked {
    display: flex;
    align-items: center;
    gap: 0.3rem;
  }
  svg {
    width: 1.1rem;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.8;
  }
  .actions {
    display: flex;
    border: 1px solid var(--edge);
    border-radius: 6px;
  }
  .actions label {
    position: relative;
    width: 3.6rem;
    padding-block: 0.3rem;
    border-radius: 5px;
    color: var(--quiet);
    font-weight: 400;
    text-align: center;
  }
  .actions input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    opacity: 0;
    cursor: pointer;
  }
  .actions label:has(:checked) {
    background: var(--tone);
    color: var(--card);
    font-weight: 650;
  }
  .actions label:has(:focus-visible) {
    z-index: 1;
    outline: 3px solid var(--accent);
    outline-offset: 2px;
  }
  .air {
    --tone: var(--green);
  }
  .hold {
    --tone: var(--yellow);
  }
  .log {
    --tone: var(--quiet);
  }
  label.check {
    gap: 0.4rem;
  }
  @media (max-width: 700px) {
    .name {
      flex-basis: calc(100% - 7rem);
    }
    .usual {
      text-align: right;
    }
    li {
      padding-block: 0.55rem;
    }
  }
  @media (forced-colors: active) {
    .actions label:has(:checked) {
      outline: 2px solid;
    }
  }
</style>
