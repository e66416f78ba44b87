import { kaiser } from './filter-design.js';

/** The pulse is cut to this many bits. With its window, that keeps the sidebands 90 dB down from 3 kHz out. */
export const PULSE_SPAN_BITS = 8;

/** The response of the standard's shaping filter, cos(πf·td/4) up to 2/td (EN 50067, 1.7), to one impulse. */
function shapedImpulse(bits: number): number {
  const denominator = 1 - 64 * bits ** 2;
  return Math.abs(denominator) < 1e-9 ? Math.PI / 4 : Math.cos(4 * Math.PI * bits) / denominator;
}

/** One RDS symbol at a time in bits from its middle: two opposite impulses half a bit apart, shaped. */
export function biphasePulse(bits: number): number {
  return (shapedImpulse(bits + 0.25) - shapedImpulse(bits - 0.25)) * kaiser((2 * bits) / PULSE_SPAN_BITS, 4);
}

/** The highest that any run of symbols reaches. Levels and injection are given as this peak. */
export const PULSE_TRAIN_PEAK = Math.max(
  ...Array.from({ length: 128 }, (_, step) => {
    let sum = 0;
    for (let bit = -PULSE_SPAN_BITS / 2; bit < PULSE_SPAN_BITS / 2; bit++)
      sum += Math.abs(biphasePulse(bit + step / 128));
    return sum;
  }),
);
