<script lang="ts">
  import { Draft } from '../settings/model/draft.svelte.js';
  import { reveal } from '../settings/model/reveal.js';
  import SaveBar from '../settings/SaveBar.svelte';
  import Setting from '../settings/Setting.svelte';
  import RuleHistory from './RuleHistory.svelte';

  const draft = new Draft(() => ({ sources: [] }));
  const rules = $derived((draft.get('gauges.rules') ?? []) as object[]);
</script>

{#if draft.root}
  <div class="columns">
    <section class="card">
      <h2>Rules</h2>
      <Setting {draft} node={draft.node('gauges.rules')} bare />
    </section>
    <section class="card" aria-live="polite">
      <h2>In the last year</h2>
      {#each rules as rule, i (i)}<RuleHistory number={i + 1} json={JSON.stringify(rule)} />
      {:else}<p class="quiet">Add a rule to see when it would have fired.</p>{/each}
    </section>
  </div>
  <SaveBar {draft} show={reveal} />
{/if}
