<script lang="ts">
  import type { ChainCheck } from '#http/routes/logbook.js';
  import { onMount } from 'svelte';
  import { api } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import { stamp } from './dates.js';

  /** The page shows an alteration at its top as well. */
  let { check = $bindable() }: { check?: ChainCheck } = $props();
  const task = new Task();
  export const run = (fresh: boolean) =>
    task.run(async () => {
      check = undefined;
      check = await api<ChainCheck>(`GET /records/chain?fresh=${fresh}`);
    });
  onMount(() => void run(false));
</script>

<section class="card whole">
  <h2>Have the records been altered?</h2>
  <div class="stack tight" role="status">
    {#if check?.problemCount}
      <Lamp light="red" label="The records were altered" />
      <ul>
        {#each check.problems as problem, i (i)}<li>{problem}.</li>{/each}
      </ul>
      {#if check.problemCount > check.problems.length}<p>
          There are {check.problemCount - check.problems.length} more.
        </p>{/if}
    {:else if check?.chained}
      <Lamp light="green" label="Every entry matches the chain of hashes" />
      <p class="hint">Checked {stamp(check.checkedMs)}.<br />Chain head: <span class="mono">{check.head}</span></p>
      {#if check.inherited && check.sinceMs}
        <p>Entries from before the upgrade of {stamp(check.sinceMs)} are chained only from then on.</p>
      {/if}
      {#if check.lostWrites}<p class="note yellow">Some records were lost while the disk would not take them.</p>{/if}
    {:else if check}<Lamp light="yellow" label="The records on disk are not chained yet" />
    {:else if task.busy}<p class="quiet">Checking…</p>{/if}
  </div>
  <Outcome of={task} />
  <p class="hint">
    The chain reveals an entry that was edited, removed or slipped in. By itself it cannot show that the whole log was
    not rewritten, or replaced by an older copy. A signed sheet that is kept elsewhere can, because it carries the
    chain’s head.
  </p>
  <div class="row"><button onclick={() => run(true)}>Check again</button></div>
</section>
