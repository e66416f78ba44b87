<script lang="ts">
  interface Props {
    label: string;
    /** An undefined value is a gap in the line. Extremes are drawn as a band behind it. */
    points: [x: number, y: number | undefined, extremes?: [least: number, most: number]][];
    x: [from: number, to: number];
    y: [from: number, to: number];
    xTicks: [at: number, text: string][];
    unit: string;
    /** Horizontal lines, such as a target or a threshold. */
    marks?: [at: number, text: string][];
    height?: number;
  }
  const { label, points, x, y, xTicks, unit, marks = [], height = 150 }: Props = $props();
  let width = $state(600);
  const PAD = { left: 58, right: 14, top: 10, bottom: 22 };
  const px = (value: number) => PAD.left + ((value - x[0]) / (x[1] - x[0] || 1)) * (width - PAD.left - PAD.right);
  const py = (value: number) =>
    PAD.top + (1 - Math.max(0, Math.min(1, (value - y[0]) / (y[1] - y[0] || 1)))) * (height - PAD.top - PAD.bottom);
  const line = $derived(
    points
      .map(([at, value], i) =>
        value === undefined || at < x[0]
          ? ''
          : `${i > 0 && points[i - 1]![1] !== undefined && points[i - 1]![0] >= x[0] ? 'L' : 'M'}${px(at).toFixed(1)},${py(value).toFixed(1)}h0`,
      )
      .join(''),
  );
  /** One outline for each unbroken run: along the highest values, and back along the lowest. */
  const band = $derived.by(() => {
    const runs: [at: string, least: string, most: string][][] = [[]];
    for (const [at, , extremes] of points) {
      if (!extremes || at < x[0]) runs.push([]);
      else runs.at(-1)!.push([px(at).toFixed(1), py(extremes[0]).toFixed(1), py(extremes[1]).toFixed(1)]);
    }
    return runs
      .filter((run) => run.length > 0)
      .map((run) => [...run.map(([at, , most]) => [at, most]), ...run.map(([at, least]) => [at, least]).reverse()])
      .map((corners) => `M${corners.join('L')}Z`)
      .join('');
  });
</script>

<div bind:clientWidth={width}>
  <svg {width} {height} role="img" aria-label={label}>
    {#each [y[0], (y[0] + y[1]) / 2, y[1]] as level, i (i)}
      <path class="grid" d="M{PAD.left},{py(level)}H{width - PAD.right}" />
      <text x={PAD.left - 6} y={py(level) + 4} text-anchor="end">{Number(level.toFixed(2))}{unit}</text>
    {/each}
    {#each xTicks as [at, text], i (i)}
      <path class="grid" d="M{px(at)},{PAD.top}V{height - PAD.bottom}" />
      <text x={px(at)} y={height - 6} text-anchor={at >= x[1] ? 'end' : at <= x[0] ? 'start' : 'middle'}>{text}</text>
    {/each}
    {#if band}<path class="band" d={band} />{/if}
    {#each marks as [at, text], i (i)}
      <path class="mark" d="M{PAD.left},{py(at)}H{width - PAD.right}" />
      <text x={PAD.left + 6} y={py(at) - 5}>{text}</text>
    {/each}
    <path class="line" d={line} />
  </svg>
</div>

<style>
  svg {
    display: block;
    max-width: 100%;
  }
  path {
    fill: none;
  }
  .grid {
    stroke: var(--line);
  }
  .mark {
    stroke: var(--yellow);
    stroke-dasharray: 5 4;
  }
  /* Its outline keeps a single bad second visible in a month. */
  .band {
    fill: color-mix(in srgb, var(--accent) 22%, var(--card));
    stroke: color-mix(in srgb, var(--accent) 68%, var(--card));
    stroke-width: 0.8;
    stroke-linejoin: round;
  }
  .line {
    stroke: var(--accent);
    stroke-width: 1.7;
    stroke-linejoin: round;
    stroke-linecap: round;
  }
  text {
    fill: var(--quiet);
    font-size: 12px;
  }
</style>
