<script lang="ts">
  import { leaving } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import { Draft } from './draft.svelte.js';
  import GssPlan from './GssPlan.svelte';
  import History from './History.svelte';
  import { labelOf } from './labels.js';
  import Problems from './Problems.svelte';
  import Pronunciation from './Pronunciation.svelte';
  import Sections from './Sections.svelte';
  import Setting from './Setting.svelte';
  import Users from './Users.svelte';

  const { detail }: { detail: string } = $props();
  const draft = new Draft();
  const task = new Task();
  const tab = $derived(detail || 'station');
  const sections = $derived(draft.schema?.properties ?? {});
  const section = $derived(sections[tab]);
  $effect(() => {
    leaving.allowed = (path) =>
      !draft.changed || path.startsWith('/settings') || confirm('Leave, and lose the changes that are not saved?');
    return () => delete leaving.allowed;
  });
</script>

<svelte:window onbeforeunload={(event) => draft.changed && event.preventDefault()} />

<h1>Settings</h1>
<div class="layout">
  <Sections
    wrong={draft.problems.map(({ key }) => key.split(/[.[]/)[0]!)}
    current={tab}
    labels={{
      ...Object.fromEntries(Object.keys(sections).map((key) => [key, labelOf(key)])),
      users: 'Users and tokens',
      history: 'History and backup',
    }}
  />
  <div class="stack">
    <Outcome of={draft} />
    {#if tab === 'users'}<Users />
    {:else if tab === 'history'}<History restored={() => draft.load()} />
    {:else if section}
      <form class="card" onsubmit={task.submit(() => draft.save(), 'Saved and applied.')}>
        <h2>{labelOf(tab)}</h2>
        <p class="quiet">{section.description} An empty field takes its default.</p>
        {#if tab === 'eas'}<p class="note yellow">
            Capstan is not FCC-certified EAS equipment, and does not replace a station’s certified encoder and decoder.
          </p>{/if}
        {#if tab === 'http'}<p class="note yellow">
            A new host, port or HTTPS moves the dashboard at once. Open it again at its new address.
          </p>{/if}
        {#key tab}<Setting {draft} path={[tab]} schema={section} />{/key}
        {#if tab === 'gss' && draft.get(['gss'])}<GssPlan {draft} />{/if}
        <Problems {draft} />
        <div class="row">
          <button class="primary" disabled={!draft.changed || draft.problems.length > 0}>Save and apply</button>
          <button type="button" disabled={!draft.changed} onclick={() => task.run(() => draft.load())}>
            Discard changes
          </button>
          {#if draft.changed}<span class="hint">There are unsaved changes.</span>{/if}
        </div>
        {#if task.error || !draft.changed}<Outcome of={task} />{/if}
      </form>
      {#if tab === 'eas'}<Pronunciation {draft} />{/if}
    {/if}
  </div>
</div>

<style>
  .layout {
    display: grid;
    grid-template-columns: 13rem minmax(0, 1fr);
    gap: 0.8rem;
    align-items: start;
  }
  @media (max-width: 700px) {
    .layout {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
