import { lowPass } from './filter-design.js';
import { Fir } from './fir.js';
import { SampleQueue } from './sample-queue.js';

/** Raises a signal's rate by a whole factor, through `taps` at the higher rate. */
export class Interpolator {
  readonly #phases: Fir[];
  readonly #output = new SampleQueue();

  constructor(factor: number, taps = lowPass(0.36 / factor, 0.62 / factor, 70)) {
    const length = Math.ceil(taps.length / factor);
    this.#phases = Array.from(
      { length: factor },
      (_, phase) =>
        new Fir(Float32Array.from({ length }, (_, k) => factor * (taps[(length - 1 - k) * factor + phase] ?? 0))),
    );
  }

  /** Valid until the next call. */
  process(samples: Float32Array): Float32Array {
    const factor = this.#phases.length;
    const output = this.#output.reuse(samples.length * factor);
    this.#phases.forEach((fir, phase) => {
      const filtered = fir.process(samples);
      for (let i = 0; i < filtered.length; i++) output[i * factor + phase] = filtered[i]!;
    });
    return output;
  }
}

/** The value between samples, by a cubic through the four nearest. */
export function interpolate(samples: Float32Array, position: number): number {
  const i = Math.floor(position);
  const t = position - i;
  const a = samples[i - 1] ?? 0;
  const b = samples[i] ?? 0;
  const c = samples[i + 1] ?? 0;
  const d = samples[i + 2] ?? 0;
  return b + t * (c - a / 3 - b / 2 - d / 6 + t * ((a + c) / 2 - b + t * ((d - a) / 6 + (b - c) / 2)));
}

/** Changes the rate of a signal that has already been filtered to well within both rates. */
export class RateConverter {
  readonly #step: number;
  readonly #input = new SampleQueue();
  readonly #output = new SampleQueue();
  #position = 1;

  constructor(fromHz: number, toHz: number) {
    this.#step = fromHz / toHz;
  }

  /** Valid until the next call. */
  process(samples: Float32Array): Float32Array {
    this.#input.push(samples);
    const input = this.#input.samples;
    const output = this.#output.reuse(Math.max(0, Math.ceil((input.length - 2 - this.#position) / this.#step)));
    for (let i = 0; i < output.length; i++) output[i] = interpolate(input, this.#position + i * this.#step);
    this.#position += output.length * this.#step;
    const spent = Math.max(0, Math.min(input.length, Math.floor(this.#position) - 1));
    this.#input.drop(spent);
    this.#position -= spent;
    return output;
  }
}
