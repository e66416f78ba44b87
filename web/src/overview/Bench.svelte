<script lang="ts">
  import type { OutbreakState } from '#http/routes/history.js';
  import { api } from '../lib/api.js';
  import { count } from '../lib/format.js';
  import { Loaded, Task } from '../lib/task.svelte.js';
  import DropBox from '../parts/DropBox.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import Plain from '../parts/Plain.svelte';

  /** `revision` changes when anything about the alerts has. */
  const { revision }: { revision: unknown } = $props();
  const task = new Task();
  const outbreak = new Loaded(() => (void revision, api<OutbreakState>('GET /bench/outbreak')));
  const { playing = false, toCome = 0 } = $derived(outbreak.value ?? ({} as Partial<OutbreakState>));
  let replay = $state(true);
  let choosing = $state(false);
  let results = $state<{ name: string; air: boolean; reason: string }[]>([]);
  const send = (line: string, file?: File) => task.run(async () => (results = await api(line, file)));
  const playOrStop = () =>
    task.run(async () => {
      results = [];
      outbreak.value = await api<OutbreakState>(`${playing ? 'DELETE' : 'POST'} /bench/outbreak`);
    });
</script>

<section class="card">
  <div class="row spread">
    <div>
      <h2>Try it on the bench</h2>
      <p class="hint">
        {playing
          ? `A made-up outbreak is playing${toCome > 0 ? `, with ${count(toCome, 'message')} to come` : ''}.`
          : 'Nothing here reaches a transmitter.'}
      </p>
    </div>
    <div class="row">
      <button class={{ primary: !playing }} onclick={playOrStop}>
        {playing ? 'Stop the outbreak' : 'Play a made-up outbreak'}
      </button>
      <button onclick={() => send('POST /bench/sample')}>Send a sample alert</button>
      <button aria-expanded={choosing} onclick={() => (choosing = !choosing)}>Try a CAP file</button>
    </div>
  </div>
  {#if choosing}
    <DropBox
      label="Drop a CAP file here, or choose one"
      take={(file) => send(`POST /bench/alerts?replay=${replay}`, file)}
    />
    <label class="check">
      <input type="checkbox" bind:checked={replay} />Replay an old alert as if it had just been sent
    </label>
  {/if}
  <Outcome of={task} />
  <div class="stack tight results" role="status">
    {#each results.slice(0, 5) as { name, air, reason }, i (i)}
      <p class={['note', air ? 'green' : 'yellow']}>
        <strong>{name}</strong>
        {air ? 'airs' : 'does not air'}: <Plain text={reason} />
      </p>
    {/each}
    {#if results.length > 5}
      <p class="hint">The other {results.length - 5} are in the <a href="/alerts">history</a>.</p>
    {/if}
  </div>
</section>

<style>
  section {
    padding-block: 0.6rem;
  }
  .results:not(:has(p)) {
    margin-top: -0.8rem;
  }
</style>
