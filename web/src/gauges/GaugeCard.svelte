<script lang="ts">
  import type { GaugesView } from '#http/routes/gauges.js';
  import { api, query } from '../lib/api.js';
  import { dateTime } from '../lib/format.js';
  import { Loaded } from '../lib/task.svelte.js';
  import Chart from '../parts/Chart.svelte';
  import Lamp from '../parts/Lamp.svelte';

  const { gauge, days, nowMs }: { gauge: GaugesView['gauges'][number]; days: number; nowMs: number } = $props();
  const name = $derived(gauge.name);
  const atMs = $derived(gauge.atMs);
  const chart = new Loaded(() => (void atMs, api<[number, number][]>(`GET /gauges/chart${query({ name, days })}`)));
  const points = $derived(chart.value ?? []);
  const marks = $derived(
    gauge.rules
      .filter(({ when }) => when === 'level')
      .map(({ threshold }): [number, string] => [threshold, `Alert at ${threshold} ${gauge.unit}`]),
  );
  const values = $derived([...points.map(([, value]) => value), ...marks.map(([at]) => at)]);
  const fromMs = $derived(nowMs - days * 86_400_000);
  const firing = $derived(gauge.rules.some((rule) => rule.firing));
</script>

<section class="card">
  <h2>{name}</h2>
  <div class="row spread">
    <Lamp
      light={gauge.light}
      label={gauge.value === undefined
        ? 'No reading yet'
        : `${Number(gauge.value.toFixed(2))} ${gauge.unit}${gauge.kind === 'rain' ? ' in a day' : ''}${firing ? ': a rule is firing' : ''}`}
    />
    <span class="hint">{gauge.light === 'red' ? 'Silent. ' : ''}{atMs ? dateTime(atMs) : ''} {gauge.place}</span>
  </div>
  {#if points.length > 0}
    <Chart
      label="{name}, in {gauge.unit}"
      {points}
      {marks}
      unit=" {gauge.unit}"
      x={[fromMs, nowMs]}
      y={[Math.floor(Math.min(...values)), Math.floor(Math.max(...values)) + 2]}
      xTicks={[
        [fromMs, dateTime(fromMs)],
        [nowMs, 'Now'],
      ]}
    />
  {/if}
  {#each gauge.rules.filter(({ when }) => when !== 'level') as { when, threshold, windowMinutes }, i (i)}
    <p class="hint">
      Alert at a {when === 'rain' ? 'rainfall' : 'rise'} of {threshold}
      {gauge.unit} in {windowMinutes} minutes.
    </p>
  {/each}
  {#if gauge.ignored > 0}<p class="hint">Ignored as tests, damaged, late or implausible: {gauge.ignored}.</p>{/if}
</section>
