import { filterPair } from './kernels.js';
import { SampleQueue } from './sample-queue.js';

export interface Complex {
  re: Float32Array;
  im: Float32Array;
}

export interface DownconverterOptions {
  /** The band's center, in cycles per input sample. */
  frequency: number;
  /** The low-pass filter whose shape the band gets. */
  taps: Float32Array;
  decimation: number;
  /** The input is I and Q in turn, not a real signal. */
  interleaved?: boolean;
}

/**
 * Picks one band out of a signal, at a lower rate. The mixer is folded into the filter's taps, so that nothing runs at
 * the input's rate but the filter itself.
 */
export class Downconverter {
  /** How far the band's center turns from one output to the next, until `process` turns it back. */
  readonly turnRadians: number;
  readonly #taps: Float32Array[];
  readonly #stride: number;
  readonly #input = new SampleQueue();
  readonly #outputs = [new SampleQueue(), new SampleQueue()];
  #phase = 0;

  constructor({ frequency, taps, decimation, interleaved = false }: DownconverterOptions) {
    const re = Array.from(taps, (tap, k) => tap * Math.cos(2 * Math.PI * frequency * k));
    const im = Array.from(taps, (tap, k) => -tap * Math.sin(2 * Math.PI * frequency * k));
    const rows = interleaved ? [re.flatMap((x, k) => [x, -im[k]!]), re.flatMap((x, k) => [im[k]!, x])] : [re, im];
    this.#taps = rows.map((row) => Float32Array.from(row));
    this.#stride = decimation * (interleaved ? 2 : 1);
    this.turnRadians = (2 * Math.PI * frequency * decimation) % (2 * Math.PI);
  }

  /** The band, still turning by `turnRadians` a sample. Valid until the next call. */
  select(samples: Float32Array): Complex {
    this.#input.push(samples);
    const count = Math.max(0, Math.floor((this.#input.length - this.#taps[0]!.length) / this.#stride) + 1);
    const [re, im] = this.#outputs.map((output) => output.reuse(count)) as [Float32Array, Float32Array];
    filterPair(this.#input.samples, this.#taps, this.#stride, [re, im]);
    this.#input.drop(count * this.#stride);
    return { re, im };
  }

  /** The band at 0 Hz, with its phase measured against a cosine that peaks at the first input sample. */
  process(samples: Float32Array): Complex {
    const { re, im } = this.select(samples);
    const stepRe = Math.cos(this.turnRadians);
    const stepIm = -Math.sin(this.turnRadians);
    let turnRe = Math.cos(this.#phase);
    let turnIm = -Math.sin(this.#phase);
    for (let i = 0; i < re.length; i++) {
      const x = re[i]!;
      const y = im[i]!;
      re[i] = x * turnRe - y * turnIm;
      im[i] = x * turnIm + y * turnRe;
      const next = turnRe * stepRe - turnIm * stepIm;
      turnIm = turnRe * stepIm + turnIm * stepRe;
      turnRe = next;
    }
    this.#phase = (this.#phase + re.length * this.turnRadians) % (2 * Math.PI);
    return { re, im };
  }
}
