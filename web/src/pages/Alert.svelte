<script lang="ts">
  import type { MapData, MessageDetails, Status } from '#http/backend.js';
  import type { EventSummary } from '#http/routes/history.js';
  import Actions from '../history/Actions.svelte';
  import Tags from '../history/Tags.svelte';
  import { api } from '../lib/api.js';
  import { resultOf, SIGNATURES } from '../lib/events.js';
  import { dateTime, outcomeOf } from '../lib/format.js';
  import { paced } from '../lib/live.svelte.js';
  import { plainName } from '../lib/plain.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Map from '../parts/Map.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';
  import Speech from '../parts/Speech.svelte';

  /** One message as it came. What became of its event is on the event's page. */
  const { status, detail }: { status: Status; detail: string } = $props();
  const revision = paced(() => status.revision);
  const details = new Loaded(
    () => (void revision.value, api<MessageDetails & { places: string[] }>(`GET /alerts/${detail}`)),
  );
  const alert = $derived(details.value);
  const id = $derived(alert?.id);
  const events = new Loaded(() =>
    alert?.bulletinId ? api<EventSummary[]>(`GET /events?ids=${alert.bulletinId}`) : undefined,
  );
  const event = $derived(events.value?.[0]);
  const map = new Loaded(() => (id ? api<MapData>(`GET /alerts/${id}/map`) : undefined));
</script>

<Outcome of={details} />
{#if alert}
  <div class="row">
    <h1>Message: {alert.name}</h1>
    {#if !alert.bulletinId}<Lamp {...outcomeOf(alert)} />{/if}
  </div>
  {#if event}
    <section class="card">
      <p class="row">
        <span>It belongs to the <a href="/bulletin/{event.id}">{event.name}</a></span>
        <Tags {event} /><Lamp {...resultOf(event)} />
      </p>
      <Actions {event} />
    </section>
  {/if}
  <p class="note">
    {alert.air
      ? alert.cancelled && alert.why !== 'cancel'
        ? 'Accepted, and later canceled'
        : 'Accepted'
      : alert.why === 'unreadable'
        ? 'Refused'
        : 'Decision'}: <Plain text={alert.reason} />
  </p>

  {#if alert.text}
    <div class="columns">
      <section class="card">
        <h2>{alert.proof ? 'The text that it made' : 'Text, had it aired'}</h2>
        <p class="text">{alert.text}</p>
        {#key alert.id}<Speech label="Play its speech" line="GET /alerts/{alert.id}/speech" />{/key}
      </section>
      {#if alert.evidence}
        <section class="card">
          <h2>
            {alert.evidence.edition === 'brief' ? 'Its brief was heard' : 'Heard'}{alert.bench ? ', on the bench' : ''}
          </h2>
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
        </section>
      {/if}
    </div>
  {/if}

  <div class="columns">
    <div class="stack">
      <section class="card">
        <h2>The message</h2>
        <dl class="facts">
          <dt>Received</dt>
          <dd>{dateTime(alert.receivedMs)}, from {plainName(alert.source)}</dd>
          {#if alert.sentMs}<dt>Sent</dt>
            <dd>{dateTime(alert.sentMs)}, by {alert.sender}</dd>{/if}
          {#if alert.expiresMs}<dt>Expires</dt>
            <dd>{dateTime(alert.expiresMs)}</dd>{/if}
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
    </div>
  </div>
{/if}

<style>
  textarea {
    width: 100%;
  }
</style>
