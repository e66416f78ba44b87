<script lang="ts">
  import type { MapData, MessageDetails, MessageRow, Status } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { app, can } from '../lib/app.svelte.js';
  import { dateTime, outcomeOf } from '../lib/format.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import Lamp from '../parts/Lamp.svelte';
  import LogList from '../parts/LogList.svelte';
  import Map from '../parts/Map.svelte';
  import OnAir from '../parts/OnAir.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Speech from '../parts/Speech.svelte';

  const { status, detail }: { status: Status; detail: string } = $props();
  const SIGNATURES = {
    valid: 'Valid, from a trusted authority',
    untrusted: 'Intact, but from no configured authority',
    invalid: 'Invalid',
    none: 'None',
  };
  const revision = $derived(status.revision);
  const details = new Loaded(async () => {
    void revision;
    const id = app.path.startsWith('/bulletin') ? (await api<MessageRow>(`GET /bulletins/${detail}`)).id : detail;
    return api<MessageDetails & { places: string[] }>(`GET /alerts/${id}`);
  });
  const alert = $derived(details.value);
  const id = $derived(alert?.id);
  const editions = $derived.by((): [string, number?, number?][] => {
    const { briefSentMs, briefHeardMs, fullSentMs, fullHeardMs } = alert?.times ?? {};
    if (!briefSentMs && !briefHeardMs) return [];
    return [
      ['The brief', briefSentMs, briefHeardMs],
      ['The full text', fullSentMs, fullHeardMs],
    ];
  });
  const map = new Loaded(() => (id ? api<MapData>(`GET /alerts/${id}/map`) : undefined));
  const task = new Task();
  const act = (action: string) => task.run(() => api(`POST /bulletins/${alert?.bulletinId}/${action}`));
  let playing = $state<number>();
</script>

<Outcome of={details} />
{#if alert}
  <div class="row spread">
    <div class="row">
      <h1>{alert.name}</h1>
      <Lamp {...outcomeOf(alert)} />
    </div>
    <div class="row">
      {#if can('operator') && alert.bulletinState === 'held'}<button class="primary" onclick={() => act('approve')}>
          Approve and air
        </button>
        <Confirm
          large
          label="Drop"
          question="Drop the {alert.name}? Listeners will not get it."
          action={() => act('drop')}
        />
      {:else if can('operator') && alert.bulletinState === 'active'}
        <Confirm
          label="Cancel this alert"
          question="Tell every receiver that the {alert.name} is cancelled? Do this only if it is false or over."
          action={() => act('cancel')}
        />
      {/if}
    </div>
  </div>
  <Outcome of={task} />
  <p class="note">
    {alert.air
      ? alert.cancelled && alert.why !== 'cancel'
        ? 'Accepted, and later cancelled'
        : 'Accepted'
      : alert.why === 'unreadable'
        ? 'Refused'
        : 'Decision'}: {alert.reason}
  </p>
  {#if status.onAir && status.onAir.id === alert.bulletinId}<section class="card">
      <h2>{status.air?.flowing ? 'On air now' : 'Waiting to go on air'}</h2>
      <OnAir onAir={status.onAir} />
    </section>{/if}

  {#if alert.text}
    <div class="columns">
      <section class="card">
        <h2>
          {!alert.proof
            ? 'Text, had it aired'
            : alert.proof === 'waiting'
              ? 'To be sent'
              : alert.times?.briefSentMs && !alert.times.fullSentMs
                ? 'The full text, not yet sent'
                : 'Sent'}
        </h2>
        <p class="text">{alert.text}</p>
        {#key alert.id}<Speech label="Play its speech" line="GET /alerts/{alert.id}/speech" />{/key}
      </section>
      {#if alert.proof}
        <section class="card">
          <h2>
            {alert.evidence?.edition === 'brief' ? 'Its brief was heard' : 'Heard'}{alert.bench ? ', on the bench' : ''}
          </h2>
          {#if alert.evidence}
            <p class="text">{alert.evidence.text}</p>
            <p class="hint">
              At {dateTime(alert.evidence.heardMs)}, {(alert.evidence.delayMs / 1000).toFixed(1)} s after it started, with
              {alert.evidence.blockErrorPercent}% block errors.
            </p>
            <details>
              <summary>The groups heard</summary><textarea
                class="mono"
                readonly
                rows="10"
                aria-label="Groups heard"
                value={alert.evidence.groups}></textarea>
            </details>
          {:else}<p class="quiet">The receiver has not recovered all of it.</p>{/if}
        </section>
      {/if}
    </div>
  {/if}

  <div class="columns">
    <div class="stack">
      {#if alert.timeline.length > 0}<section class="card">
          <h2>Timeline</h2>
          <LogList entries={alert.timeline} />
        </section>{/if}
      <section class="card">
        <h2>The message</h2>
        <dl class="facts">
          <dt>Received</dt>
          <dd>{dateTime(alert.receivedMs)}, from {alert.source}</dd>
          {#if alert.sentMs}<dt>Sent</dt>
            <dd>{dateTime(alert.sentMs)}, by {alert.sender}</dd>{/if}
          {#if alert.expiresMs}<dt>Expires</dt>
            <dd>{dateTime(alert.expiresMs)}</dd>{/if}
          {#each editions as [name, sentMs, heardMs] (name)}<dt>{name}</dt>
            <dd>
              {sentMs ? `Sent ${dateTime(sentMs)}` : 'Not sent'}, {heardMs ? `heard ${dateTime(heardMs)}` : 'not heard'}
            </dd>{/each}
          {#if alert.times?.lateMs}<dt>Deadline</dt>
            <dd>Missed at {dateTime(alert.times.lateMs)}</dd>{/if}
          {#if alert.places.length > 0}<dt>For</dt>
            <dd>{alert.places.join('; ')}</dd>{/if}
          <dt>Signature</dt>
          <dd>{SIGNATURES[alert.signature]}</dd>
          {#if alert.identifier}<dt>Identifier</dt>
            <dd class="mono">{alert.identifier}</dd>{/if}
          {#if alert.easHeader}<dt>EAS header</dt>
            <dd class="mono">{alert.easHeader}</dd>{/if}
        </dl>
        {#if alert.hasBytes}<div class="row">
            <a class="button small" href="/api/alerts/{alert.id}/original">Download the original</a>
          </div>{/if}
      </section>
    </div>
    <div class="stack">
      {#if map.value && map.value.alerted.length + map.value.area.length > 0}<section class="card">
          <h2>Area</h2>
          <Map map={map.value} />
        </section>{/if}
      {#each alert.activations as { id: number, state, verifiedMs, detail: how, file } (number)}
        <section class="card">
          <h2>EAS audio</h2>
          <p>{state.replace('-', ' ')}{verifiedMs ? ' and verified' : ''}: {how}</p>
          {#if playing === number}<audio controls autoplay src="/api/activations/{number}/audio"></audio>
          {:else if file}<div class="row">
              <Confirm
                label="Play"
                question="This holds real EAS tones. Play it only where no microphone or air chain can pick it up."
                action={() => (playing = number)}
              />
            </div>{/if}
        </section>
      {/each}
      {#if alert.related.length > 0}
        <section class="card">
          <h2>Other messages about this event</h2>
          <ul class="list">
            {#each alert.related as row (row.id)}<li>
                <a href="/alert/{row.id}">{dateTime(row.receivedMs)}</a> <span class="quiet">{row.reason}</span>
              </li>{/each}
          </ul>
        </section>
      {/if}
    </div>
  </div>
{/if}

<style>
  textarea {
    width: 100%;
  }
</style>
