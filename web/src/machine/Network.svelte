<script lang="ts">
  import type { InterfaceState, MachineReport } from '#http/routes/maintenance.js';
  import { api, query } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';

  const { report, force, reload }: { report: MachineReport; force?: boolean; reload: () => void } = $props();
  const task = new Task();
  let draft = $state<{ name: string; fixed: boolean; address: string; gateway: string; dns: string }>();
  /** The answer to the change, since the next question may no longer get through. */
  let started = $state<MachineReport['trial']>();
  const trial = $derived(report.trial ?? started);
  const newHost = $derived(trial?.address?.split('/')[0]);
  $effect(() => {
    if (report) started = undefined;
  });

  function edit({ name, settings, addresses, gateway = '', dns }: InterfaceState) {
    const known = settings?.address ? settings : { address: addresses[0], gateway, dns };
    draft = {
      name,
      fixed: Boolean(settings?.address),
      address: known.address ?? '',
      gateway: known.gateway ?? '',
      dns: known.dns.join(' '),
    };
  }

  async function tryIt() {
    const { name, fixed, address, gateway, dns } = draft!;
    const own = fixed && { address, gateway: gateway.trim() || undefined, dns: dns.split(/[\s,]+/).filter(Boolean) };
    started = (await api<MachineReport>(`POST /machine/address${query({ force })}`, { interface: name, ...own })).trial;
    draft = undefined;
  }

  const settle = (how: 'keep' | 'undo', done: string) =>
    task.run(() => api(`POST /machine/address/${how}`).then(reload), done);
</script>

<section class="card stack">
  <h2>Addresses</h2>
  {#if !report.interfaces}
    <p>Addresses cannot be set here, because NetworkManager is not running on this box.</p>
  {:else if trial}
    <div class="note yellow stack" role="status">
      <p>
        <strong>{trial.interface} is trying {trial.address ?? 'an automatic address'}.</strong>
        It goes back in {Math.ceil(trial.secondsLeft / 60)} min unless you keep it.
        {#if newHost && newHost !== location.hostname}
          If this page stops answering, <a href={location.href.replace(location.hostname, newHost)}>
            open it at {newHost}
          </a>, log in, and keep it there.
        {/if}
      </p>
      <div class="row">
        <button class="primary" disabled={task.busy} onclick={() => settle('keep', 'The new address is kept.')}>
          Keep it
        </button>
        <button disabled={task.busy} onclick={() => settle('undo', 'The old address is back.')}>Undo it</button>
      </div>
    </div>
  {:else if draft}
    <form class="stack" onsubmit={task.submit(tryIt)}>
      <h3>{draft.name}</h3>
      <label class="check"><input type="radio" value={false} bind:group={draft.fixed} />Automatic (DHCP)</label>
      <label class="check"><input type="radio" value={true} bind:group={draft.fixed} />Static</label>
      {#if draft.fixed}
        <label>Address and prefix<input required placeholder="192.168.1.20/24" bind:value={draft.address} /></label>
        <label>
          Gateway<input bind:value={draft.gateway} /><span class="hint">
            Leave this empty on the satellite receiver’s network.
          </span>
        </label>
        <label>DNS servers<input bind:value={draft.dns} /></label>
      {/if}
      <div class="row">
        <button class="primary" disabled={task.busy}>Try it for five minutes</button>
        <button type="button" onclick={() => (draft = undefined)}>Cancel</button>
      </div>
    </form>
  {:else}
    {#each report.interfaces as own (own.name)}
      <div class="row">
        <strong>{own.name}</strong>
        <span>
          {own.connected ? own.addresses.join(', ') : 'Not connected'}{own.settings?.address ? ' (static)' : ''}
        </span>
        <button class="small" aria-label="Change {own.name}" onclick={() => edit(own)}>Change</button>
      </div>
    {:else}<p class="quiet">This box has no wired interface.</p>{/each}
  {/if}
  <Outcome of={task} />
</section>
