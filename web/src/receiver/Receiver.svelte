<script lang="ts">
  import type { ReceiverBoard } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { app, can } from '../lib/app.svelte.js';
  import { keepFocus } from '../lib/focus.js';
  import { clockFace, count } from '../lib/format.js';
  import { Live } from '../lib/live.svelte.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Card from './Card.svelte';
  import { type Message, messagesOf, spokenOf } from './messages.js';
  import { sound } from './sirens.js';
  import Tuner from './Tuner.svelte';

  const SNOOZE_MS = 5 * 60_000;
  const SCHEMES = { dark: 'White on black', yellow: 'Yellow on black', light: 'Black on white', night: 'Night' };
  const live = new Live<ReceiverBoard>('/receiver');
  const board = $derived(live.value);
  $effect.pre(() => {
    if (board) app.timeZone = board.timeZone;
  });

  /** `quiet` holds, for each message, the time until which it may not flash. */
  const own = $state({
    size: 1.7,
    scheme: 'dark',
    sound: false,
    county: '',
    quiet: {} as Record<string, number>,
    ...JSON.parse(localStorage.getItem('receiver') ?? '{}'),
  });
  $effect(() => localStorage.setItem('receiver', JSON.stringify(own)));

  const served = new Loaded(() => api<{ code: string; name: string }[]>('GET /receiver/places'));
  /** The station's counties, or where it names none, those of the alerts. The chosen one stays, whatever is in force. */
  const counties = $derived.by(() => {
    const known = served.value?.length ? served.value : (board?.alerts.flatMap(({ places }) => places) ?? []);
    const chosen = own.county ? [{ code: own.county as string, name: own.countyName as string }] : [];
    return [...known, ...chosen]
      .filter(({ code }, i, all) => all.findIndex((other) => other.code === code) === i)
      .sort((a, b) => a.name.localeCompare(b.name));
  });
  const choose = (code: string) =>
    Object.assign(own, { county: code, countyName: counties.find((one) => one.code === code)?.name });

  const messages = $derived(board ? messagesOf(board, own.county) : []);
  const here = $derived(messages.filter((message) => message.here));
  const calling = $derived(
    here.filter(
      ({ key, callsUntilMs, flash, siren }) =>
        (flash || siren) && board!.nowMs < callsUntilMs && board!.nowMs >= (own.quiet[key] ?? 0),
    ),
  );

  /** A screen reader is told of each message once, when enough has come to say where it is and what to do. */
  let announcement = $state('');
  let announced: string[] = [];
  $effect(() => {
    const tagOf = ({ key, cancelled }: Message) => `${key} ${cancelled}`;
    const [first, ...more] = here.filter((message) => message.ready && !announced.includes(tagOf(message)));
    announced = here.filter((message) => message.ready || announced.includes(tagOf(message))).map(tagOf);
    if (first) announcement = spokenOf(first) + (more.length > 0 ? ` And ${count(more.length, 'more alert')}.` : '');
    else if (here.length === 0) announcement = '';
  });

  const siren = $derived(own.sound ? (calling.find((message) => message.siren)?.siren ?? 0) : 0);
  $effect(() => sound(siren));
  $effect(() => {
    if (board) for (const key of Object.keys(own.quiet)) if (own.quiet[key] < board.nowMs) delete own.quiet[key];
  });
  /** Keeps a tablet's screen on, where the browser allows. */
  const keepAwake = () => void navigator.wakeLock?.request().catch(() => undefined);
  $effect(keepAwake);

  function silence(forMs: number) {
    for (const { key, forgetMs } of calling) own.quiet[key] = Math.min(board!.nowMs + forMs, forgetMs);
  }
  const WORDS = {
    listening: 'Listening',
    scanning: 'Looking for a station',
    'no-beacon': 'This station sends no alerts',
    'no-signal': 'No signal',
  };
  const listening = $derived(board?.signal === 'listening' && !live.lostSinceMs);
</script>

<svelte:head><title>{here[0]?.title ?? 'Receiver'} · Capstan</title></svelte:head>
<svelte:document onvisibilitychange={keepAwake} />

