<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { EventDetails } from '#http/routes/history.js';
  import { activationStateOf, caveatsOf, resultOf, SIGNATURES, stateOf, whereOf } from '../lib/events.js';
  import { count, dateTime, duration, zoneName } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import { loadEvent } from './event.svelte.js';
  import Wordings from './Wordings.svelte';

  /** The sheet must fit one page, so everything on it that can grow has a limit, and says when it is reached. */
  const MOST = { wordings: 6, activations: 2, places: 24, characters: 900, identifier: 120 };
  const { status, detail }: { status: Status; detail: string } = $props();
  const loaded = loadEvent(() => [detail, status]);
  const event = $derived(loaded.value);
  const { name, frequencyMhz, version } = $derived(status.station);
  const stamp = (utcMs: number) => `${dateTime(utcMs)} ${zoneName(utcMs)}`;
  const clipped = (text: string, most: number) => (text.length > most ? `${text.slice(0, most)}…` : text);

  function answerOf({ outcome: { proof, bench, heardMs, eas }, arrivedMs, state, sample, log }: EventDetails): string {
    if (proof === 'sent' && log.some(({ text }) => text.includes('does not confirm it')))
      return 'It was sent to the external encoder, which was not answering, and no receiver confirmed it. It may not have aired.';
    if (proof === 'verified' && (bench || sample))
      return 'It was heard on the bench only. That says nothing of a transmitter, so this is not proof that it aired.';
    if (proof === 'verified')
      return `It aired. The station’s own receiver heard it off air at ${stamp(heardMs!)}${heardMs! > arrivedMs ? `, ${duration(heardMs! - arrivedMs)} after it arrived` : ''}.`;
    if (proof === 'not-heard')
      return 'It was sent, but the station’s receiver did not hear it. Listeners may not have had it.';
    if (proof === 'sent')
      return bench || sample
        ? 'Its text did not air. It was sent while no output could reach a transmitter.'
        : 'It left Capstan, but no receiver confirmed it, so there is no proof that it was on air.';
    if (state === 'held') return 'It has not aired. It is waiting for an operator’s approval.';
    if (state === 'active') return 'Its text has not been sent in full yet.';
    return eas ? 'It went out as EAS audio. Its text did not air.' : 'It did not air.';
  }

  /** Those that were heard have the first claim to the room. */
  const wordings = $derived.by(() => {
    const all = event?.wordings ?? [];
    const heard = all.filter(({ heardMs }) => heardMs);
    const kept = [...new Set([heard[0], ...heard.toReversed(), ...all])].filter(Boolean).slice(0, MOST.wordings);
    return all.filter((wording) => kept.includes(wording));
  });
  const first = $derived(event?.messages[0]);
  const text = $derived((event?.evidence?.text ?? event?.text ?? '').replace(/\s*\n\s*/g, ' / '));
</script>

