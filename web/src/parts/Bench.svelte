<script lang="ts">
  import { api } from '../lib/api.js';
  import { Task } from '../lib/task.svelte.js';
  import DropBox from './DropBox.svelte';
  import Outcome from './Outcome.svelte';

  const task = new Task();
  let replay = $state(true);
  let results = $state<{ name: string; air: boolean; reason: string }[]>([]);
  const send = (line: string, file?: File) => task.run(async () => (results = await api(line, file)));
</script>

<section class="card">
  <h2>Try it on the bench</h2>
  <p class="quiet">
    Nothing here reaches a transmitter. The real modulator’s samples come back through a simulated, noisy FM channel.
  </p>
  <div class="row"><button class="primary" onclick={() => send('POST /bench/sample')}>Send a sample alert</button></div>
  <DropBox
    label="Drop a CAP file here, or choose one"
    take={(file) => send(`POST /bench/alerts?replay=${replay}`, file)}
  />
  <label class="check">
    <input type="checkbox" bind:checked={replay} />Replay an old alert as if it had just been sent
  </label>
  <Outcome of={task} />
  <div class="stack tight results" role="status">
    {#each results.slice(0, 5) as { name, air, reason }, i (i)}<p class={['note', air ? 'green' : 'yellow']}>
        <strong>{name}</strong>
        {air ? 'airs' : 'does not air'}: {reason}
      </p>{/each}
    {#if results.length > 5}<p class="hint">
        The other {results.length - 5} are under <a href="/alerts">Alerts</a>.
      </p>{/if}
  </div>
</section>

<style>
  .results:not(:has(p)) {
    margin-top: -0.8rem;
  }
</style>
