/** Multiplex in, the subcarrier's complex baseband out, filtered to match one biphase symbol. */
import { biphasePulse, PULSE_TRAIN_PEAK } from '../../dsp/biphase-pulse.js';
import { type Complex, Downconverter } from '../../dsp/downconverter.js';
import { kaiser, lowPass } from '../../dsp/filter-design.js';
import { Fir } from '../../dsp/fir.js';
import { BIT_RATE, SUBCARRIER_HZ } from '../../protocol/rds/group.js';

const SIDEBAND_HZ = 2400;
const MIN_SAMPLES_PER_BIT = 8;
/** Long enough to hold the stereo difference signal, 4 kHz away and far stronger, 70 dB down. */
const SPAN_BITS = 6;

/** The lowest rate that holds the upper sideband with room for the filter. */
export const MIN_MULTIPLEX_RATE_HZ = 128_000;
export const MAX_MULTIPLEX_RATE_HZ = 3_200_000;

export class MatchedFilter {
  readonly samplesPerBit: number;
  readonly #decimation: number;
  readonly #delaySamples: number;
  readonly #converter: Downconverter;
  readonly #re: Fir;
  readonly #im: Fir;

  constructor(rateHz: number) {
    this.#decimation = Math.floor(rateHz / BIT_RATE / MIN_SAMPLES_PER_BIT);
    this.samplesPerBit = rateHz / this.#decimation / BIT_RATE;
    const wide = lowPass(SIDEBAND_HZ / rateHz, 1 / this.#decimation - SIDEBAND_HZ / rateHz, 60);
    this.#converter = new Downconverter({
      frequency: SUBCARRIER_HZ / rateHz,
      taps: wide,
      decimation: this.#decimation,
    });

    const half = Math.ceil((SPAN_BITS / 2) * this.samplesPerBit);
    const pulse = Float32Array.from({ length: 2 * half + 1 }, (_, i) => biphasePulse((i - half) / this.samplesPerBit));
    const taps = pulse.map((value, i) => value * kaiser((i - half) / (half + 1), 3));
    // Scaled so that a symbol's size is the subcarrier's peak. The mixer halves it.
    const gain = taps.reduce((sum, tap, i) => sum + tap * pulse[i]!, 0) / PULSE_TRAIN_PEAK / 2;
    const scaled = taps.map((tap) => tap / gain);
    this.#re = new Fir(scaled);
    this.#im = new Fir(scaled);
    this.#delaySamples = (wide.length - 1) / 2 - half * this.#decimation;
  }

  /** Valid until the next call. */
  process(multiplex: Float32Array): Complex {
    const { re, im } = this.#converter.process(multiplex);
    return { re: this.#re.process(re), im: this.#im.process(im) };
  }

  /** The multiplex sample that an output sample is centered on. */
  inputPosition(outputPosition: number): number {
    return outputPosition * this.#decimation + this.#delaySamples;
  }
}