{#if event}
  {@const light = event.outcome.bench || event.sample ? 'yellow' : resultOf(event).light}
  <div class="row spread no-print tools">
    <a href="/bulletin/{event.id}">All about this event</a>
    <button class="primary" onclick={() => print()}>Print or save as PDF</button>
  </div>
  <article class="card">
    <header class="row spread">
      <h1>Proof sheet: {event.name}</h1>
      <strong>{name}{frequencyMhz ? `, ${frequencyMhz.toFixed(1)} MHz` : ''}</strong>
    </header>
    <div class={['note stack tight', light]}>
      <p class="result"><Lamp {light} label={resultOf(event).label} size={24} /></p>
      <p>{answerOf(event)} {caveatsOf(event).join(' ')}</p>
      {#if event.sample}<p><strong>This was a sample on the bench, not a real alert.</strong></p>{/if}
    </div>

    <h2>The alert</h2>
    <dl class="facts">
      <dt>For</dt>
      <dd>{whereOf(event.places, MOST.places)}</dd>
      {#if first}
        {#if first.sentMs}<dt>Issued</dt>
          <dd>{stamp(first.sentMs)}, by {clipped(first.sender, 60)}</dd>{/if}
        <dt>Received</dt>
        <dd>{stamp(first.receivedMs)}, from {clipped(plainName(first.source), 60)}</dd>
        <dt>Identifier</dt>
        <dd class="mono">{clipped(first.identifier, MOST.identifier)}</dd>
        <dt>Signature</dt>
        <dd>{SIGNATURES[first.signature]}</dd>
      {/if}
      <dt>{event.state === 'active' || event.state === 'held' ? 'Expires' : stateOf(event)}</dt>
      <dd>{stamp(event.untilMs)}</dd>
      {#if event.times?.briefSentMs && wordings.length === 0}<dt>First sent</dt>
        <dd>{stamp(event.times.briefSentMs)}</dd>{/if}
      {#if event.times?.lateMs}<dt>Deadline</dt>
        <dd>Missed at {stamp(event.times.lateMs)}</dd>{/if}
      {#each event.activations.slice(0, MOST.activations) as { id, state, detail, startedMs, verifiedMs, unit, header } (id)}
        <dt>EAS audio</dt>
        <dd>
          {activationStateOf({ state, detail })}{startedMs ? ` at ${stamp(startedMs)}` : ''}{unit
            ? ' by the certified unit'
            : ''}{verifiedMs ? ', and heard back' : ''}
          <br /><code>{header}</code>
        </dd>
      {/each}
      {#if event.activations.length > MOST.activations}
        <dt>EAS audio</dt>
        <dd>{count(event.activations.length - MOST.activations, 'more activation')}</dd>
      {/if}
    </dl>

    {#if wordings.length > 0}
      <h2>What went out as RDS text</h2>
      <Wordings {wordings} />
      {#if event.wordings.length > wordings.length}
        <p class="hint">The event’s page lists {count(event.wordings.length - wordings.length, 'more wording')}.</p>
      {/if}
    {/if}

    <h2>{event.evidence ? 'What the receiver heard' : 'Its text'}</h2>
    <p class="text">{clipped(text, MOST.characters)}</p>
    {#if event.evidence}
      {@const { heardMs, blockErrorPercent, groups, edition } = event.evidence}
      <p class="hint">
        The {edition === 'brief' ? 'brief' : 'full text'}, {event.evidence.text.length} characters, was decoded at
        {stamp(heardMs)} from {groups.split('\n').length} RDS groups under the station’s own PI code, with
        {blockErrorPercent}% block errors. It matched what was sent, word for word.
      </p>
    {/if}

    <footer>
      <p class="signature"><span>Reviewed by</span><span>Date</span></p>
      <p class="hint">
        Event {event.id}. Made by Capstan {version} from its own records at {stamp(status.nowMs)}. Capstan is not
        FCC-certified EAS equipment.
      </p>
    </footer>
  </article>
{:else if loaded.error}
  <h1>Proof sheet</h1>
{/if}
<Outcome of={loaded} />

<style>
  article,
  .tools {
    width: 100%;
    max-width: 52rem;
    margin-inline: auto;
  }
  article {
    padding: clamp(0.9rem, 3vw, 2.2rem);
  }
  header {
    padding-bottom: 0.7rem;
    border-bottom: 2px solid var(--ink);
  }
  header strong,
  .result {
    font-size: 1.25rem;
  }
  h2 {
    margin-top: 0.4rem;
  }
  .signature {
    display: grid;
    grid-template-columns: 2fr 1fr;
    gap: 2rem;
    margin-block: 2.4rem 0.8rem;
  }
  .signature span {
    border-top: 1px solid var(--edge);
    color: var(--quiet);
  }
  @media print {
    article {
      max-width: none;
      padding: 0;
      border: 0;
      gap: 0.5rem;
      line-height: 1.35;
    }
    .facts {
      row-gap: 0.15rem;
    }
    article :global(:is(th, td)) {
      padding-block: 0.2rem;
    }
  }
</style>
