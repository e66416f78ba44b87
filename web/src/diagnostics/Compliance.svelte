<script lang="ts">
  import type { CompliancePeriod } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { dateTime, type Outcome as Verdict } from '../lib/format.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const { station }: { station: string } = $props();
  let kind = $state<'week' | 'month'>('week');
  let count = $state(4);
  const periods = new Loaded(() => api<CompliancePeriod[]>(`GET /compliance?kind=${kind}&count=${count}`));
  const task = new Task();
  const saveNote = (start: string, note: string) =>
    task.run(
      () => api(`PUT /compliance/${kind}/${start}`, { note }).then(() => periods.reload()),
      'The note is saved.',
    );

  function verdictOf({ missing, closed, eas }: Pick<CompliancePeriod, 'missing' | 'closed' | 'eas'>): Verdict {
    if (missing.length > 0)
      return closed ? { light: 'red', label: 'Missing' } : { light: 'yellow', label: 'Still outstanding' };
    if (eas === 'on') return { light: 'green', label: 'Nothing is missing' };
    return { light: 'off', label: eas === 'off' ? 'Live EAS was off' : 'Before the installation' };
  }
</script>

<div class="row spread">
  <h2>{station}: EAS record by {kind}</h2>
  <div class="row">
    <button class="small" aria-pressed={kind === 'week'} onclick={() => (kind = 'week')}>Weeks</button>
    <button class="small" aria-pressed={kind === 'month'} onclick={() => (kind = 'month')}>Months</button>
    <a class="button small" href="/api/compliance.csv?kind={kind}&count={count}">Export CSV</a>
    <button class="small" onclick={() => print()}>Print</button>
  </div>
</div>
<Outcome of={periods} />
<div class="no-print"><Outcome of={task} /></div>
{#each periods.value ?? [] as { start, end, closed, received, sent, missing, eas, note } (start + end)}
  <section class="card">
    <div class="row spread">
      <h3>{start} to {end}</h3>
      <Lamp {...verdictOf({ missing, closed, eas })} />
    </div>
    {#each missing as what, i (i)}<p class={['note', closed ? 'red' : 'yellow']}>{what}</p>{/each}
    {#if received.length + sent.length > 0}
      <table>
        <thead><tr><th>When</th><th>Event</th><th>What</th></tr></thead>
        <tbody>
          {#each received as { atMs, source, event, name }, i (i)}<tr>
              <td class="time">{dateTime(atMs)}</td><td>{event}</td><td>{name}, received from {source}</td>
            </tr>{/each}
          {#each sent as { atMs, event, header, state, verified }, i (i)}<tr>
              <td class="time">{dateTime(atMs)}</td><td>{event}</td><td>
                {state}{verified ? ' and verified' : ''}: <span class="mono">{header}</span>
              </td>
            </tr>{/each}
        </tbody>
      </table>
    {/if}
    {#if can('operator')}<label class="no-print">
        Engineer’s note<textarea
          rows="1"
          value={note}
          onchange={({ currentTarget }) => saveNote(start, currentTarget.value)}></textarea>
      </label>{/if}
    {#if note}<p class={['text', { printed: can('operator') }]}>Note: {note}</p>{/if}
  </section>
{/each}
<div class="row">
  <button disabled={count >= 104} onclick={() => (count = Math.min(104, count + 12))}>Show earlier ones</button>
</div>
<p class="hint">Capstan is not FCC-certified EAS equipment. This record does not replace the station log.</p>
<p class="printed">Reviewed by: ______________________________ Date: ______________</p>

<style>
  @media screen {
    .printed {
      display: none;
    }
  }
</style>
