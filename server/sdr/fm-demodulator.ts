/** An RTL-SDR's 8-bit IQ in, the station's multiplex out, where 1 is 100% modulation. */
import { Downconverter } from '../dsp/downconverter.js';
import { lowPass, shaped, sinc } from '../dsp/filter-design.js';
import { Fir } from '../dsp/fir.js';
import { angleSteps, fromUnsigned8 } from '../dsp/kernels.js';
import { SampleQueue } from '../dsp/sample-queue.js';

export const FULL_DEVIATION_HZ = 75_000;

export interface FmMode {
  /** The channel is taken at this rate or up to twice it. */
  minRateHz: number;
  /** Half the channel's width. */
  passHz: number;
  deviationHz: number;
  /** The output is flat up to here. */
  flatHz: number;
}

export const BROADCAST_FM: FmMode = {
  minRateHz: 256_000,
  passHz: 105_000,
  deviationHz: FULL_DEVIATION_HZ,
  flatHz: 72_000,
};
export const WEATHER_RADIO_FM: FmMode = { minRateHz: 24_000, passHz: 8000, deviationHz: 5000, flatHz: 4000 };

/** One sample in this many is enough for the level statistics. */
const STATISTICS_STRIDE = 7;
const MAX_FLUTTER = 0.6;
const MIN_POWER = 10 ** (-48 / 10);

export interface RadioLevels {
  power: number;
  /** The variance of the power over its squared mean: near 0 for FM, and 1 for noise. */
  flutter: number;
  clipped: number;
}

export function hasCarrier({ flutter, power }: RadioLevels): boolean {
  return flutter < MAX_FLUTTER && power > MIN_POWER;
}

export class FmDemodulator {
  readonly rateHz: number;
  readonly #converter: Downconverter;
  readonly #equaliser: Fir;
  readonly #iq = new SampleQueue();
  readonly #re = new SampleQueue();
  readonly #im = new SampleQueue();
  readonly #steps = new SampleQueue();
  #sums = { count: 0, power: 0, squares: 0, bytes: 0, clipped: 0 };

  /** `offsetHz` is where the station lies in the tuner's band. */
  constructor(iqRateHz: number, offsetHz = 0, mode = BROADCAST_FM) {
    const decimation = Math.max(1, Math.floor(iqRateHz / mode.minRateHz));
    this.rateHz = iqRateHz / decimation;
    const stopHz = Math.min(this.rateHz - mode.passHz, 2 * mode.passHz);
    // At a low rate, the tuner's own filter is already as narrow as the channel.
    const taps =
      stopHz < mode.passHz * 1.3 ? Float32Array.of(1, 0, 0, 0) : lowPass(mode.passHz / iqRateHz, stopHz / iqRateHz, 55);
    this.#converter = new Downconverter({ frequency: offsetHz / iqRateHz, taps, decimation, interleaved: true });

    // A step in phase is the frequency's average over a sample, which would read 57 kHz up to 14% low.
    const scale = this.rateHz / (2 * Math.PI * mode.deviationHz);
    const rollOff = (hz: number) =>
      Math.cos((Math.PI / 2) * Math.min(1, Math.max(0, (hz - mode.flatHz) / (0.4 * mode.flatHz)))) ** 2;
    this.#equaliser = new Fir(shaped((frequency) => (scale * rollOff(frequency * this.rateHz)) / sinc(frequency), 23));
  }

  /** Valid until the next call. */
  process(bytes: Uint8Array): Float32Array {
    const iq = this.#iq.reuse(bytes.length);
    fromUnsigned8(bytes, iq);
    const channel = this.#converter.select(iq);
    this.#count(bytes, channel.re, channel.im);
    this.#re.push(channel.re);
    this.#im.push(channel.im);
    const steps = this.#steps.reuse(Math.max(0, this.#re.length - 1));
    angleSteps(this.#re.samples, this.#im.samples, -this.#converter.turnRadians, steps);
    this.#re.drop(steps.length);
    this.#im.drop(steps.length);
    return this.#equaliser.process(steps);
  }

  /** Since the last call. */
  takeLevels(): RadioLevels {
    const { count, power, squares, bytes, clipped } = this.#sums;
    this.#sums = { count: 0, power: 0, squares: 0, bytes: 0, clipped: 0 };
    return {
      power: power / (count || 1),
      flutter: power > 0 ? (squares * count) / power ** 2 - 1 : 1,
      clipped: clipped / (bytes || 1),
    };
  }

  #count(bytes: Uint8Array, re: Float32Array, im: Float32Array): void {
    let [power, squares, clipped] = [0, 0, 0];
    for (let i = 0; i < re.length; i += STATISTICS_STRIDE) {
      const value = re[i]! * re[i]! + im[i]! * im[i]!;
      power += value;
      squares += value * value;
    }
    const byteStride = STATISTICS_STRIDE ** 2;
    for (let i = 0; i < bytes.length; i += byteStride) if (bytes[i] === 0 || bytes[i] === 255) clipped++;
    const sums = this.#sums;
    sums.count += Math.ceil(re.length / STATISTICS_STRIDE);
    sums.bytes += Math.ceil(bytes.length / byteStride);
    sums.power += power;
    sums.squares += squares;
    sums.clipped += clipped;
  }
}