<div class={['screen', own.scheme, { flashing: calling.some(({ flash }) => flash) }]} tabindex="-1" {@attach keepFocus}>
  <header class="row spread">
    <h1>
      {live.lostSinceMs ? 'No connection' : board ? WORDS[board.signal] : 'Connecting'}{board && !live.lostSinceMs
        ? [board.stationName, board.frequencyMhz?.toFixed(1), board.simulated && 'bench']
            .filter(Boolean)
            .map((part) => ` · ${part}`)
            .join('')
        : ''}
    </h1>
    <div class="row">
      {#if counties.length > 1 || own.county}
        <label class="check">
          My county
          <select bind:value={() => own.county, choose}>
            <option value="">All counties</option>
            {#each counties as { code, name } (code)}<option value={code}>{name}</option>{/each}
          </select>
        </label>
      {/if}
      <button onclick={() => (own.size = Math.max(1, own.size / 1.2))}>Smaller</button>
      <button onclick={() => (own.size = Math.min(5, own.size * 1.2))}>Larger</button>
      <select bind:value={own.scheme} aria-label="Colors">
        {#each Object.entries(SCHEMES) as [value, label] (value)}<option {value}>{label}</option>{/each}
      </select>
      <label class="check"><input type="checkbox" bind:checked={own.sound} />Siren</label>
      {#if board?.tunable && can('operator')}<Tuner />{/if}
      {#if app.session?.user}<a href="/">Dashboard</a>{/if}
    </div>
  </header>

  {#if board?.simulated}<p>This is a simulation on the bench. Nothing here was heard from a real transmitter.</p>{/if}
  <p class="hidden" role="alert">{announcement}</p>
  <main class="stack" tabindex="-1" style:font-size="{own.size}rem">
    {#if live.lostSinceMs || (board && !listening)}<p class="deaf" role="alert">
        {live.lostSinceMs ? 'This screen has lost its receiver.' : 'No alerting station is being heard.'} New alerts will
        not appear.
      </p>{/if}
    {#if calling.length > 0}
      <div class="row answer">
        <button onclick={() => silence(30 * 86_400_000)}>I have seen it</button><button
          onclick={() => silence(SNOOZE_MS)}
        >
          Snooze 5 minutes
        </button>
      </div>
    {/if}
    {#if board && listening && here.length === 0}
      <p class={['idle', { alone: messages.length === 0 }]}>
        No alerts{own.county ? ` for ${own.countyName}` : ''}<br /><span>{clockFace(board.nowMs)}</span>
      </p>
    {/if}
    <!-- One list, so that a message that changes its place keeps its element, and what its reader had unfolded. -->
    <div class="cards">
      {#each messages as message, i (message.key)}
        {#if i === here.length}<h2>In other counties: {count(messages.length - i, 'alert')}</h2>{/if}
        <Card {message} {listening} leads={i === 0 && message.here} alone={messages.length === 1} />
      {/each}
    </div>
  </main>
</div>

<style>
  .screen {
    --paper: #000;
    --ink: #fff;
    color-scheme: dark;
    --card: var(--paper);
    --edge: var(--ink);
    --accent: var(--ink);
    min-height: 100vh;
    /* Clear of the flashing frame. */
    padding: calc(2.2vmin + 0.5rem);
    background: var(--paper);
    color: var(--ink);
  }
  .yellow {
    --ink: #ffe600;
  }
  .light {
    --paper: #fff;
    --ink: #000;
    color-scheme: light;
  }
  .night {
    --ink: #c9693f;
  }
  h1 {
    font-size: 1.1rem;
  }
  main {
    margin-top: 1rem;
    line-height: 1.35;
  }
  .screen:focus,
  main:focus {
    outline: none;
  }
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 15em), 1fr));
    gap: 0.5em;
  }
  h2 {
    grid-column: 1 / -1;
    margin-top: 0.6em;
    color: var(--ink);
    font-size: 0.9em;
    letter-spacing: 0;
    text-transform: none;
  }
  .answer button {
    flex: 1;
    min-height: 2.4em;
    border-width: 3px;
    font-size: 0.85em;
  }
  .deaf {
    padding: 0.6em;
    border: 0.14em dashed var(--ink);
    border-radius: 0.4em;
    font-weight: 700;
  }
  .idle {
    text-align: center;
    font-size: 1.6em;
  }
  .alone {
    margin-top: 22vh;
  }
  .idle span {
    font-size: 0.6em;
  }
  /* Once a second, a third of the rate that WCAG allows, and in amber, since saturated red provokes seizures most. */
  .flashing::after {
    content: '';
    position: fixed;
    inset: 0;
    border: 2.2vmin solid #ffc400;
    background: #ffc40033;
    pointer-events: none;
    animation: flash 1s ease-in-out infinite;
  }
  @keyframes flash {
    50% {
      opacity: 0;
    }
  }
  @media (prefers-reduced-motion: reduce) {
    .flashing::after {
      animation: none;
      background: none;
    }
  }
</style>
