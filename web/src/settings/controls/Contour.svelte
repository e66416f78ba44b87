<script lang="ts">
  import type { MapShape } from '#http/backend.js';
  import { api } from '../../lib/api.js';
  import { Task } from '../../lib/task.svelte.js';
  import DropBox from '../../parts/DropBox.svelte';
  import Outcome from '../../parts/Outcome.svelte';
  import type { Draft } from '../model/draft.svelte.js';

  /** Chooses the counties under the service contour, and keeps the contour. */
  const { draft, drawn }: { draft: Draft; drawn: (contour: MapShape) => void } = $props();
  const task = new Task();
  const site = $state<{ latitude?: number; longitude?: number; radiusKm?: number }>({});

  async function use(line: string, body: unknown) {
    const result = await api<{ sameCodes: string[]; contour: MapShape; file?: string }>(line, body);
    if (result.sameCodes.length === 0)
      throw new Error('No county lies under that. Is the longitude negative, as it is in the United States?');
    drawn(result.contour);
    draft.set('coverage.sameCodes', result.sameCodes);
    draft.set('coverage.contour', result.file ? { file: result.file } : { ...site });
  }
</script>

<details>
  <summary>Start from the service contour</summary>
  <div class="stack">
    <p class="hint">The counties under it take the place of those above.</p>
    <DropBox label="Drop the FCC’s KML, or GeoJSON" take={(file) => task.run(() => use('POST /contour/file', file))} />
    <form class="stack" onsubmit={task.submit(() => use('POST /contour/circle', site))}>
      <div class="site">
        <label>Latitude<input type="number" step="any" min="-90" max="90" required bind:value={site.latitude} /></label>
        <label>
          Longitude<input type="number" step="any" min="-180" max="180" required bind:value={site.longitude} />
        </label>
        <label>
          Radius (km)<input type="number" step="any" min="0.1" max="2000" required bind:value={site.radiusKm} />
        </label>
      </div>
      <div class="row"><button>Use this circle</button></div>
    </form>
    <Outcome of={task} />
  </div>
</details>
{#if draft.get('coverage.contour')}
  <p class="note">
    A service contour is in use, so a warning’s polygon must also touch it.
    <button type="button" class="link" onclick={() => draft.set('coverage.contour', undefined)}>Stop using it</button>
  </p>
{/if}

<style>
  .site {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 0.6rem;
  }
</style>
