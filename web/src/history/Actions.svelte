<script lang="ts">
  import type { EventSummary } from '#http/routes/history.js';
  import type { Snippet } from 'svelte';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { whereOf } from '../lib/events.js';
  import { Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const { event, children }: { event: EventSummary; children?: Snippet } = $props();
  const task = new Task();
  const act = (action: string, done: string) => task.run(() => api(`POST /bulletins/${event.id}/${action}`), done);
  const which = $derived(`${event.name} for ${whereOf(event.places)}`);
</script>

<div class="row">
  {#if can('operator') && event.state === 'held'}
    <button class="primary" onclick={() => act('approve', 'It is approved.')}>Approve and air</button>
    <Confirm
      large
      label="Drop"
      question="Drop the {which}? Listeners will not get it."
      action={() => act('drop', 'It is dropped.')}
    />
  {/if}
  <a class="button" href="/proof/{event.id}">Proof sheet</a>
  {@render children?.()}
  {#if can('operator') && event.state === 'active'}
    <Confirm
      large
      label="Cancel this alert"
      question="Tell every receiver that the {which} is canceled? Do this only if it is false or over."
      action={() => act('cancel', 'It is canceled.')}
    />
  {/if}
</div>
<Outcome of={task} />
