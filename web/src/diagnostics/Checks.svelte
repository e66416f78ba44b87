<script lang="ts">
  import type { Check, Status, SystemHealth } from '#http/backend.js';
  import { api } from '../lib/api.js';
  import { can } from '../lib/app.svelte.js';
  import { clock, count, duration } from '../lib/format.js';
  import { plainName } from '../lib/plain.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Lamp from '../parts/Lamp.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';

  const { status }: { status: Status } = $props();
  const LIGHTS = { pass: 'green', warn: 'yellow', fail: 'red', skip: 'off' } as const;
  const task = new Task();
  let ran = $state.raw<{ atMs: number; checks: Check[] }>();
  const first = $derived(ran?.checks.find(({ result }) => result === 'fail'));
  const warnings = $derived(ran?.checks.filter(({ result }) => result === 'warn').length ?? 0);
  const tick = $derived(Math.floor(status.nowMs / 5000));
  const health = new Loaded(() => (void tick, api<SystemHealth>('GET /system')));
  const size = (bytes: number) => (bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`);
</script>

<div class="columns">
  <section class="card">
    <h2>From the feed to the air</h2>
    <div class="row">
      <button
        class="primary"
        onclick={() => task.run(async () => (ran = { checks: await api('GET /diagnostics'), atMs: status.nowMs }))}
      >
        Find the problem
      </button>
      <span class="hint">
        {ran ? `Checked at ${clock(ran.atMs)}.` : 'Checks each step in the order that an alert travels.'}
      </span>
    </div>
    <Outcome of={task} />
    {#if ran}
      <p class={['note', first ? 'red' : warnings ? 'yellow' : 'green']} role="status">
        {#if first}<strong>It stops here:</strong> <Plain text={first.detail} advice={first.advice} strong />{:else}No
          step has failed{warnings ? `, but see the ${count(warnings, 'warning')} below` : ''}.{/if}
      </p>
      <ul class="list">
        {#each ran.checks as { title, result, detail, advice }, i (i)}
          <li class="check">
            <Lamp light={LIGHTS[result]} />
            <div>
              <strong>{title.replace(/(?<=from |\()[^?)]+/, plainName)}</strong>
              <span class="quiet"><Plain text={detail} advice={result === 'pass' ? undefined : advice} /></span>
            </div>
          </li>
        {/each}
      </ul>
    {/if}
  </section>
  <div class="stack">
    <section class="card">
      <h2>System</h2>
      {#if health.value}
        {@const { hostname, node, runningSeconds, uptimeSeconds, load, memory, diskFreeBytes, temperatureC } =
          health.value}
        <dl class="facts">
          <dt>Version</dt>
          <dd>Capstan {status.station.version}, Node {node}</dd>
          <dt>Machine</dt>
          <dd>{hostname}, up {duration(uptimeSeconds * 1000)}</dd>
          <dt>Running for</dt>
          <dd>{duration(runningSeconds * 1000)}</dd>
          <dt>Load</dt>
          <dd>{load.toFixed(2)}</dd>
          <dt>Memory</dt>
          <dd>{size(memory.usedByCapstan)} used by Capstan, {size(memory.free)} free</dd>
          {#if diskFreeBytes}<dt>Disk</dt>
            <dd>{size(diskFreeBytes)} free</dd>{/if}
          {#if temperatureC}<dt>Temperature</dt>
            <dd>{temperatureC.toFixed(0)} °C</dd>{/if}
        </dl>
      {/if}
      {#if can('administrator')}<div class="row">
          <a class="button" href="/api/support-bundle">Save a support bundle</a><span class="hint">
            It holds no passwords, PINs or tokens.
          </span>
        </div>{/if}
    </section>
  </div>
</div>

<style>
  .check {
    display: flex;
    align-items: start;
    gap: 0.6rem;
  }
  .check :global(svg) {
    margin-top: 0.15rem;
  }
</style>
