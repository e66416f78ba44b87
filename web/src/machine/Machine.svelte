<script lang="ts">
  import type { Status } from '#http/backend.js';
  import type { MachineReport } from '#http/routes/maintenance.js';
  import { api, query } from '../lib/api.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import Confirm from '../parts/Confirm.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Network from './Network.svelte';
  import Update from './Update.svelte';

  const { status }: { status: Status } = $props();
  const machine = new Loaded(() => api<{ available: false } | ({ available: true } & MachineReport)>('GET /machine'));
  const report = $derived(machine.value?.available ? machine.value : undefined);
  const alert = $derived(
    status.active.items.find(({ state, sample }) => state === 'active' && !sample)?.name ??
      (status.eas.pending[0] && 'EAS activation'),
  );
  let forced = $state(false);
  const force = $derived(alert && forced ? true : undefined);
  const reload = () => machine.reload();
  $effect(() => {
    if (!report?.trial && report?.update.state !== 'installing') return;
    const timer = setInterval(reload, 10_000);
    return () => clearInterval(timer);
  });

  const [timing, rebooting] = [new Task(), new Task()];
  let typed = $state<string>();
  const servers = $derived(typed ?? report?.timeServers.join(' ') ?? '');
  const saveServers = () =>
    api(`PUT /machine/time-servers${query({ force })}`, { servers: servers.split(/[\s,]+/).filter(Boolean) });
</script>

<h1>Network and updates</h1>
<Outcome of={machine} />
{#if machine.value && !report}
  <p class="card">
    These controls come with Capstan’s Debian package and Pi image. This copy was installed another way.
  </p>
{:else if report}
  {#if alert}
    <div class="note yellow">
      <p><strong>An alert is on air: {alert}.</strong> These changes can interrupt it, so they wait until it ends.</p>
      <label class="check"><input type="checkbox" bind:checked={forced} />Allow them anyway</label>
    </div>
  {/if}
  <Network {report} {force} {reload} />
  <form class="card stack" onsubmit={timing.submit(saveServers, 'The time servers are set.')}>
    <h2>Time servers</h2>
    <label>
      Names or addresses
      <input value={servers} oninput={({ currentTarget }) => (typed = currentTarget.value)} />
      <span class="hint">Leave this empty to use the system’s own, which need the internet.</span>
    </label>
    <div class="row"><button disabled={timing.busy}>Save time servers</button></div>
    <Outcome of={timing} />
  </form>
  <Update update={report.update} version={status.station.version} {force} {reload} />
  <section class="card stack">
    <h2>Reboot</h2>
    <div class="row">
      <Confirm
        large
        label="Reboot"
        question="No RDS or alerts will go out for about a minute. Reboot the box?"
        action={() =>
          rebooting.run(
            () => api(`POST /machine/reboot${query({ force })}`),
            'The box is rebooting. This page reconnects by itself.',
          )}
      />
    </div>
    <Outcome of={rebooting} />
  </section>
{/if}
