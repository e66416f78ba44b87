<script lang="ts">
  import type { Status } from '#http/backend.js';
  import { can } from '../lib/app.svelte.js';
  import { clockFace } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import CarRadio from '../parts/CarRadio.svelte';
  import Chart from '../parts/Chart.svelte';
  import Lamp from '../parts/Lamp.svelte';
  import Plain from '../parts/Plain.svelte';
  import AirAlarms from '../signal/AirAlarms.svelte';
  import Decoder from '../signal/Decoder.svelte';
  import GroupMonitor from '../signal/GroupMonitor.svelte';
  import History from '../signal/History.svelte';
  import Monitors from '../signal/Monitors.svelte';
  import Shares from '../signal/Shares.svelte';
  import SlotWheel from '../signal/SlotWheel.svelte';

  const { status }: { status: Status } = $props();
  const { receiver, air, station } = $derived(status);
  const { measurement } = $derived(receiver);
  const meters = $derived<[string, number | undefined, number, string][]>([
    ['RDS injection', measurement?.injectionPercent, 1, '%'],
    ['Block errors', measurement?.blockErrorPercent, 1, '%'],
    ['Pilot', measurement?.pilotPercent, 1, '%'],
    ['RDS phase to pilot', measurement?.phaseDegrees, 0, '°'],
    ['Peak deviation', measurement?.deviationKhz, 0, ' kHz'],
    ['Peak modulation', measurement?.peakPercent, 0, '%'],
    ['Signal', measurement?.signalDb, 0, ' dBFS'],
    ['Multipath', measurement?.multipathPercent, 0, measurement?.equalizing ? '%, equalized' : '%'],
    ['Left channel', measurement?.leftDb, 0, ' dB'],
    ['Right channel', measurement?.rightDb, 0, ' dB'],
  ]);
</script>

<h1>RDS and signal{station.simulated ? ', on the bench' : ''}</h1>
{#if !measurement}<p class="note yellow">
    {#if receiver.tuner === 'none'}No receiver is set up, so alerts are sent and not verified.{:else}Nothing is being
      heard. <Plain text={status.chain.at(-1)!.summary} />{/if}
  </p>{/if}
<dl class="meters">
  {#each meters as [label, value, decimals, unit] (label)}<div class="card tight">
      <dt class="hint">{label}</dt>
      <dd>{value === undefined ? '–' : value.toFixed(decimals)}<small>{value === undefined ? '' : unit}</small></dd>
    </div>{/each}
</dl>
{#if Object.values(receiver.alarms).some((state) => state !== 'off')}<AirAlarms {status} />{/if}

<div class="columns">
  <section class="card">
    <h2>What a car radio shows</h2>
    <CarRadio {status} />
    <dl class="facts">
      {#if receiver.station.rtPlus?.length}<dt>RT+</dt>
        <dd>{receiver.station.rtPlus.map(({ type, text }) => `${type}: ${text}`).join(' · ')}</dd>{/if}
      {#if receiver.station.clockTime}<dt>Clock time</dt>
        <dd>{clockFace(receiver.station.clockTime.utcMs)}</dd>{/if}
      {#if receiver.station.af?.length}<dt>AF</dt>
        <dd>{receiver.station.af.join(', ')} MHz</dd>{/if}
      <dt>Sending</dt>
      <dd>{air?.radioText ?? '–'}</dd>
      {#each air?.outputs ?? [] as { name, light, detail, underruns }, i (i)}<dt>{plainName(name)}</dt>
        <dd>
          <Lamp {light} size={14} />
          <Plain text={underruns === undefined ? detail : `${detail}, ${underruns} underruns`} />
        </dd>{/each}
      {#if air?.pilot}<dt>Pilot lock</dt>
        <dd>{air.pilot.state}</dd>{/if}
    </dl>
  </section>
  <section class="card">
    <h2>Multiplex spectrum</h2>
    <Chart
      label="Spectrum of the multiplex, with the pilot at 19 kHz and RDS at 57 kHz"
      points={measurement?.spectrum.levelsDb.map((level, i) => [(i * measurement.spectrum.binHz) / 1000, level]) ?? []}
      x={[0, 80]}
      y={[-100, 0]}
      unit=" dB"
      height={210}
      xTicks={[
        [0, '0'],
        [19, '19 pilot'],
        [38, '38'],
        [57, '57 RDS'],
        [80, 'kHz'],
      ]}
    />
  </section>
</div>
<History {status} />
<div class="columns">
  <Shares sent={air?.shares ?? {}} heard={receiver.shares} />
  <GroupMonitor lines={receiver.groups} applications={receiver.station.applications ?? {}} />
  {#if air?.paging}<SlotWheel paging={air.paging} pages={receiver.pages} />{/if}
  {#if status.monitors.length > 0}<Monitors monitors={status.monitors} />{/if}
  {#if can('operator')}<Decoder />{/if}
</div>

<style>
  .meters {
    display: grid;
    gap: 0.8rem;
    grid-template-columns: repeat(2, 1fr);
  }
  @media (min-width: 52rem) {
    .meters {
      grid-template-columns: repeat(5, 1fr);
    }
  }
  .meters .card {
    gap: 0;
    padding-block: 0.7rem;
  }
  .meters dd {
    font-size: 1.7rem;
    font-weight: 600;
    font-variant-numeric: tabular-nums;
  }
  small {
    font-size: 0.95rem;
    font-weight: 400;
    color: var(--quiet);
  }
  .columns {
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 28rem), 1fr));
  }
</style>
