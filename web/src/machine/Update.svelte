<script lang="ts">
  import type { MachineReport } from '#http/routes/maintenance.js';
  import { api, query } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import Outcome from '../parts/Outcome.svelte';

  const {
    update,
    version,
    force,
    reload,
  }: { update: MachineReport['update']; version: string; force?: boolean; reload: () => void } = $props();
  const task = new Task();
  let packages = $state<FileList>();
  let signatures = $state<FileList>();

  async function install() {
    if (signatures![0]!.size > 1500)
      throw new Error('That is too large for a signature. Check that the two files are not swapped.');
    const signature = btoa(String.fromCharCode(...new Uint8Array(await signatures![0]!.arrayBuffer())));
    await api(`POST /machine/update${query({ force, signature })}`, packages![0]);
    reload();
  }
</script>

<form class="card stack" onsubmit={task.submit(install)}>
  <h2>Update</h2>
  <p>
    This is version {version}. An update takes RDS off the air for a few seconds. If it does not come up healthy, this
    version is put back.
  </p>
  {#if update.state === 'installing'}
    <p class="note yellow" role="status">An update is being installed. The dashboard will disconnect for a moment.</p>
  {:else}
    {#if update.detail}<p class={['note', update.state === 'installed' ? 'green' : 'red']} role="status">
        Last update: {update.detail}
      </p>{/if}
    {#if update.keys.length === 0}
      <p class="note yellow">
        No update can be installed until an update key is put on the box’s card. The manual’s page on maintenance says
        how.
      </p>
    {:else}
      <label>Package (.deb)<input type="file" required bind:files={packages} /></label>
      <label>Its signature (.sig)<input type="file" required bind:files={signatures} /></label>
      <div class="row">
        <button class="primary" disabled={task.busy}>{task.busy ? 'Uploading…' : 'Install'}</button>
      </div>
    {/if}
  {/if}
  <Outcome of={task} />
</form>
