<script lang="ts">
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';
  import { Draft } from '../settings/draft.svelte.js';
  import Problems from '../settings/Problems.svelte';
  import Setting from '../settings/Setting.svelte';
  import RuleHistory from './RuleHistory.svelte';

  const draft = new Draft();
  const task = new Task();
  const schema = $derived(draft.schema?.properties?.gauges?.properties?.rules);
  const rules = $derived((draft.get(['gauges', 'rules']) ?? []) as object[]);
</script>

{#if schema}
  <div class="columns">
    <form class="card" onsubmit={task.submit(() => draft.save(), 'Saved and applied.')}>
      <Setting {draft} path={['gauges', 'rules']} {schema} />
      <Problems {draft} />
      <div class="row">
        <button class="primary" disabled={!draft.changed || draft.problems.length > 0}>Save and apply</button>
      </div>
      <Outcome of={task} />
    </form>
    <section class="card" aria-live="polite">
      <h2>In the last year</h2>
      {#each rules as rule, i (i)}<RuleHistory number={i + 1} json={JSON.stringify(rule)} />
      {:else}<p class="quiet">Add a rule to see when it would have fired.</p>{/each}
    </section>
  </div>
{/if}
