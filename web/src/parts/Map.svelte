<script lang="ts">
  import type { MapData, MapShape } from '#http/backend.js';

  /** With `toggle`, counties can be picked by pointer. The list beside the map does the same by keyboard. */
  const { map, toggle }: { map: MapData; toggle?: (code: string) => void } = $props();
  const [WIDTH, HEIGHT] = [640, 420];

  const project = $derived.by(() => {
    const focus = map.counties.filter(({ code }) => toggle || map.covered.includes(code) || map.alerted.includes(code));
    const points = [...focus.flatMap(({ shape }) => shape), ...map.contour, ...map.area].flat();
    const origin = points[0]?.[0] ?? 0;
    const east = (longitude: number) => ((longitude - origin + 540) % 360) - 180;
    const range = (values: number[]) =>
      values.reduce<[number, number]>(
        ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
        [Infinity, -Infinity],
      );
    const [west, eastmost] = range(points.map(([longitude]) => east(longitude)));
    const [south, north] = range(points.map(([, latitude]) => latitude));
    const squeeze = Math.cos(((south + north) * Math.PI) / 360);
    const scale =
      (toggle ? 1.05 : 0.85) * Math.min(WIDTH / ((eastmost - west) * squeeze || 0.1), HEIGHT / (north - south || 0.1));
    return ([longitude, latitude]: [number, number]) =>
      [
        WIDTH / 2 + (east(longitude) - (west + eastmost) / 2) * squeeze * scale,
        HEIGHT / 2 - (latitude - (south + north) / 2) * scale,
      ] as const;
  });
  const path = (shape: MapShape) =>
    shape.map((ring) => `M${ring.map((point) => project(point).map((value) => value.toFixed(1))).join('L')}Z`).join('');

  /** In the middle of the county's largest piece, if the name fits there. */
  function label(shape: MapShape, name: string) {
    const points = shape.reduce((a, b) => (b.length > a.length ? b : a)).map(project);
    const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
    const middle = (values: number[]) => (Math.min(...values) + Math.max(...values)) / 2;
    const inView = middle(xs) > 35 && middle(xs) < WIDTH - 35 && middle(ys) > 12 && middle(ys) < HEIGHT - 6;
    return inView && Math.max(...xs) - Math.min(...xs) > 6.5 * name.length
      ? { x: middle(xs), y: middle(ys) }
      : undefined;
  }
  const pick = (event: MouseEvent) => {
    const { code } = (event.target as SVGElement).dataset;
    if (code) toggle?.(code);
  };
</script>

<figure class="stack tight">
  <svg
    viewBox="0 0 {WIDTH} {HEIGHT}"
    role="img"
    aria-label="Map of the counties"
    class={{ picking: toggle }}
    {@attach (svg: SVGElement) => svg.addEventListener('click', pick)}
  >
    {#each map.counties as { code, name, shape } (code)}
      <path
        d={path(shape)}
        data-code={code}
        class={[
          'county',
          { covered: map.covered.includes(code), alerted: map.alerted.includes(code) && map.area.length === 0 },
        ]}
      >
        <title>{name}</title>
      </path>
    {/each}
    <path class="area" d={path(map.area)} />
    <path class="contour" d={path(map.contour)} />
    {#each map.counties as { code, name, shape } (code)}
      {@const short = name.split(',')[0]!}
      {@const at = label(shape, short)}
      {#if at}<text {...at}>{short}</text>{/if}
    {/each}
  </svg>
  <figcaption class="row hint">
    {#if map.covered.length > 0}<span><i class="covered"></i> Station’s counties</span>{/if}
    {#if map.contour.length > 0}<span><i class="contour"></i> Service contour</span>{/if}
    {#if map.area.length + map.alerted.length > 0}<span><i class="area"></i> Alert</span>{/if}
    <span>Boundaries: US Census Bureau</span>
  </figcaption>
</figure>

<style>
  svg {
    width: 100%;
    border-radius: 8px;
    background: var(--well);
    fill-rule: evenodd;
  }
  .county {
    fill: var(--card);
    stroke: var(--edge);
    stroke-width: 0.6;
  }
  .picking .county {
    cursor: pointer;
  }
  .picking .county:hover {
    stroke: var(--accent);
    stroke-width: 2.5;
  }
  .covered {
    --tint: color-mix(in srgb, var(--accent) 28%, var(--card));
    fill: var(--tint);
    background: var(--tint);
  }
  .alerted {
    fill: color-mix(in srgb, var(--red) 25%, var(--tint, var(--card)));
    stroke: var(--red);
    stroke-width: 1.5;
  }
  .area {
    --tint: color-mix(in srgb, var(--red) 25%, transparent);
    fill: var(--tint);
    background: var(--tint);
    stroke: var(--red);
    stroke-width: 2;
    border: 2px solid var(--red);
  }
  .contour {
    fill: none;
    stroke: var(--accent);
    stroke-width: 2;
    stroke-dasharray: 6 4;
    border: 2px dashed var(--accent);
  }
  .area,
  .contour,
  text {
    pointer-events: none;
  }
  text {
    fill: var(--ink);
    font-size: 13px;
    text-anchor: middle;
  }
  i {
    display: inline-block;
    width: 0.9rem;
    height: 0.9rem;
    vertical-align: -0.1rem;
    border-radius: 2px;
  }
</style>
