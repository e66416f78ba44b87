<script lang="ts">
  import type { Sheet } from '#http/routes/logbook.js';
  import { count } from '../lib/format.js';
  import { plainly, plainName } from '../lib/plain.js';
  import Lamp from '../parts/Lamp.svelte';
  import { dayName } from './dates.js';

  const { sheet }: { sheet: Sheet } = $props();
  const { missing, closed, eas, units = [], received, sent } = $derived(sheet);
  const tally = (aired: string) => received.filter((line) => line.aired === aired).length;
  const named = (finding: string) => plainly(finding.replace(/(?<= from )\S+( \d+)?/, plainName));
</script>

{#if missing.length > 0}
  <div class={['note stack tight', closed ? 'red' : 'yellow']}>
    <Lamp light={closed ? 'red' : 'yellow'} label={closed ? 'Missing' : 'Still outstanding'} />
    <ul>
      {#each missing as finding, i (i)}<li>{named(finding)}.</li>{/each}
    </ul>
    {#if closed}<p class="hint">Add a note that says why, and what was done about it.</p>{/if}
  </div>
{:else if eas === 'on'}<Lamp light="green" label="No required test is missing" />
{:else if eas === 'off'}<Lamp light="off" label="Live EAS was off, so no test was sent" />
{:else}<Lamp light="off" label="Before Capstan was installed" />{/if}
{#if received.length + sent.length > 0}
  <p>
    {count(received.length, 'message')} received: {tally('yes')} aired and verified, {tally('unproven')} with no proof of
    airing, and {tally('no')} not aired.
  </p>
{/if}
{#if sheet.kind === 'week' && eas !== 'not-installed'}
  {@const signature = sheet.weeks[0]?.signatures.at(-1)}
  <p class="no-print">
    {signature ? `${signature.name} has signed this week.` : 'The chief operator has not signed this week.'}
    <a href="#review">Go to the notes and the signature.</a>
  </p>
{/if}
{#if units.length > 0}<p class="quiet">
    The station sends through its certified unit: {units.map(plainName).join(', ')}.
  </p>{/if}
{#if sheet.aged}<p class="note yellow">
    This {sheet.kind} is over two years old, so entries may have been pruned.
  </p>{/if}
{#each sheet.nationalTests as day (day)}
  <p class="note no-print">
    There was a national test on {dayName(day)}. <a href="/records/national-test/{day}">See the answers for ETRS.</a>
  </p>
{/each}
