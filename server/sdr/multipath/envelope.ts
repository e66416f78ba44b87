/**
 * A stretch of the channel in; out, how much its envelope varies, and how much of that is not noise.
 *
 * FM leaves the transmitter with a constant envelope. An echo makes it follow the program, smoothly from one sample to
 * the next, while noise makes it jump. So the jumps give the noise's power, and what noise does not explain is multipath.
 */
import type { Complex } from '../../dsp/downconverter.js';
import { moments } from '../../dsp/kernels.js';
import type { Channel } from './channel.js';

export interface Envelope {
  power: number;
  /** The variance of the power over its squared mean. */
  flutter: number;
  /** The part of `flutter` that noise does not explain. Chance can make it a little negative. */
  ripple: number;
  /** How much of `ripple` could be chance. */
  doubt: number;
  /** The carrier's mean distance from the channel's center, and roughly its RMS deviation. */
  offsetHz: number;
  deviationHz: number;
}

/** With more flutter than this, it is noise and no carrier. */
export const MAX_CARRIER_FLUTTER = 0.6;

/** What the covariances at lags of 0, 1 and 2 each add to the variance of a second difference. */
const BEND = { own: 6, lags: [-8, 2] };

/** Chance seldom passes off more than this many times the noise's flutter, over the root of the samples, as ripple. */
const CHANCE = 8;
const NOTHING: Envelope = { power: 0, flutter: 1, ripple: 0, doubt: 0, offsetHz: 0, deviationHz: 0 };

export function measureEnvelope({ re, im }: Complex, { rateHz, turnRadians, noiseLags }: Channel): Envelope {
  const { power, squaredPower, bend, lags } = moments(re, im);
  if (!(squaredPower > 0 && Number.isFinite(bend + squaredPower))) return NOTHING;
  const centered = lags.map(({ re: x, im: y }, i) => {
    const [cos, sin] = [Math.cos((i + 1) * turnRadians), Math.sin((i + 1) * turnRadians)];
    return { re: (x * cos + y * sin) / power, im: (y * cos - x * sin) / power };
  });
  // With noise as the share n of the power, bend / power² = 2·a·n − b·n².
  let [a, b] = [BEND.own, BEND.own];
  noiseLags.slice(0, 2).forEach((correlation, i) => {
    a += BEND.lags[i]! * correlation * centered[i]!.re;
    b += BEND.lags[i]! * correlation ** 2;
  });
  const noise = Math.min(1, (a - Math.sqrt(Math.max(0, a * a - (b * bend) / power ** 2))) / b);
  const flutter = squaredPower / power ** 2 - 1;

  const next = { re: centered[0]!.re - noise * noiseLags[0]!, im: centered[0]!.im };
  const steadiness = Math.min(1, Math.hypot(next.re, next.im) / (1 - noise + 1e-9));
  const hzPerRadian = rateHz / (2 * Math.PI);
  return {
    power,
    flutter,
    ripple: flutter - noise * (2 - noise),
    doubt: (CHANCE * noise * (2 - noise)) / Math.sqrt(re.length),
    offsetHz: hzPerRadian * Math.atan2(next.im, next.re),
    deviationHz: hzPerRadian * Math.sqrt(2 * (1 - steadiness)),
  };
}
