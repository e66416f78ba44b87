<script lang="ts">
  import type { Hold, Sheet } from '#http/routes/logbook.js';
  import { untrack } from 'svelte';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import { daysName, stamp } from './dates.js';

  const { sheet, changed }: { sheet: Sheet; changed: () => void } = $props();
  const task = new Task();
  const all = new Loaded(() => api<Hold[]>('GET /records/holds'));
  /** Every hold in force, so that none is forgotten, and the released ones of this period. */
  const shown = $derived(
    all.value?.filter(({ id, releasedMs }) => releasedMs === null || sheet.holds.some((hold) => hold.id === id)) ?? [],
  );
  const form = $state(untrack(() => ({ firstDay: sheet.start, lastDay: sheet.end, reason: '' })));

  async function change(line: string, body?: unknown) {
    await api(line, body);
    form.reason = '';
    all.reload();
    changed();
  }
</script>

<section class="card whole">
  <h2>How long records are kept</h2>
  <p>
    Two years and a month. After a disaster or during an investigation, hold a period, and none of it is pruned until it
    is released.
  </p>
  {#if shown.length > 0}
    <ul class="list">
      {#each shown as { id, atMs, user, firstDay, lastDay, reason, releasedMs, releasedBy } (id)}
        <li class="row spread">
          <div>
            <strong>{releasedMs === null ? 'Held' : 'Released'}: {daysName(firstDay, lastDay)}.</strong>
            {reason}
            <p class="hint">
              Held by {user}, {stamp(atMs)}.{releasedMs === null
                ? ''
                : ` Released by ${releasedBy}, ${stamp(releasedMs)}.`}
            </p>
          </div>
          {#if releasedMs === null && can('administrator')}
            <Confirm
              label="Release"
              question="Release {daysName(
                firstDay,
                lastDay,
              )}? Any of it that is past its time will be deleted for good within minutes."
              action={() => task.run(() => change(`DELETE /records/holds/${id}`), 'The hold is released.')}
            />
          {/if}
        </li>
      {/each}
    </ul>
  {/if}
  {#if can('operator')}
    <details class="no-print">
      <summary>Hold a period</summary>
      <form class="stack" onsubmit={task.submit(() => change('POST /records/holds', form), 'The period is held.')}>
        <div class="row">
          <label>First day<input type="date" required bind:value={form.firstDay} /></label>
          <label>Last day<input type="date" required min={form.firstDay} bind:value={form.lastDay} /></label>
        </div>
        <label>Reason<input required maxlength="500" bind:value={form.reason} /></label>
        <div class="row"><button>Hold these days</button></div>
      </form>
    </details>
  {/if}
  <div class="no-print"><Outcome of={task} /></div>
</section>
