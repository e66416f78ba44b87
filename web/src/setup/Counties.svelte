<script lang="ts">
  import type { MapData, MapShape } from '#http/backend.js';
  import { api, query } from '../lib/api.js';
  import { Loaded, settled, Task } from '../lib/task.svelte.js';
  import DropBox from '../parts/DropBox.svelte';
  import Map from '../parts/Map.svelte';
  import Outcome from '../parts/Outcome.svelte';
  import { codesOf } from '../settings/codes.js';
  import type { Draft } from '../settings/draft.svelte.js';

  type Place = { code: string; name: string };
  const { draft }: { draft: Draft } = $props();
  const codes = $derived(codesOf(draft));
  const joined = $derived(codes.join());
  let typed = $state('');
  const search = settled(() => typed, 150);
  const found = new Loaded(() => api<Place[]>(`GET /places${query({ search: search.value })}`));
  const chosen = new Loaded(() => api<Place[]>(`GET /places?codes=${joined}`));
  const map = new Loaded(() => api<MapData>(`GET /places/map?codes=${joined}`));
  const task = new Task();
  const site = $state<{ latitude?: number; longitude?: number; radiusKm?: number }>({});
  let contour = $state.raw<MapShape>([]);

  const toggle = (code: string) =>
    draft.set(
      ['coverage', 'sameCodes'],
      codes.includes(code) ? codes.filter((other) => other !== code) : [...codes, code],
    );

  async function useContour(line: string, body: unknown) {
    const result = await api<{ sameCodes: string[]; contour: MapShape; file?: string }>(line, body);
    if (result.sameCodes.length === 0)
      throw new Error('No county lies under that. Is the longitude negative, as it is in the United States?');
    contour = result.contour;
    draft.set(['coverage', 'sameCodes'], result.sameCodes);
    draft.set(['coverage', 'contour'], result.file ? { file: result.file } : { ...site });
  }
</script>

<div class="columns">
  <div class="stack">
    <label>Find a county<input type="search" bind:value={typed} placeholder="Name, state or SAME code" /></label>
    <ul class="row" aria-label="Counties found">
      {#each found.value?.filter(({ code }) => !codes.includes(code)) ?? [] as { code, name } (code)}<li>
          <button class="small" onclick={() => toggle(code)}>Add {name}</button>
        </li>{/each}
    </ul>
    <ul class="list" aria-label="Counties chosen">
      {#each chosen.value ?? [] as { code, name } (code)}
        <li class="row spread">
          <span>{name} <span class="hint mono">{code}</span></span><button
            class="small"
            onclick={() => toggle(code)}
            aria-label="Remove {name}"
          >
            Remove
          </button>
        </li>
      {:else}<li class="quiet">No county is chosen yet.</li>{/each}
    </ul>
    <details>
      <summary>Or start from the service contour</summary>
      <div class="stack">
        <p class="hint">The counties under it are chosen, and an alert’s polygon must then touch it.</p>
        <DropBox
          label="Drop the FCC’s KML, or GeoJSON"
          take={(file) => task.run(() => useContour('POST /contour/file', file))}
        />
        <form class="stack" onsubmit={task.submit(() => useContour('POST /contour/circle', site))}>
          <div class="site">
            <label>Latitude<input type="number" step="any" required bind:value={site.latitude} /></label>
            <label>Longitude<input type="number" step="any" required bind:value={site.longitude} /></label>
            <label>Radius (km)<input type="number" step="any" required bind:value={site.radiusKm} /></label>
          </div>
          <div class="row"><button>Use this circle</button></div>
        </form>
        <Outcome of={task} />
      </div>
    </details>
  </div>
  {#if map.value?.counties.length}<Map map={{ ...map.value, covered: codes, contour }} {toggle} />
  {:else}<p class="text quiet">Add one county, and its neighbours appear here to pick from.</p>{/if}
</div>

<style>
  .site {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 0.6rem;
  }
</style>
