/** Audio in, the strength of the mark and space tones over the last bit out, about four times a bit. */
import { Downconverter } from '../../dsp/downconverter.js';
import { compareMagnitudes } from '../../dsp/kernels.js';
import { SampleQueue } from '../../dsp/sample-queue.js';
import { BAUD, MARK_HZ, SPACE_HZ } from '../../protocol/same/burst.js';

const MIN_SAMPLES_PER_BIT = 4;

export class ToneFilters {
  readonly decimation: number;
  readonly samplesPerBit: number;
  readonly mark = new SampleQueue();
  readonly space = new SampleQueue();
  /** From −1 for pure space to 1 for pure mark, whatever the level. */
  readonly balance = new SampleQueue();
  /** The place of the queues' first sample in the whole stream. */
  origin = 0;
  readonly #filters: Downconverter[];

  constructor(rateHz: number) {
    const bitLength = rateHz / BAUD;
    this.decimation = Math.floor(bitLength / MIN_SAMPLES_PER_BIT);
    this.samplesPerBit = bitLength / this.decimation;
    const taps = Float32Array.from(
      { length: Math.ceil(bitLength / 8) * 8 },
      (_, i) => Math.max(0, Math.min(1, bitLength - i)) / bitLength,
    );
    this.#filters = [MARK_HZ, SPACE_HZ].map(
      (hz) => new Downconverter({ frequency: hz / rateHz, taps, decimation: this.decimation }),
    );
  }

  get end(): number {
    return this.origin + this.mark.length;
  }

  push(audio: Float32Array): void {
    const m = this.#filters[0]!.select(audio);
    const s = this.#filters[1]!.select(audio);
    const count = m.re.length;
    compareMagnitudes(m, s, [this.mark.extend(count), this.space.extend(count), this.balance.extend(count)]);
  }

  /** Keeps only the last `count` samples. */
  keep(count: number): void {
    const spent = Math.max(0, this.mark.length - count);
    for (const queue of [this.mark, this.space, this.balance]) queue.drop(spent);
    this.origin += spent;
  }
}
