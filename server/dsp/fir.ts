import { filter } from './kernels.js';
import { SampleQueue } from './sample-queue.js';

/** A streaming filter. `taps[0]` meets the oldest sample. */
export class Fir {
  readonly #taps: Float32Array;
  readonly #input = new SampleQueue();
  readonly #output = new SampleQueue();

  constructor(taps: Float32Array) {
    this.#taps = taps;
    this.#input.extend(taps.length - 1);
  }

  /** One output for each input, valid until the next call. */
  process(samples: Float32Array): Float32Array {
    this.#input.push(samples);
    const output = this.#output.reuse(samples.length);
    filter(this.#input.samples, this.#taps, output);
    this.#input.drop(samples.length);
    return output;
  }
}
