<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { NationalTest } from '#http/routes/logbook.js';
  import { api } from '../lib/api.js';
  import { go } from '../lib/app.svelte.js';
  import { plainName } from '../lib/plain.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';
  import { dayName, isDay, stamp } from './dates.js';

  const { status, day, today }: { status: Status; day: string; today: string } = $props();
  const revision = $derived(`${status.revision} ${status.eas.pending.length}`);
  const loaded = new Loaded(() => (void revision, api<NationalTest>(`GET /records/national-test/${day}`)));
  const NAMES = new Intl.DisplayNames('en-US', { type: 'language' });

  /** An alert may give anything as its language. */
  function languageOf(tag: string): string {
    const code = /^[a-z]{2,3}(?=-|$)/i.exec(tag)?.[0];
    return (code && NAMES.of(code)) ?? tag;
  }
  const languages = (tags: string[], otherwise: string) =>
    [...new Set(tags.map(languageOf))].join(' and ') || otherwise;
</script>

<h1>National test: answers for ETRS</h1>
<div class="row spread no-print">
  <div class="row">
    <a class="button" href="/records/week/{day}">Back to the week</a>
    <label class="check">
      Day of the test<input
        type="date"
        value={day}
        max={today}
        onchange={({ currentTarget: { value } }) => isDay(value) && go(`/records/national-test/${value}`)}
      />
    </label>
  </div>
  <button onclick={() => print()}>Print</button>
</div>
<Outcome of={loaded} />

{#if loaded.value?.day === day}
  {@const { receipts, silentSources, retransmission, text, complications } = loaded.value}
  {@const [first] = receipts}
  <section class="card">
    <h2 class="heading">{status.station.name}, {dayName(day)}</h2>
    <dl>
      <dt>Did the station receive the test?</dt>
      <dd>{first ? 'Yes' : 'No. No national test is on record for this day.'}</dd>
      {#if first}
        <dt>When was it first received?</dt>
        <dd>{stamp(first.atMs)}</dd>
        <dt>From which source first?</dt>
        <dd>{plainName(first.source)}</dd>
        <dt>From which sources, and in which language?</dt>
        {#each receipts as receipt (receipt.source)}
          <dd>
            {plainName(receipt.source)}, {stamp(receipt.atMs)}: {languages(
              receipt.languages,
              'a header does not give the language, so listen to the recording',
            )}
          </dd>
        {/each}
      {/if}
      {#if silentSources.length > 0}
        <dt>Which sources did not bring it?</dt>
        <dd>{silentSources.map(plainName).join(', ')}</dd>
      {/if}
      <dt>Did the station retransmit it?</dt>
      <dd>{retransmission ? `Yes. ${retransmission.label}.` : 'No EAS retransmission is on record.'}</dd>
      {#if retransmission}
        <dt>When was it retransmitted?</dt>
        <dd>{stamp(retransmission.atMs)}</dd>
        <dd class="mono hint">{retransmission.header}</dd>
        <dt>In which language?</dt>
        <dd>{languages(retransmission.languages, 'That of the audio that was relayed, which Capstan cannot tell')}</dd>
      {/if}
      {#if text}
        <dt>Did it air as RDS text?</dt>
        <dd>{text.label}. <Plain text={text.reason} /></dd>
      {/if}
      <dt>Were there complications?</dt>
      {#each complications as { atMs, detail }, i (i)}<dd>{stamp(atMs)}: <Plain text={detail} /></dd>
      {:else}<dd>None is on record. Capstan cannot judge the quality of the audio.</dd>{/each}
      <dt>Software</dt>
      <dd>Capstan {status.station.version}</dd>
    </dl>
    <p class="hint">
      Copy these answers into the FCC’s EAS Test Reporting System (ETRS). Capstan files nothing. The forms and their
      deadlines can change with each test, so go by the FCC’s notice for this one.
    </p>
  </section>
{/if}

<style>
  dt {
    color: var(--quiet);
  }
  dd + dt {
    margin-top: 0.55rem;
    padding-top: 0.55rem;
    border-top: 1px solid var(--line);
  }
</style>
