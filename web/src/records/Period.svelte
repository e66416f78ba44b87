<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { ChainCheck, PeriodKind, Sheet } from '#http/routes/logbook.js';
  import { untrack } from 'svelte';
  import { api, query } from '../lib/api.js';
  import { can, go } from '../lib/app.svelte.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import Chain from './Chain.svelte';
  import { isDay, periodName, stamp } from './dates.js';
  import Entries from './Entries.svelte';
  import Findings from './Findings.svelte';
  import Holds from './Holds.svelte';
  import Notes from './Notes.svelte';
  import Signatures from './Signatures.svelte';
  import WeeklyTest from './WeeklyTest.svelte';

  const { status, kind, day, today }: { status: Status; kind: PeriodKind; day: string; today: string } = $props();
  const FOLLOW_EVERY_MS = 3000;
  /** The newest log line stands for anything that could add an entry. A burst of them loads the sheet only now and then. */
  const tick = $derived(Math.floor(status.nowMs / FOLLOW_EVERY_MS));
  const news = $derived.by(
    () => (void tick, untrack(() => `${status.revision} ${status.log[0]?.atMs} ${status.log.at(-1)?.atMs}`)),
  );
  const loaded = new Loaded(() => (void news, api<Sheet>(`GET /records${query({ kind, day })}`)));
  // One period's entries and buttons never stand under another's address.
  const sheet = $derived(
    loaded.value?.kind === kind && loaded.value.start <= day && day <= loaded.value.end ? loaded.value : undefined,
  );
  let check = $state.raw<ChainCheck>();
  let chain: Chain;
  const changed = () => loaded.reload();
</script>

<div class="row spread no-print">
  <h1>Records</h1>
  <div class="row">
    {#if can('operator')}<WeeklyTest {status} />{/if}
    <a class="button" href="/records/national-test/{sheet?.nationalTests.at(-1) ?? day}">National test sheet</a>
  </div>
</div>
<h1 class="print-only">{status.station.name}: alert and test records</h1>

<nav class="row spread no-print" aria-label="Period">
  <div class="row">
    {#each [['week', 'Week'], ['month', 'Month']] as [value, label] (value)}
      <a
        class={['button', { primary: value === kind }]}
        href="/records/{value}/{day}"
        aria-current={value === kind ? 'page' : undefined}
      >
        {label}
      </a>
    {/each}
    <label class="check">
      Go to<input
        type="date"
        value={day}
        max={today}
        onchange={({ currentTarget: { value } }) => isDay(value) && go(`/records/${kind}/${value}`)}
      />
    </label>
    <div class="row">
      <button onclick={() => sheet && go(`/records/${kind}/${sheet.previous}`)}>Earlier</button>
      <button disabled={sheet && !sheet.next} onclick={() => sheet?.next && go(`/records/${kind}/${sheet.next}`)}>
        Later
      </button>
    </div>
  </div>
  <div class="row">
    <a class="button" href="/api/records.csv{query({ kind, day })}">Export CSV</a>
    <button onclick={() => print()}>Print</button>
  </div>
</nav>
<Outcome of={loaded} />
{#if check?.problemCount}<p class="note red">
    <strong>The stored records were altered.</strong>
    {check.problems[0]}.
  </p>{/if}

{#if sheet}
  {#key sheet.kind + sheet.start}
    <section class="card">
      <div class="row spread">
        <h2 class="heading">{periodName(sheet)}</h2>
        <span class="hint">
          Station time ({status.station.timeZone.replaceAll('_', ' ')})<span class="print-only">
            . Printed {stamp(status.nowMs)}
          </span>
        </span>
      </div>
      <Findings {sheet} />
    </section>
    <Entries {sheet} />
    <div class="columns">
      <Notes {sheet} {changed} />
      <Signatures {sheet} {changed} signed={() => chain.run(true)} />
    </div>
  {/key}
{/if}
<div class="columns">
  <Chain bind:check bind:this={chain} />
  {#if sheet}{#key sheet.kind + sheet.start}<Holds {sheet} {changed} />{/key}{/if}
</div>
