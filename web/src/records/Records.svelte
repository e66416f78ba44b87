<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { app } from '../lib/app.svelte.js';
  import { dayAt } from './dates.js';
  import NationalTest from './NationalTest.svelte';
  import Period from './Period.svelte';

  /** The address is /records/week/DAY, /records/month/DAY or /records/national-test/DAY. */
  const { status }: { status: Status } = $props();
  const [view, given] = $derived(app.path.split('/').slice(2));
  const today = $derived(dayAt(status.nowMs));
  const day = $derived(given || today);
</script>

<div class="records stack">
  {#if view === 'national-test'}<NationalTest {status} {day} {today} />
  {:else}<Period {status} kind={view === 'month' ? 'month' : 'week'} {day} {today} />{/if}
  <p class="hint">
    Capstan is not FCC-certified EAS equipment. These records support the station log and do not replace it.
  </p>
</div>

<style>
  .records :global(.heading) {
    color: var(--ink);
    font-size: 1.25rem;
    letter-spacing: 0;
    text-transform: none;
  }
  @media screen {
    .records :global(.print-only) {
      display: none;
    }
  }
  @media print {
    .records,
    .records :global(:is(.columns, .card)) {
      display: block;
    }
    .records :global(.card) {
      break-inside: auto;
      border: 0;
      padding: 0;
      margin-block: 1.1rem;
    }
    .records :global(.card > *) {
      margin-top: 0.4rem;
    }
    .records :global(h2) {
      break-after: avoid;
    }
    .records :global(:is(tr, li, .whole)) {
      break-inside: avoid;
    }
    /* A sheet of paper is narrow enough to be taken for a phone. */
    .records :global(thead) {
      display: table-header-group;
    }
    .records :global(tr) {
      display: table-row;
    }
    .records :global(td) {
      display: table-cell;
      padding: 0.3rem 0.9rem 0.3rem 0;
      border-top: 1px solid var(--line);
    }
  }
</style>
