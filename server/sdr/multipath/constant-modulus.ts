/** Blocks of the channel in, the same out with echoes undone: a filter that learns to keep the envelope constant. */
import type { Complex } from '../../dsp/downconverter.js';
import { equalize } from '../../dsp/kernels.js';
import { type Channel, noiseDensity } from './channel.js';

/**
 * In samples, at about 285 kHz. Undoing an echo takes a train of ever weaker ones, so the taps reach 360 µs after the main
 * one. Those before it are for a weaker path that comes first, and for delays that fall between samples.
 */
const LENGTH = { block: 512, taps: 128, beforeMain: 24 };
/** Above this rate, the lengths are doubled. */
const FAST_HZ = 400_000;
/** A step is this multiple of the best for its block, since only half of a change is radial, and no longer than `most`. */
const STEP = { ofBest: 1.3, most: 2 };
/** What a block adds to the running spectrum, and the least by which the gradient is divided. */
const SPECTRUM = { newShare: 0.15, floor: 0.03 };

export class ConstantModulusFilter {
  /** A block's length, how far each starts after the last, and the place in it of the first output. */
  readonly size: number;
  readonly stride: number;
  readonly first: number;
  readonly #tapCount: number;
  readonly #main: number;
  readonly #arrays: Parameters<typeof equalize>[0];
  readonly #output: Complex;

  constructor(channel: Channel) {
    const scale = channel.rateHz > FAST_HZ ? 2 : 1;
    const size = (this.size = LENGTH.block * scale);
    const tapCount = (this.#tapCount = LENGTH.taps * scale);
    const main = (this.#main = LENGTH.beforeMain * scale);
    this.stride = size - tapCount;
    this.first = tapCount - 1 - main;
    const complex = () => new Float32Array(2 * size);
    const output = complex();
    this.#output = { re: output.subarray(tapCount - 1, size), im: output.subarray(size + tapCount - 1) };
    const bins = Array.from({ length: size }, (_, place) => (2 * Math.PI * binAt(place, size)) / size);
    this.#arrays = {
      input: complex(),
      taps: complex(),
      plain: Float32Array.from([...bins.map((at) => Math.cos(at * main)), ...bins.map((at) => -Math.sin(at * main))]),
      noiseShape: Float32Array.from(bins, (at) => noiseDensity(channel, at)),
      step: complex(),
      output,
      spectrum: new Float32Array(size),
      twiddles: twiddles(size),
      window: Float32Array.from({ length: size }, (_, k) => {
        const far = k < main ? (main - k) / (main + 1) : (k - main) / (tapCount - main);
        return far < 1 ? Math.sqrt(Math.cos((Math.PI / 2) * far)) : 0;
      }),
    };
    this.reset();
  }

  /** Back to a filter that changes nothing. */
  reset(): void {
    this.#arrays.taps.fill(0)[this.#main] = 1;
    this.#arrays.spectrum.fill(1);
  }

  /** Gives `stride` + 1 outputs, valid until the next call. `pace`, from 0 to 1, is how fast it learns from them. */
  process({ re, im }: Complex, pace: number): Complex {
    const { input, taps, step } = this.#arrays;
    const { size } = this;
    const tapCount = this.#tapCount;
    input.set(re);
    input.set(im, size);
    const length = pace * Math.min(STEP.most, STEP.ofBest * equalize(this.#arrays, { tapCount, ...SPECTRUM }));

    let energy = 0;
    for (let k = 0; k < tapCount; k++) {
      const x = (taps[k]! += length * step[k]!);
      const y = (taps[size + k]! += length * step[size + k]!);
      energy += x * x + y * y;
    }
    const gain = 1 / Math.sqrt(energy);
    for (let k = 0; k < tapCount; k++) {
      taps[k]! *= gain;
      taps[size + k]! *= gain;
    }
    if (!(gain > 0 && gain < Infinity)) this.reset();
    return this.#output;
  }
}

/** The bin at a place in a spectrum, which the kernels keep in bit-reversed order. */
function binAt(place: number, size: number): number {
  let bin = 0;
  for (let bit = 1; bit < size; bit *= 2) bin = 2 * bin + (place & bit ? 1 : 0);
  return bin;
}

/** As `dsp/assembly/fourier.ts` wants them. */
function twiddles(size: number): Float32Array {
  const table = new Float32Array(2 * size);
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      table[half + k] = Math.cos((Math.PI * k) / half);
      table[size + half + k] = -Math.sin((Math.PI * k) / half);
    }
  }
  return table;
}
