/** A simulated exciter, air and tuner: a multiplex in, 8-bit IQ with noise out. The bench and the tests use it. */
import { lowPass, shaped, sinc } from '../../dsp/filter-design.js';
import { Fir } from '../../dsp/fir.js';
import { fillGaussian, seededRandom } from '../../dsp/random.js';
import { Interpolator } from '../../dsp/resampler.js';
import { FULL_DEVIATION_HZ } from '../fm/demodulator.js';

const SINE_BITS = 12;
const SINE = Float32Array.from({ length: 2 ** SINE_BITS }, (_, i) =>
  Math.sin((2 * Math.PI * (i + 0.5)) / 2 ** SINE_BITS),
);
/** Noise is read from a table, from a new place for each short run. Making each sample afresh would cost more than the receiver. */
const NOISE_LENGTH = 1 << 16;
const NOISE_RUN = 251;

export interface ChannelConditions {
  /** The carrier's size against the tuner's full scale. */
  amplitude: number;
  /** The noise's standard deviation in each of I and Q, on the same scale. */
  noise: number;
  /** Where the station lies in the tuner's band. */
  offsetHz: number;
}

export class FmChannel {
  readonly #iqRateHz: number;
  readonly #shape: Fir | Interpolator;
  readonly #random = seededRandom(1);
  readonly #noise = fillGaussian(new Float32Array(NOISE_LENGTH + 2 * NOISE_RUN), this.#random);
  /** A whole turn is 2³². */
  #phase = 0;

  /** The IQ comes out at `factor` times the multiplex's rate. */
  constructor(
    rateHz: number,
    factor: number,
    public conditions: ChannelConditions,
    private readonly deviationHz = FULL_DEVIATION_HZ,
  ) {
    this.#iqRateHz = rateHz * factor;
    // The phase is the frequency's integral. A plain running sum would overdo 57 kHz at a low rate.
    this.#shape =
      factor === 1 ? new Fir(shaped(sinc, 11)) : new Interpolator(factor, lowPass(0.33 / factor, 0.66 / factor, 60));
  }

  process(multiplex: Float32Array): Uint8Array {
    const frequency = this.#shape.process(multiplex);
    const { amplitude, noise, offsetHz } = this.conditions;
    const perUnit = (2 ** 32 * this.deviationHz) / this.#iqRateHz;
    const offset = (2 ** 32 * offsetHz) / this.#iqRateHz;
    const iq = new Uint8ClampedArray(frequency.length * 2);
    const [table, carrier, sigma] = [this.#noise, 127.5 * amplitude, 127.5 * noise];
    let phase = this.#phase;
    for (let i = 0; i < frequency.length;) {
      let at = Math.floor(this.#random() * NOISE_LENGTH);
      for (const end = Math.min(frequency.length, i + NOISE_RUN); i < end; i++) {
        phase = (phase + ((frequency[i]! * perUnit + offset) | 0)) | 0;
        iq[2 * i] = 127.5 + carrier * SINE[(phase + 2 ** 30) >>> (32 - SINE_BITS)]! + sigma * table[at++]!;
        iq[2 * i + 1] = 127.5 + carrier * SINE[phase >>> (32 - SINE_BITS)]! + sigma * table[at++]!;
      }
    }
    this.#phase = phase;
    return new Uint8Array(iq.buffer);
  }
}
