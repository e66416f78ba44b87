<script lang="ts">
  import type { Draft } from './model/draft.svelte.js';
  import { type FilledPage, pageOf } from './model/pages.js';

  /** The pages: as tiles that say how each stands, or beside the `current` one as a menu. */
  const { draft, pages, current }: { draft: Draft; pages: FilledPage[]; current?: string } = $props();
  const groups = $derived([...new Set(pages.map(({ group }) => group))]);
  const wrong = $derived(draft.problems.map(({ key }) => pageOf(pages, key)?.id));
</script>

<nav class={current ? 'menu' : 'tiles'} aria-label="Settings">
  {#each groups as group (group)}
    <div class="stack tight">
      <svelte:element this={current ? 'p' : 'h2'} class="group">{group}</svelte:element>
      <ul>
        {#each pages.filter((page) => page.group === group) as { id, title, about, icon, state } (id)}
          <li>
            <a href="/settings/{id}" aria-current={id === current ? 'page' : undefined}>
              <svg viewBox="0 0 24 24" aria-hidden="true"><path d={icon} /></svg>
              <span class="words">
                <span class="title">{title}</span>
                {#if !current}<span class="words">
                    <span class="hint">{about}</span> <span class="state">{state?.(draft)}</span>
                  </span>{/if}
                {#if wrong.includes(id)}<strong class="hint problem">Needs attention</strong>{/if}
              </span>
            </a>
          </li>
        {/each}
      </ul>
    </div>
  {/each}
</nav>

<style>
  nav {
    display: grid;
    gap: 1.1rem;
  }
  a {
    display: flex;
    gap: 0.6rem;
    border-radius: 8px;
    color: var(--ink);
    text-decoration: none;
  }
  svg {
    flex: none;
    fill: none;
    stroke: var(--accent);
    stroke-width: 1.7;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .words {
    display: grid;
    align-content: start;
  }

  .tiles ul {
    display: grid;
    gap: 0.6rem;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 21rem), 1fr));
  }
  .tiles a {
    height: 100%;
    gap: 0.8rem;
    padding: 0.8rem;
    border: 1px solid var(--line);
    background: var(--card);
  }
  .tiles a:hover {
    border-color: var(--accent);
  }
  .tiles svg {
    width: 2.6rem;
    height: 2.6rem;
    padding: 0.5rem;
    border-radius: 50%;
    background: color-mix(in srgb, var(--accent) 13%, var(--card));
  }
  .tiles .title {
    font-size: 1.05rem;
    font-weight: 600;
  }
  .state {
    font-size: 0.87rem;
    font-weight: 550;
  }

  .menu {
    position: sticky;
    top: 0.6rem;
    gap: 0.7rem;
  }
  .menu .group {
    padding-left: 0.6rem;
    color: var(--quiet);
    font-size: 0.8rem;
    font-weight: 600;
  }
  .menu a {
    padding: 0.35rem 0.6rem;
  }
  .menu a:is(:hover, [aria-current]) {
    background: var(--card);
  }
  .menu [aria-current] {
    box-shadow: inset 3px 0 var(--accent);
    font-weight: 600;
  }
  .menu svg {
    width: 1.3rem;
    height: 1.45rem;
  }
  @media (max-width: 900px) {
    .menu {
      display: none;
    }
  }
</style>
