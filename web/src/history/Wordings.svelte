<script lang="ts">
  import type { Wording } from '#http/routes/history.js';
  import { EDITIONS, whereOf } from '../lib/events.js';
  import { clock, count, day } from '../lib/format.js';

  const { wordings }: { wordings: Wording[] } = $props();
  /** Before the air log was kept, a wording is known only by its having been heard. */
  const sentOf = ({ live, transmissions }: Wording) =>
    live === undefined
      ? 'Not counted'
      : `${transmissions > 0 ? count(transmissions, 'time') : 'Started, not finished'}${live ? '' : ', to no transmitter'}`;
</script>

<table>
  <thead><tr><th>Started</th><th>What</th><th>Sent</th><th>Heard</th></tr></thead>
  <tbody>
    {#each wordings as wording, i (i)}
      {@const { edition, places, firstMs, heardMs, simulated } = wording}
      <tr>
        <td class="time">{firstMs ? `${day(firstMs)}, ${clock(firstMs)}` : ''}</td>
        <td>{EDITIONS[edition]}{places.length > 0 ? ` for ${whereOf(places, 1)}` : ''}</td>
        <td>{sentOf(wording)}</td>
        <td>{heardMs ? `${clock(heardMs)}, ${simulated ? 'on the bench' : 'off air'}` : 'Not verified'}</td>
      </tr>
    {/each}
  </tbody>
</table>
