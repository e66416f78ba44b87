<script lang="ts">
  import type { SignalRange, SignalReading, Status } from '#http/backend.js';
  import { can } from '../lib/app.svelte.js';
  import { clockFace, day } from '../lib/format.js';
  import Chart from '../parts/Chart.svelte';
  import Trim from '../parts/Trim.svelte';
  import { followHistory, RANGES } from './history.svelte.js';

  interface Plot {
    title: string;
    reading: SignalReading;
    unit: string;
    y: [number, number];
    marks?: [number, string][];
  }

  const { status }: { status: Status } = $props();
  const { receiver } = $derived(status);
  let chosen = $state<SignalRange>('hour');
  const history = followHistory(() => ({ range: chosen, simulated: status.station.simulated, nowMs: status.nowMs }));
  const range = $derived(history.value?.range ?? chosen);
  const points = $derived(history.value?.points ?? []);
  const target = $derived(receiver.targetInjectionPercent);
  const endMs = $derived(Math.ceil(status.nowMs / RANGES[range].everyMs) * RANGES[range].everyMs);
  // An hour that has only begun is drawn larger, so that a change made just now can be seen.
  const startMs = $derived(
    Math.max(
      endMs - RANGES[range].spanMs,
      range === 'hour' ? Math.min(points[0]?.atMs ?? Infinity, endMs - 300_000) : -Infinity,
    ),
  );
  const nameOf = (atMs: number) => (range === 'hour' || range === 'day' ? clockFace(atMs) : day(atMs));
  const xTicks = $derived<[number, string][]>([
    [startMs, nameOf(startMs)],
    [(startMs + endMs) / 2, nameOf((startMs + endMs) / 2)],
    [endMs, 'now'],
  ]);

  function extremesOf(reading: SignalReading): [number, number] | undefined {
    const values = points.flatMap(({ extremes }) => extremes?.[reading] ?? []);
    return values.length > 0 ? [Math.min(...values), Math.max(...values)] : undefined;
  }
  /** The first of the scale's tops that holds every reading. */
  const upTo = (reading: SignalReading, ...tops: number[]): [number, number] => [
    0,
    tops.find((top) => top >= (extremesOf(reading)?.[1] ?? 0)) ?? tops.at(-1)!,
  ];
  const plots = $derived<Plot[]>([
    {
      title: 'RDS injection',
      reading: 'injectionPercent',
      unit: '%',
      y: upTo('injectionPercent', 2 * target, 4 * target),
      marks: [[target, 'target']],
    },
    { title: 'Block errors', reading: 'blockErrorPercent', unit: '%', y: upTo('blockErrorPercent', 10, 100) },
    { title: 'Left channel', reading: 'leftDb', unit: ' dB', y: [-80, 0] },
    { title: 'Right channel', reading: 'rightDb', unit: ' dB', y: [-80, 0] },
    { title: 'Peak modulation', reading: 'peakPercent', unit: '%', y: upTo('peakPercent', 120, 200) },
    { title: 'Pilot', reading: 'pilotPercent', unit: '%', y: upTo('pilotPercent', 12, 24) },
    { title: 'Signal', reading: 'signalDb', unit: ' dB', y: [-60, 0] },
    { title: 'Multipath', reading: 'multipathPercent', unit: '%', y: upTo('multipathPercent', 20, 100) },
  ]);
</script>

<section class="card" aria-labelledby="signal-history">
  <div class="row spread">
    <h2 id="signal-history">Signal history</h2>
    <div class="row" role="group" aria-label="Range">
      {#each Object.entries(RANGES) as [key, { label }] (key)}
        <button class="small" aria-pressed={key === chosen} onclick={() => (chosen = key as SignalRange)}>
          {label}
        </button>
      {/each}
    </div>
  </div>
  <p class="hint">
    The line is the mean over {RANGES[range].step}, and the band runs from the lowest second to the highest. A gap is a
    time with no reading.
  </p>
  {#if history.error}<p class="note yellow">The history cannot be loaded: {history.error}</p>{/if}
  <div class="plots">
    {#each plots as { title, reading, unit, y, marks } (reading)}
      {@const extremes = extremesOf(reading)}
      <div class="stack tight">
        <div class="row spread">
          <h3>{title}</h3>
          <span class="hint">
            {extremes ? `${extremes[0].toFixed(1)} to ${extremes[1].toFixed(1)}${unit}` : 'No readings'}
          </span>
        </div>
        <Chart
          label="{title} over the last {range}"
          points={points.map((point) => [point.atMs, point[reading], point.extremes?.[reading]])}
          x={[startMs, endMs]}
          height={130}
          {y}
          {unit}
          {xTicks}
          {marks}
        />
      </div>
    {/each}
  </div>
  {#if can('administrator') && receiver.tuner !== 'none'}<Trim {receiver} />{/if}
</section>

<style>
  .plots {
    display: grid;
    gap: 1rem 2rem;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr));
  }
  .plots > * {
    min-width: 0;
  }
</style>
