/** What the multipath stages know of the channel's samples. */

export interface Channel {
  rateHz: number;
  /** How far the channel's center turns from one sample to the next. */
  turnRadians: number;
  /** How white noise correlates with itself behind the channel's filter, one sample on, two, and so on. */
  noiseLags: number[];
}

/** For a filter of which one output in `decimation` is kept. There are always at least two. */
export function noiseLagsOf(taps: Float32Array, decimation: number): number[] {
  const overlap = (lag: number) => taps.reduce((sum, tap, k) => sum + tap * (taps[k + lag * decimation] ?? 0), 0);
  return Array.from(
    { length: Math.max(2, Math.floor(taps.length / decimation)) },
    (_, i) => overlap(i + 1) / overlap(0),
  );
}

/** The noise's spectrum at so many radians a sample. Its mean is 1. */
export function noiseDensity({ noiseLags, turnRadians }: Channel, radians: number): number {
  return noiseLags.reduce((sum, lag, i) => sum + 2 * lag * Math.cos((i + 1) * (radians - turnRadians)), 1);
}
