<script lang="ts">
  import type { Airing, Sheet } from '#http/routes/logbook.js';
  import { clock, day, zoneName } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import Lamp from '../parts/Lamp.svelte';
  import Plain from '../parts/Plain.svelte';
  import AfterSigning from './AfterSigning.svelte';

  const { sheet }: { sheet: Sheet } = $props();
  const LIGHTS = { yes: 'green', unproven: 'yellow', no: 'off' } as const;
</script>

{#snippet when(atMs: number)}<td class="time">{day(atMs)}, {clock(atMs)} {zoneName(atMs)}</td>{/snippet}
{#snippet outcome({ aired, label, reason }: Airing)}
  <Lamp light={LIGHTS[aired]} {label} size={16} />
  <p class="hint"><Plain text={reason} /></p>
{/snippet}

<section class="card">
  <h2>Received</h2>
  {#if sheet.received.length > 0}
    <table>
      <thead><tr><th>When</th><th class="what">Alert or test</th><th>Did it air?</th></tr></thead>
      <tbody>
        {#each sheet.received as line (line.id)}
          <tr>
            {@render when(line.atMs)}
            <td>
              <a href="/alert/{line.id}">{line.name}</a>
              <span class="hint">{line.event}</span>
              <AfterSigning mark={line.afterSigning} />
              <p class="hint">From {plainName(line.source)}</p>
            </td>
            <td>{@render outcome(line)}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else}<p class="quiet">No alert or test for this station was received.</p>{/if}
</section>

<section class="card">
  <h2>Sent as EAS audio</h2>
  {#if sheet.sent.length > 0}
    <table>
      <thead><tr><th>When</th><th class="what">Alert or test</th><th>Did it go out?</th></tr></thead>
      <tbody>
        {#each sheet.sent as line (line.id)}
          <tr>
            {@render when(line.atMs)}
            <td>
              {line.name}
              <AfterSigning mark={line.afterSigning} />
              <p class="hint mono">{line.header}</p>
            </td>
            <td>{@render outcome(line)}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else}<p class="quiet">Nothing was sent.</p>{/if}
</section>

{#if sheet.faults.length > 0}
  <section class="card">
    <h2>Equipment faults</h2>
    <table>
      <thead><tr><th>When</th><th>What happened</th></tr></thead>
      <tbody>
        {#each sheet.faults as { id, atMs, text, afterSigning } (id)}
          <tr>{@render when(atMs)}<td><Plain {text} /> <AfterSigning mark={afterSigning} /></td></tr>
        {/each}
      </tbody>
    </table>
  </section>
{/if}

<style>
  th:first-child {
    width: 11.5rem;
  }
  .what {
    width: 30%;
  }
  @media print {
    a {
      color: inherit;
      text-decoration: none;
    }
  }
</style>
