<script lang="ts">
  import type { Sheet } from '#http/routes/logbook.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { Task } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import { periodName, stamp } from './dates.js';

  const { sheet, changed, signed }: { sheet: Sheet; changed: () => void; signed: () => unknown } = $props();
  const task = new Task();
  let name = $state('');
  const isWeek = $derived(sheet.kind === 'week');
  const isSigned = $derived(sheet.weeks.some(({ signatures }) => signatures.length > 0));
  const later = $derived(
    [...sheet.received, ...sheet.sent, ...sheet.faults, ...sheet.notes].filter((line) => line.afterSigning).length,
  );
  const entries = (number: number) => (number === 1 ? '1 entry was' : `${number} entries were`);
  const sign = () =>
    api(`POST /records/week/${sheet.start}/signatures`, { name, seen: sheet.fingerprint })
      .then(() => void signed())
      .finally(changed);
</script>

<section class="card whole" id="review">
  <h2>Chief operator’s review</h2>
  <ul class="list">
    {#each sheet.weeks as week (week.start)}
      <li class="stack tight">
        {#if !isWeek}<a href="/records/week/{week.start}">{periodName(week)}</a>{/if}
        {#each week.signatures as { atMs, user, name, head }, i (i)}
          <Lamp light="green" label="Signed by {name}" />
          <p class="hint">
            {stamp(atMs)}, from the account {user}{atMs < week.toMs ? ', before the week had ended' : ''}.<br />
            Chain head: <span class="mono">{head ?? 'missing'}</span>
          </p>
        {:else}<Lamp light="off" label="Not signed" />{/each}
      </li>
    {/each}
  </ul>
  {#if later > 0}<p class="note yellow">{entries(later)} added or changed after signing. See the marks above.</p>{/if}
  {#if sheet.goneSinceSigning > 0}
    <p class="note yellow">
      {entries(sheet.goneSinceSigning)} in this week when it was signed, and cannot be found in it now.
    </p>
  {/if}
  {#if isWeek && can('operator')}
    <form
      class="stack no-print"
      onsubmit={task.submit(sign, 'The week is signed. Print it, and keep the sheet somewhere else.')}
    >
      <label>Chief operator’s name<input required maxlength="100" autocomplete="name" bind:value={name} /></label>
      <div class="row">
        <button class={{ primary: !isSigned || later > 0 }}>{isSigned ? 'Sign again' : 'Sign this week'}</button>
        <span class="hint">
          Signing says that you have reviewed these entries. It cannot be undone.
          {#if !sheet.closed}This week is not over, so later entries will be marked.{/if}
        </span>
      </div>
      <Outcome of={task} />
    </form>
  {/if}
  <p class="print-only" style:padding-top="1.6rem">
    Signature: ______________________________________ Date: ________________
  </p>
</section>
