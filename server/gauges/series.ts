/** One gauge's raw readings into values that can be believed. */
import type { GaugeConfig } from '../config/gauges.js';
import type { Sample } from '../contracts/views/gauges.js';

export type Point = [atMs: number, value: number];

/** A legacy ALERT ID is the same whichever concentrator brings it, so it has source 0. */
export function keyOf({ source = 0, sensor }: { source?: number; sensor: number }): number {
  return source * 8192 + sensor;
}

export class Series {
  #last: { atMs: number; raw: number; value: number } | undefined;
  /** The last reading, if it was a jump. */
  #jump: { raw: number; direction: number } | undefined;

  constructor(private readonly gauge: GaugeConfig) {}

  /** Gives a level, or for rain the depth since the series began. Undefined for what is implausible or out of order. */
  push([atMs, raw]: Sample): Point | undefined {
    const { kind, scale, offset, least = -Infinity, most = Infinity, maxStep } = this.gauge;
    const level = raw * scale + offset;
    const last = this.#last;
    if ((last && atMs <= last.atMs) || (kind === 'level' && (level < least || level > most))) return undefined;

    let change = last ? this.#change(last.raw, raw) : 0;
    const before = this.#jump;
    this.#jump = Math.abs(change) > maxStep ? { raw, direction: Math.sign(change) } : undefined;
    if (this.#jump) {
      const { direction } = this.#jump;
      // A flash flood may leap at every reading, so going on in the same direction bears a jump out too.
      if (before?.direction !== direction || this.#change(before.raw, raw) * direction < -maxStep) return undefined;
      // A count that falls and stays down has been reset, which is no rain.
      if (kind === 'rain' && change < 0) change = 0;
    }
    this.#last = { atMs, raw, value: kind === 'level' ? level : (last?.value ?? 0) + change };
    return [atMs, this.#last.value];
  }

  /** A count takes the shorter way round its rollover. */
  #change(from: number, to: number): number {
    const { kind, scale, rollover } = this.gauge;
    const wraps = kind === 'rain' && Math.max(from, to) < rollover;
    return scale * (to - from - (wraps ? rollover * Math.round((to - from) / rollover) : 0));
  }
}

export function pointsOf(gauge: GaugeConfig, samples: Sample[]): Point[] {
  const series = new Series(gauge);
  return samples.map((sample) => series.push(sample)).filter((point) => point !== undefined);
}

/** The lowest and highest of each stretch, so that a chart of a year loses no peak. */
export function thin(points: Point[], stretches: number): Point[] {
  const size = Math.ceil(points.length / stretches);
  if (size <= 2) return points;
  return Array.from({ length: Math.ceil(points.length / size) }, (_, i) => {
    const stretch = points.slice(i * size, (i + 1) * size);
    const [low, high] = [
      stretch.reduce((a, b) => (b[1] < a[1] ? b : a)),
      stretch.reduce((a, b) => (b[1] > a[1] ? b : a)),
    ];
    return low[0] <= high[0] ? [low, high] : [high, low];
  }).flat();
}
