<script lang="ts">
  import type { Decoded } from '#http/backend.js';
  import { api, query } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import DropBox from '../parts/DropBox.svelte';
  import Outcome from '../parts/Outcome.svelte';

  const task = new Task();
  let rateHz = $state<number>();
  let offsetKhz = $state<number>();
  let decoded = $state.raw<Decoded>();
  const decode = (file: File) =>
    task.run(async () => {
      decoded = undefined;
      const offsetHz = offsetKhz ? Math.round(offsetKhz * 1000) : undefined;
      decoded = await api<Decoded>(
        `POST /decode${query({ fileName: file.name, rateHz: rateHz ?? undefined, offsetHz })}`,
        file,
      );
    });
</script>

<section class="card">
  <h2>Decode a recording</h2>
  <DropBox
    label={task.busy
      ? 'Decoding…'
      : 'Drop a multiplex WAV, an IQ capture (WAV, .cu8, .cs16, .cf32), an RDS Spy log, or EAS audio as WAV, MP3, Ogg or FLAC'}
    take={decode}
  />
  <label>
    Sample rate of a raw file, in Hz<input type="number" bind:value={rateHz} placeholder="1140000 for IQ" />
  </label>
  <label>
    The station’s distance from the center of IQ, in kHz<input type="number" bind:value={offsetKhz} placeholder="0" />
  </label>
  <Outcome of={task} />
  <div class="stack" role="status">
    {#if decoded?.kind === 'same'}<p class="text mono">{decoded.lines.join('\n') || 'No SAME header was found.'}</p>
    {:else if decoded}
      <p>{decoded.groups} groups, {decoded.damaged} of them with a lost block.</p>
      {#each decoded.findings as finding, i (i)}
        {#if finding.type === 'station'}<p class="text">
            {[`PI ${finding.pi}`, finding.callSign, finding.ps, finding.ptyName, finding.radioText]
              .filter(Boolean)
              .join(' · ')}
          </p>
        {:else}<p class="text">
            <strong>
              {finding.type === 'gss'
                ? 'ALERT FM page'
                : `Alert ${finding.messageId}${finding.complete ? '' : ', in part'}`} at {finding.seconds} s
            </strong><br />{finding.text}
          </p>{/if}
      {/each}
    {/if}
  </div>
</section>
