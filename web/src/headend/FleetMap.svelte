<script lang="ts">
  import type { MapShape } from '#http/backend.js';
  import type { FleetStation } from '#http/headend-routes.js';
  import { api } from '../lib/api.js';
  import { Loaded } from '../lib/task.svelte.js';

  const { stations }: { stations: FleetStation[] } = $props();
  const [WIDTH, HEIGHT] = [640, 400];
  const outlines = new Loaded(() => api<MapShape>('GET /fleet/map'));
  /** Those in trouble are drawn last, on top. */
  const placed = $derived(
    stations
      .flatMap(({ position, ...station }) => (position ? { ...station, position } : []))
      .sort((a, b) => Number(b.light === 'green') - Number(a.light === 'green')),
  );
  /** The Aleutians and Guam lie west of the rest. */
  const west = (longitude: number) => (longitude > 0 ? longitude - 360 : longitude);
  /** As text, so that the outlines are drawn again only when it changes. */
  const bounds = $derived.by(() => {
    const points = placed.length > 0 ? placed.map(({ position }) => position) : (outlines.value?.flat() ?? []);
    const [xs, ys] = [points.map(([x]) => west(x)), points.map(([, y]) => y)];
    return [Math.min(...xs) - 2, Math.max(...xs) + 2, Math.min(...ys) - 2, Math.max(...ys) + 2].join();
  });
  const project = $derived.by(() => {
    const [left = 0, right = 0, south = 0, north = 0] = bounds.split(',').map(Number);
    const squeeze = Math.cos(((south + north) * Math.PI) / 360);
    const scale = Math.min(WIDTH / ((right - left) * squeeze), HEIGHT / (north - south));
    return ([x, y]: [number, number]) =>
      [
        WIDTH / 2 + (west(x) - (left + right) / 2) * squeeze * scale,
        HEIGHT / 2 - (y - (south + north) / 2) * scale,
      ].map((value) => value.toFixed(1));
  });
</script>

<svg
  viewBox="0 0 {WIDTH} {HEIGHT}"
  role="img"
  aria-label="Map of the stations. The list below shows the same stations."
>
  <path d={outlines.value?.map((ring) => `M${ring.map(project).join('L')}Z`).join('')} />
  {#each placed as { name, light, position } (name)}
    {@const [cx, cy] = project(position)}
    <circle {cx} {cy} r={light !== 'green' ? 8 : placed.length > 200 ? 2.5 : 6} fill="var(--{light})">
      <title>{name}</title>
    </circle>
  {/each}
</svg>

<style>
  path {
    fill: var(--well);
    stroke: var(--edge);
    stroke-width: 0.6;
  }
</style>
