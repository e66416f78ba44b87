/** One burst's bits as log-likelihood ratios. Its speed and levels are learned from the known bits at its start. */
import { interpolate } from '../../dsp/resampler.js';
import { burstBits } from '../../protocol/same/burst.js';
import { MAX_HEADER_LENGTH } from '../../protocol/same/header.js';
import type { ToneFilters } from './tone-filters.js';

/** The last ten bytes of the preamble, since transmitters clip the first, and ZCZC. */
const KNOWN = burstBits('ZCZC').slice(-112);
export const KNOWN_BITS = KNOWN.length;
const SPEED_SEARCH = { range: 0.024, step: 0.001 };
const LOOP = { phase: 0.03, speed: 0.0002, offsetBits: 0.25 };
/** However clean a burst, it cannot outvote two others or settle a bit with certainty alone. */
const MAX_LIKELIHOOD = 9;
const MAX_SIGNAL_TO_NOISE = 25;

export class BurstReader {
  /** For the bits after ZCZC. Positive is 1. */
  readonly likelihoods: number[] = [];
  /** For each character, the stronger tone's level against the preamble's. */
  readonly levels: number[] = [];
  readonly #tones: ToneFilters;
  #position: number;
  #bitLength: number;
  readonly #preamble: { mark: number; space: number; noise: number };

  /** `start` is about where the last bit of ZCZC is. */
  constructor(
    tones: ToneFilters,
    readonly start: number,
  ) {
    this.#tones = tones;
    const { position, bitLength } = this.#search();
    [this.#position, this.#bitLength] = [position + bitLength, bitLength];
    this.#preamble = this.#measure(position, bitLength);
  }

  /** Where the bits read so far end. */
  get position(): number {
    return this.#position;
  }

  /** Reads one more character if its samples have come and lie before `limit`. */
  readCharacter(limit: number): boolean {
    if (this.likelihoods.length >= 8 * MAX_HEADER_LENGTH || this.#position + 8 * this.#bitLength + 2 > limit)
      return false;
    const { origin } = this.#tones;
    const [marks, spaces] = [this.#tones.mark.samples, this.#tones.space.samples];
    const { mark, space, noise } = this.#preamble;
    const lean = (at: number) => interpolate(marks, at) / mark - interpolate(spaces, at) / space;
    const evidence = (samples: Float32Array, at: number, level: number) =>
      logBesselI0((2 * level * interpolate(samples, at)) / noise) - level ** 2 / noise;
    let level = 0;
    for (let bit = 0; bit < 8; bit++) {
      const at = this.#position - origin;
      level += Math.max(interpolate(marks, at) / mark, interpolate(spaces, at) / space) / 8;
      const likelihood = evidence(marks, at, mark) - evidence(spaces, at, space);
      this.likelihoods.push(Math.max(-MAX_LIKELIHOOD, Math.min(MAX_LIKELIHOOD, likelihood)));
      const offset = LOOP.offsetBits * this.#bitLength;
      const late = Math.max(-1, Math.min(1, Math.tanh(likelihood / 2) * (lean(at + offset) - lean(at - offset))));
      this.#bitLength *= 1 + LOOP.speed * late;
      this.#position += this.#bitLength * (1 + LOOP.phase * late);
    }
    this.levels.push(level);
    return true;
  }

  #search(): { position: number; bitLength: number } {
    const { origin, samplesPerBit } = this.#tones;
    const balance = this.#tones.balance.samples;
    let best = { position: this.start, bitLength: samplesPerBit, score: -Infinity };
    for (let error = -SPEED_SEARCH.range; error <= SPEED_SEARCH.range; error += SPEED_SEARCH.step) {
      const bitLength = samplesPerBit * (1 + error);
      for (let position = this.start - 2.5; position <= this.start + 2.5; position += 0.25) {
        let score = 0;
        for (let k = 0; k < KNOWN_BITS; k++)
          score += (2 * KNOWN[k]! - 1) * interpolate(balance, position - origin - (KNOWN_BITS - 1 - k) * bitLength);
        if (score > best.score) best = { position, bitLength, score };
      }
    }
    return best;
  }

  /** The two tones are measured apart, because de-emphasis leaves one stronger than the other. */
  #measure(position: number, bitLength: number): { mark: number; space: number; noise: number } {
    const tones = [this.#tones.space.samples, this.#tones.mark.samples];
    const on = [0, 0];
    let off = 0;
    KNOWN.forEach((bit, k) => {
      const at = position - this.#tones.origin - (KNOWN_BITS - 1 - k) * bitLength;
      on[bit]! += interpolate(tones[bit]!, at) ** 2 / KNOWN.filter((other) => other === bit).length;
      off += interpolate(tones[1 - bit]!, at) ** 2 / KNOWN_BITS;
    });
    const [space, mark] = on.map((power) => Math.sqrt(Math.max(power - off, power / 4, 1e-20))) as [number, number];
    return { mark, space, noise: Math.max(off, (mark * space) / MAX_SIGNAL_TO_NOISE) };
  }
}

function logBesselI0(x: number): number {
  return x < 1.5 ? Math.log(1 + x ** 2 / 4 + x ** 4 / 64) : x - 0.5 * Math.log(2 * Math.PI * x) + 1 / (8 * x);
}
