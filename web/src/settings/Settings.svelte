<script lang="ts">
  import { go, leaving } from '../lib/app.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import Card from './Card.svelte';
  import Directory from './Directory.svelte';
  import History from './History.svelte';
  import { Draft, type Running } from './model/draft.svelte.js';
  import { fill, type Page, pageOf } from './model/pages.js';
  import { reveal } from './model/reveal.js';
  import SaveBar from './SaveBar.svelte';
  import Search from './Search.svelte';
  import { STATION_PAGES } from './station-pages.js';
  import Users from './Users.svelte';

  const { status, detail, layout = STATION_PAGES }: { status: Running; detail: string; layout?: Page[] } = $props();
  const draft = new Draft(() => status);
  const pages = $derived(draft.root ? fill(layout, draft.root) : []);
  /** A section of the file, such as /settings/monitor, leads to the page that holds it. */
  const page = $derived(pages.find(({ id }) => id === detail) ?? pageOf(pages, detail));
  $effect(() => {
    leaving.allowed = (path) =>
      !draft.changed || path.startsWith('/settings') || confirm('Leave, and lose the changes that are not saved?');
    return () => delete leaving.allowed;
  });

  function show(key: string, id = pageOf(pages, key)?.id) {
    if (id && id !== page?.id) go(`/settings/${id}`);
    if (key) void reveal(key);
  }
</script>

<svelte:window onbeforeunload={(event) => draft.changed && event.preventDefault()} />

<div class="row spread">
  <div class="row title">
    {#if page}<a href="/settings">Settings</a><span class="quiet" aria-hidden="true">›</span>{/if}
    <h1>{page?.title ?? 'Settings'}</h1>
  </div>
  <Search {pages} choices={draft.choices.value} open={(entry) => show(entry.key, entry.page)} />
</div>
<Outcome of={draft} />
{#if page}
  <div class="layout">
    <Directory {draft} {pages} current={page.id} />
    <div class="stack page">
      {#if page.id === 'users'}<Users />{:else if page.id === 'history'}<History {draft} />{/if}
      {#each page.cards as card (page.id + card.title)}
        <section class="card">
          <h2>{card.title}</h2>
          <Card {draft} {card} />
        </section>
      {/each}
      <SaveBar {draft} {show} />
    </div>
  </div>
{:else if draft.root}
  {#if layout === STATION_PAGES}
    <p class="note row spread">
      <span>New here, or moving the unit? The wizard goes from nothing to a verified test.</span>
      <a class="button small" href="/setup">Run the setup wizard</a>
    </p>
  {/if}
  <Directory {draft} {pages} />
  <SaveBar {draft} {show} />
{/if}

<style>
  .title {
    align-items: baseline;
    gap: 0.5rem;
  }
  .title a {
    font-size: 1.1rem;
  }
  .note {
    border-color: var(--accent);
    background: var(--card);
  }
  .layout {
    display: grid;
    grid-template-columns: 15rem minmax(0, 1fr);
    gap: 1rem;
    align-items: start;
  }
  @media (max-width: 900px) {
    .layout {
      grid-template-columns: minmax(0, 1fr);
    }
  }
</style>
