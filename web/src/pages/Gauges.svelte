<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { GaugesView } from '#http/routes/gauges.js';
  import GaugeCard from '../gauges/GaugeCard.svelte';
  import Rules from '../gauges/Rules.svelte';
  import { can } from '../lib/app.svelte.js';
  import { dateTime } from '../lib/format.js';
  import { Live } from '../lib/live.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Plain from '../parts/Plain.svelte';
  import Tabs from '../parts/Tabs.svelte';

  const { status, detail }: { status: Status; detail: string } = $props();
  const SHOWN = 12;
  const live = new Live<GaugesView>('/gauges');
  const view = $derived(live.value);
  const tab = $derived(detail || 'charts');
  let days = $state(2);
  let search = $state('');
  /** Those that need a look come first. */
  const gauges = $derived(
    (view?.gauges ?? [])
      .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
      .sort((a, b) => Number(a.light === 'green') - Number(b.light === 'green')),
  );
</script>

<h1>Flood gauges</h1>
<Tabs
  base="/gauges"
  current={tab}
  tabs={{ charts: 'Gauges', links: 'Link quality', ...(can('administrator') ? { rules: 'Rules' } : {}) }}
/>
{#each view?.links.filter(({ light }) => light === 'red' && tab !== 'links') ?? [] as link (link.name)}
  <p class="note red"><Plain text="{link.name}: {link.detail}" /></p>
{/each}
{#if tab === 'rules'}<Rules />
{:else if view && tab === 'links'}
  {#each view.links as link (link.name)}
    <section class="card">
      <h2>{link.name}</h2>
      <p><Lamp light={link.light} size={14} /> <Plain text={link.detail} /></p>
      <dl class="facts">
        <dt>Frames</dt>
        <dd>{link.frames}, with {link.readings} readings and {link.repeats} repeats</dd>
        <dt>Radio blocks</dt>
        <dd>
          {link.blocks}, with {link.correctedSymbols} symbols corrected and {link.uncorrectableBlocks} blocks beyond correction
        </dd>
        <dt>Refused</dt>
        <dd>{link.refused}{link.lastRefusal ? `, the last for: ${link.lastRefusal}` : ''}</dd>
      </dl>
    </section>
  {:else}<section class="card"><p class="quiet">No decoder is connected.</p></section>{/each}
  {#if view.unnamed.length > 0}
    <section class="card">
      <h2>Heard, and not named</h2>
      <table>
        <thead><tr><th>Source</th><th>Sensor</th><th>Value</th><th>When</th></tr></thead>
        <tbody>
          {#each view.unnamed as { source, sensor, value, atMs } (`${source}.${sensor}`)}
            <tr>
              <td>{source ?? 'Legacy'}</td><td>{sensor}</td><td>{value}</td><td class="time">{dateTime(atMs)}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    </section>
  {/if}
{:else if view?.gauges.length}
  <div class="fields">
    <label>Find a gauge<input type="search" bind:value={search} /></label>
    <label>
      Period
      <select bind:value={days}>
        {#each [0.25, 2, 7, 30, 366] as value (value)}<option {value}>
            {value < 1 ? '6 hours' : `${value} days`}
          </option>{/each}
      </select>
    </label>
  </div>
  <div class="columns">
    {#each gauges.slice(0, SHOWN) as gauge (gauge.name)}<GaugeCard {gauge} {days} nowMs={status.nowMs} />{/each}
  </div>
  {#if gauges.length > SHOWN}<p class="hint">{gauges.length - SHOWN} more. Find one by its name.</p>{/if}
{:else if view}
  <section class="card">
    <p class="quiet">
      No gauges are named. Add an ALERT2 decoder and its gauges in <a href="/settings/gauges">Settings</a>.
    </p>
  </section>
{/if}
