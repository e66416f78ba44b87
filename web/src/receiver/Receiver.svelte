<script lang="ts">
  import type { ReceiverBoard } from '#http/backend.js';
  import { app, can } from '../lib/app.svelte.js';
  import { clockFace } from '../lib/format.js';
  import { Live } from '../lib/live.svelte.js';
  import HazardIcon from './HazardIcon.svelte';
  import { sound } from './sirens.js';
  import Tuner from './Tuner.svelte';

  const SNOOZE_MS = 5 * 60_000;
  const ALARM_SIREN = 1;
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
    quiet: {} as Record<string, number>,
    ...JSON.parse(localStorage.getItem('receiver') ?? '{}'),
  });
  $effect(() => localStorage.setItem('receiver', JSON.stringify(own)));

  const messages = $derived([
    ...(board?.alerts ?? []).map((alert) => {
      const [title = '', ...lines] = alert.text.split('\n');
      // The summary's lines are short and come first. A station may also send no summary at all.
      const summarised = lines.length > 0 && title.length <= 90;
      const summaryEnd = summarised
        ? lines.findIndex((line) => !/^(For|From|Until|Cancelled for|Still in force|Para|Desde|Hasta) /.test(line))
        : 0;
      const length = summaryEnd < 0 ? lines.length : summaryEnd + Number(summarised && lines[summaryEnd]!.length <= 30);
      // An update keeps its message ID, and must not wake its reader a second time. A rise in the danger has a new one.
      const key = `alert ${alert.messageId} ${alert.event}`;
      return {
        ...alert,
        key,
        title: summarised ? title : alert.name,
        summary: lines.slice(0, length),
        rest: summarised ? lines.slice(length) : [title, ...lines],
        flash: alert.alarm,
        siren: alert.alarm ? ALARM_SIREN : 0,
        untilMs: Infinity,
      };
    }),
    ...(board?.pages ?? []).map((page) => {
      const untilMs = page.timeoutSeconds ? page.heardMs + page.timeoutSeconds * 1000 : Infinity;
      return {
        ...page,
        key: `page ${page.id}`,
        event: '',
        kind: page.priority === 'high' ? 'warning' : 'statement',
        type: 'new',
        title: page.priority === 'test' ? 'ALERT FM test' : 'ALERT FM',
        summary: [page.text],
        rest: [],
        complete: true,
        fraction: 1,
        untilMs,
      };
    }),
  ]);
  const calling = $derived(
    messages.filter(
      ({ key, untilMs, flash, siren }) =>
        (flash || siren) && board!.nowMs < untilMs && board!.nowMs >= (own.quiet[key] ?? 0),
    ),
  );
  const siren = $derived(own.sound ? (calling.find((message) => message.siren)?.siren ?? 0) : 0);
  $effect(() => sound(siren));
  $effect(() => {
    if (board) for (const key of Object.keys(own.quiet)) if (own.quiet[key] < board.nowMs) delete own.quiet[key];
  });
  /** Keeps a tablet's screen on, where the browser allows. */
  const keepAwake = () => void navigator.wakeLock?.request().catch(() => undefined);
  $effect(keepAwake);

  function silence(forMs: number) {
    for (const message of calling)
      own.quiet[message.key] = Math.min(
        board!.nowMs + forMs,
        'expiresMs' in message ? message.expiresMs + 3_600_000 : Infinity,
      );
  }
  const WORDS = {
    listening: 'Listening',
    scanning: 'Looking for a station',
    'no-beacon': 'This station sends no alerts',
    'no-signal': 'No signal',
  };
  const listening = $derived(board?.signal === 'listening' && !live.lostSinceMs);
  const fileOf = (lines: string[]) => `data:text/plain;charset=utf-8,${encodeURIComponent(lines.join('\n'))}`;
</script>

<svelte:head><title>{messages[0]?.title ?? 'Receiver'} · Capstan</title></svelte:head>
<svelte:document onvisibilitychange={keepAwake} />

<div class={['screen', own.scheme, { flashing: calling.some(({ flash }) => flash) }]}>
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
      <button onclick={() => (own.size = Math.max(1, own.size / 1.2))}>Smaller</button>
      <button onclick={() => (own.size = Math.min(5, own.size * 1.2))}>Larger</button>
      <select bind:value={own.scheme} aria-label="Colours">
        {#each Object.entries(SCHEMES) as [value, label] (value)}<option {value}>{label}</option>{/each}
      </select>
      <label class="check"><input type="checkbox" bind:checked={own.sound} />Siren</label>
      {#if board?.tunable && can('operator')}<Tuner />{/if}
      {#if app.session?.user}<a href="/">Dashboard</a>{/if}
    </div>
  </header>

  <main class="stack" style:font-size="{own.size}rem">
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
    {#each messages as { key, event, kind, type, title, summary, rest, complete, fraction, heardMs } (key)}
      <article class={type === 'cancel' ? 'statement' : kind}>
        <h2 role="alert"><HazardIcon {event} {kind} />{title}</h2>
        <div class="body">
          {#each summary as line, i (i)}<p><strong>{line}</strong></p>{/each}
          {#each rest as line, i (i)}<p class="rest">{line}</p>{/each}
          <p class="foot">
            {complete
              ? `Received at ${clockFace(heardMs)}.`
              : `${listening ? 'Still arriving' : 'Only part was received'}: ${Math.floor(100 * fraction)}%.`}
            <a download="alert.txt" href={fileOf([title, ...summary, ...rest])}>Save the text</a>
          </p>
        </div>
      </article>
    {:else}
      {#if board && listening}<p class="idle">No alerts<br /><span>{clockFace(board.nowMs)}</span></p>{/if}
    {/each}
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
  article {
    --band: #1d4f91;
    --on-band: #fff;
    border: 0.14em solid var(--band);
    border-radius: 0.4em;
    overflow: hidden;
  }
  .warning,
  .national {
    --band: #c40000;
  }
  .watch,
  .emergency {
    --band: #ffb300;
    --on-band: #000;
  }
  h2 {
    display: flex;
    align-items: center;
    gap: 0.5em;
    padding: 0.35em 0.6em;
    background: var(--band);
    color: var(--on-band);
    font-size: 1.25em;
    font-weight: 750;
    letter-spacing: 0;
    text-transform: none;
    line-height: 1.15;
  }
  .body {
    padding: 0.6em 0.75em;
  }
  .rest {
    margin-top: 0.55em;
    max-width: 60ch;
  }
  .foot {
    margin-top: 0.8em;
    font-size: max(1rem, 0.55em);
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
    margin-top: 22vh;
    text-align: center;
    font-size: 1.6em;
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
