<script lang="ts">
  import type { Status } from '#http/backend.js';
  import Actions from '../history/Actions.svelte';
  import { loadEvent } from '../history/event.svelte.js';
  import Words from '../history/Words.svelte';
  import { caveatsOf } from '../lib/events.js';
  import { clock } from '../lib/format.js';
  import Outcome from '../parts/Outcome.svelte';

  const { id, status }: { id: number; status: Status } = $props();
  const loaded = loadEvent(() => [id, status]);
  const event = $derived(loaded.value);
</script>

<div class="stack">
  <Outcome of={loaded} />
  {#if event}
    <p class="hint">
      Received at {clock(event.arrivedMs)}{event.outcome.heardMs
        ? ` and first verified at ${clock(event.outcome.heardMs)}`
        : ''}.
      {caveatsOf(event).join(' ')}
    </p>
    <Words {event} />
    <Actions {event}><a class="button" href="/bulletin/{id}">All about it</a></Actions>
  {/if}
</div>

<style>
  div {
    padding: 0.3rem 0.5rem 0.9rem;
  }
</style>
