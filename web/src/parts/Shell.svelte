<script lang="ts">
  import type { Fault } from '#http/backend.js';
  import type { Snippet } from 'svelte';
  import icon from '../icon.svg';
  import { app } from '../lib/app.svelte.js';
  import { keepFocus } from '../lib/focus.js';
  import { clock, count, zoneName } from '../lib/format.js';

  interface Props {
    links: { href: string; label: string }[];
    current: string;
    name: string;
    bench?: boolean;
    faults: Fault[];
    /** How many alerts wait for approval. */
    held?: number;
    nowMs?: number;
    lostSinceMs?: number;
    children: Snippet;
  }
  const { links, current, name, bench, faults, held = 0, nowMs, lostSinceMs, children }: Props = $props();

  const THEMES = ['auto', 'light', 'dark'];
  let theme = $state(localStorage.getItem('theme') ?? 'auto');
  $effect(() => {
    document.documentElement.dataset.theme = theme;
    localStorage.setItem('theme', theme);
  });
  const serious = $derived(faults.filter(({ severity }) => severity === 'fault').length);
  const title = $derived(links.find(({ href }) => href === current)?.label ?? 'Capstan');

  /** On a phone the pages fold away behind one button. */
  let menuOpen = $state(false);
  let main: HTMLElement;
  let shownPath = app.path;
  // The link that was followed may be gone, and with it the keyboard's place.
  $effect(() => {
    if (app.path === shownPath) return;
    shownPath = app.path;
    if (!main.contains(document.activeElement)) main.focus({ preventScroll: true });
    menuOpen = false;
  });
  // So it is when the page is grayed, and it is put back with the connection.
  let lastFocused: HTMLElement | undefined;
  $effect(() => {
    if (!lostSinceMs && document.activeElement === document.body) lastFocused?.focus({ preventScroll: true });
  });
</script>

<svelte:head>
  <title
    >{lostSinceMs ? 'No connection · ' : serious ? 'FAULT · ' : held ? 'HELD · ' : ''}{title} · {name ||
      'Capstan'}</title
  >
</svelte:head>

<header class={['no-print', { menuOpen }]}>
  <a class="skip" href="#main">Skip to the page</a>
  <div class="bar">
    <img src={icon} alt="Capstan" width="30" height="30" />
    <strong>{name}</strong>
    {#if bench}<span class="tag bench">Bench</span>{/if}
    {#if faults.length > 0 && !lostSinceMs}
      <a class={['tag', serious ? 'fault' : 'warning']} href="/">
        {serious ? count(serious, 'fault') : count(faults.length, 'warning')}
      </a>
    {/if}
    {#if held > 0 && !lostSinceMs}<a class="tag warning" href="/">{held} held</a>{/if}
    <button class="small menu" aria-expanded={menuOpen} onclick={() => (menuOpen = !menuOpen)}>Menu</button>
    <span class="clock mono folds">{nowMs && !lostSinceMs ? `${clock(nowMs)} ${zoneName(nowMs)}` : ''}</span>
    <button class="small folds" onclick={() => (theme = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length]!)}>
      Theme: {theme}
    </button>
    {#if !app.session?.firstAccount}<a class="button small folds" href="/account">{app.session?.user?.name}</a>{/if}
  </div>
  <nav class="folds" aria-label="Pages">
    {#each links as { href, label } (href)}<a {href} aria-current={href === current ? 'page' : undefined}>
        {label}
      </a>{/each}
  </nav>
  {#if lostSinceMs}
    <p class="lost" role="alert">
      <strong>No connection to Capstan.</strong> What you see is from {clock(lostSinceMs)}, and is not live. Trying
      again…
    </p>
  {/if}
</header>

<main
  id="main"
  tabindex="-1"
  bind:this={main}
  {@attach keepFocus}
  onfocusin={({ target }) => (lastFocused = target as HTMLElement)}
  class={['stack', { stale: lostSinceMs }]}
  inert={Boolean(lostSinceMs)}
>
  {@render children()}
</main>

<style>
  header {
    background: #12202e;
    color: #fff;
    color-scheme: dark;
  }
  .bar,
  nav,
  main {
    max-width: 78rem;
    margin-inline: auto;
    padding-inline: 1rem;
  }
  .bar {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.4rem 0.7rem;
    padding-block: 0.65rem 0.2rem;
  }
  .bar strong {
    font-size: 1.2rem;
  }
  .bar .small {
    background: none;
    border-color: #5c6f83;
    color: #d3dde7;
    font-weight: 400;
  }
  .clock {
    margin-left: auto;
    font-size: 1.05rem;
  }
  .tag {
    padding: 0.2rem 0.6rem;
    border-radius: 4px;
    font-size: 0.8rem;
    font-weight: 700;
    letter-spacing: 0.06em;
    text-transform: uppercase;
    text-decoration: none;
  }
  .bench {
    background: #cfe3f7;
    color: #12202e;
  }
  .fault {
    background: #d32222;
    color: #fff;
  }
  .warning {
    background: #f2c04c;
    color: #231a00;
  }
  nav {
    display: flex;
    flex-wrap: wrap;
    column-gap: 1.3rem;
  }
  nav a {
    padding: 0.55rem 0;
    color: #b9c7d6;
    text-decoration: none;
    border-bottom: 3px solid transparent;
  }
  nav a:hover,
  nav a[aria-current] {
    color: #fff;
  }
  nav a[aria-current] {
    border-color: #6cb6ff;
  }
  main {
    padding-block: 1rem 3rem;
  }
  main:focus {
    outline: none;
  }
  .bar .menu {
    display: none;
  }
  .stale {
    filter: grayscale(1);
    opacity: 0.45;
  }
  .lost {
    position: fixed;
    z-index: 9;
    inset: auto 0 0;
    padding: 1rem;
    background: #b91c1c;
    color: #fff;
    text-align: center;
  }
  .skip {
    position: absolute;
    top: -4rem;
    padding: 0.6rem;
    background: #12202e;
    color: #fff;
  }
  .skip:focus {
    top: 0;
  }
  @media print {
    main {
      padding: 0;
    }
  }
  @media screen and (max-width: 700px) {
    .bar {
      padding: 0.5rem 0.6rem;
      column-gap: 0.5rem;
    }
    .bar .menu {
      display: inline-flex;
      min-height: 2.4rem;
      margin-left: auto;
    }
    header:not(.menuOpen) .folds {
      display: none;
    }
    /* What needs attention gets a line of its own, so that the menu button stays where the thumb knows it. */
    a.tag {
      order: 1;
      flex: 1 0 45%;
      padding-block: 0.35rem;
      text-align: center;
    }
    .clock {
      flex: 1 0 30%;
      font-size: 0.9rem;
    }
    nav {
      display: grid;
      grid-template-columns: 1fr 1fr;
      padding-bottom: 0.6rem;
    }
    nav a {
      padding-block: 0.7rem;
    }
    main {
      padding-inline: 0.6rem;
    }
  }
</style>
