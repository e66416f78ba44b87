<script lang="ts">
  import type { MapData, Status } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { caveatsOf, resultOf, whereOf } from '../lib/events.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import LogList from '../parts/LogList.svelte';
  import Map from '../parts/Map.svelte';
  import OnAir from '../parts/OnAir.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Actions from './Actions.svelte';
  import { loadEvent } from './event.svelte.js';
  import Messages from './Messages.svelte';
  import Tags from './Tags.svelte';
  import Wordings from './Wordings.svelte';
  import Words from './Words.svelte';

  const { status, detail }: { status: Status; detail: string } = $props();
  const loaded = loadEvent(() => [detail, status]);
  const event = $derived(loaded.value);
  const messageId = $derived(event?.latestMessageId);
  const map = new Loaded(() => (messageId ? api<MapData>(`GET /alerts/${messageId}/map`) : undefined));
</script>

{#if event}
  <div class="row spread">
    <div class="stack tight">
      <div class="row">
        <h1>{event.name}</h1>
        <Tags {event} /><Lamp {...resultOf(event)} />
      </div>
      <p>{whereOf(event.places, 40)}</p>
      <p class="hint">
        Event {event.id}, received {dateTime(event.arrivedMs)}. {caveatsOf(event).join(' ')}
      </p>
    </div>
    <div class="stack tight"><Actions {event} /></div>
  </div>
  {#if status.onAir?.id === event.id}
    <section class="card">
      <h2>{status.air?.flowing ? 'On air now' : 'Waiting to go on air'}</h2>
      <OnAir onAir={status.onAir} />
    </section>
  {/if}
  <div class="columns">
    <div class="stack">
      <section class="card">
        <h2>
          {event.outcome.proof !== 'waiting'
            ? 'Its latest words'
            : event.state === 'ended'
              ? 'Text, had it aired'
              : 'To be sent'}
        </h2>
        <Words {event} whole />
      </section>
    </div>
    <div class="stack">
      {#if map.value && map.value.alerted.length + map.value.area.length > 0}
        <section class="card">
          <h2>Area</h2>
          <Map map={map.value} />
        </section>
      {/if}
      <section class="card">
        <h2>Messages</h2>
        <Messages messages={event.messages} />
      </section>
      {#if event.wordings.length > 0}
        <section class="card">
          <h2>What went out</h2>
          <Wordings wordings={event.wordings} />
        </section>
      {/if}
      <section class="card">
        <h2>Log</h2>
        <LogList entries={event.log} oneEvent />
      </section>
    </div>
  </div>
{:else if loaded.error}
  <h1>Event</h1>
{/if}
<Outcome of={loaded} />
