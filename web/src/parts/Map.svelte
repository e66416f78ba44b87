<script lang="ts">
  import type { MapData, MapShape } from '#http/backend.js';

  import type { MapWarning } from '#http/routes/history.js';

  /** `tone` is a class that colors it, and `number` ties it to a list. A `marked` one stands out. */
  type Drawn = MapWarning & { tone: string; number: number; marked: boolean };

  /** With `toggle`, counties can be picked by pointer. The list beside the map does the same by keyboard. */
  const { map, toggle, warnings }: { map: MapData; toggle?: (code: string) => void; warnings?: Drawn[] } = $props();
  const [WIDTH, HEIGHT] = $derived(warnings ? [460, 380] : [640, 420]);
  const MARKER = 11;
  const shapeOf = ({ area, counties }: MapWarning) => [
    ...area,
    ...map.counties.flatMap(({ code, shape }) => (counties.includes(code) ? shape : [])),
  ];

  const project = $derived.by(() => {
    const focus = map.counties.filter(({ code }) => toggle || map.covered.includes(code) || map.alerted.includes(code));
    const own = [...focus.flatMap(({ shape }) => shape), ...map.contour, ...map.area];
    const warned = (map as { warnings?: MapWarning[] }).warnings?.flatMap(shapeOf) ?? [];
    const points = (own.length > 0 ? own : warned).flat();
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
      (toggle ? 1.05 : warnings ? 0.92 : 0.85) *
      Math.min(WIDTH / ((eastmost - west) * squeeze || 0.1), HEIGHT / (north - south || 0.1));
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

  /** Each number goes in the middle of the part of its warning that is in view, and steps aside for those before it. */
  const markers = $derived.by(() => {
    const placed: { warning: Drawn; x: number; y: number }[] = [];
    for (const warning of warnings ?? []) {
      const [ring] = shapeOf(warning).toSorted((a, b) => b.length - a.length);
      if (!ring || warning.number === 0) continue;
      const middle = (axis: 0 | 1, size: number) => {
        const values = ring.map((point) => Math.max(MARKER, Math.min(size - MARKER, project(point)[axis])));
        return (Math.min(...values) + Math.max(...values)) / 2;
      };
      const [x, y] = [middle(0, WIDTH), middle(1, HEIGHT)];
      const spots = Array.from({ length: 30 }, (_, i) => ({
        x: x + 14 * Math.sqrt(i) * Math.cos(2.4 * i),
        y: y + 14 * Math.sqrt(i) * Math.sin(2.4 * i),
      }));
      const free = spots.find((spot) =>
        placed.every((other) => Math.hypot(other.x - spot.x, other.y - spot.y) > 2 * MARKER),
      );
      placed.push({ warning, ...(free ?? { x, y }) });
    }
    return placed;
  });
  const isClear = (at: { x: number; y: number }, name: string) =>
    markers.every(({ x, y }) => Math.abs(x - at.x) > 3.6 * name.length + MARKER || Math.abs(y - at.y + 4) > MARKER + 6);
  const pick = (event: MouseEvent) => {
    const { code } = (event.target as SVGElement).dataset;
    if (code) toggle?.(code);
  };
</script>

<figure class="stack tight">
  <svg
    viewBox="0 0 {WIDTH} {HEIGHT}"
    role="img"
    aria-label="Map of the counties{warnings?.length ? `, with ${warnings.length} in force` : ''}"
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
    {#each warnings?.toReversed() ?? [] as warning (warning.id)}
      <path class={['warning', warning.tone, { marked: warning.marked }]} d={path(shapeOf(warning))}>
        <title>{warning.name}</title>
      </path>
    {/each}
    <path class="area" d={path(map.area)} />
    <path class="contour" d={path(map.contour)} />
    {#each map.counties as { code, name, shape } (code)}
      {@const short = name.split(',')[0]!}
      {@const at = label(shape, short)}
      {@const spot = at && [at, { ...at, y: at.y + 26 }, { ...at, y: at.y - 19 }].find((one) => isClear(one, short))}
      {#if spot && (!warnings || map.covered.length === 0 || map.covered.includes(code))}<text {...spot}>
          {short}
        </text>{/if}
    {/each}
    {#each markers as { warning: { id, tone, number }, x, y } (id)}
      <g class={['marker', tone]} transform="translate({x} {y})"><circle r={MARKER} /><text y="4.5">{number}</text></g>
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
  .warning {
    fill: var(--hazard-line);
    fill-opacity: 0.3;
    fill-rule: nonzero;
    stroke: var(--hazard-line);
    stroke-width: 1.8;
    stroke-linejoin: round;
  }
  .warning:is(.tone-watch, .tone-notice, .tone-slow) {
    fill-opacity: 0.14;
    stroke-width: 1;
  }
  .warning.marked {
    fill-opacity: 0.6;
    stroke-width: 3.5;
  }
  .marker circle {
    fill: var(--hazard);
    stroke: var(--card);
    stroke-width: 1.5;
  }
  .marker text {
    fill: var(--on-hazard);
    font-weight: 700;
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
