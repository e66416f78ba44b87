/** A tuner's IQ in, the station's multiplex out, where 1 is 100% modulation. */
import { Downconverter } from '../../dsp/downconverter.js';
import { lowPass, shaped, sinc } from '../../dsp/filter-design.js';
import { Fir } from '../../dsp/fir.js';
import { IQ_ENCODINGS, IqDecoder, type IqEncoding } from '../../dsp/iq.js';
import { angleSteps } from '../../dsp/kernels.js';
import { SampleQueue } from '../../dsp/sample-queue.js';
import { noiseLagsOf } from '../multipath/channel.js';
import { MAX_CARRIER_FLUTTER } from '../multipath/envelope.js';
import { MultipathEqualizer, type Stretch } from '../multipath/equalizer.js';

export const FULL_DEVIATION_HZ = 75_000;
export const MAX_IQ_RATE_HZ = 10_000_000;

export interface IqFormat {
  rateHz: number;
  /** Where the station lies in the tuner's band. */
  offsetHz: number;
  /** Without it, an RTL-SDR's bytes. */
  encoding?: IqEncoding;
  /** The sample at which the tuner's converter is full. Without it, 1. */
  clipsAt?: number;
}

export interface FmMode {
  /** The channel is taken at this rate or up to twice it. */
  minRateHz: number;
  /** Half the channel's width. */
  passHz: number;
  deviationHz: number;
  /** The output is flat up to here. */
  flatHz: number;
  /** Undo multipath. A narrow channel fades as a whole, so there is nothing to undo. */
  equalize: boolean;
}

export const BROADCAST_FM: FmMode = {
  minRateHz: 256_000,
  passHz: 105_000,
  deviationHz: FULL_DEVIATION_HZ,
  flatHz: 72_000,
  equalize: true,
};
export const WEATHER_RADIO_FM: FmMode = {
  minRateHz: 24_000,
  passHz: 8000,
  deviationHz: 5000,
  flatHz: 4000,
  equalize: false,
};

/** One value in this many is enough to count clipping. It is odd, so as to meet both I and Q. */
const CLIPPING_STRIDE = 49;

export interface RadioLevels {
  power: number;
  /** The variance of the power over its squared mean, after equalizing: near 0 for FM, and 1 for noise or for nothing. */
  flutter: number;
  clipped: number;
  /** How deeply echoes modulate the envelope, before equalizing and with noise discounted. 0 is a clean signal. */
  multipathPercent: number;
  /** The multipath equalizer is in the signal's path. */
  equalizing: boolean;
}

export function hasCarrier({ flutter }: RadioLevels): boolean {
  return flutter < MAX_CARRIER_FLUTTER;
}

function emptySums() {
  return { stretches: 0, power: 0, squares: 0, flutter: 0, ripple: 0, doubt: 0, values: 0, clipped: 0 };
}

export class FmDemodulator {
  readonly rateHz: number;
  readonly #decoder: IqDecoder;
  readonly #converter: Downconverter;
  readonly #equalizer: MultipathEqualizer;
  readonly #flattener: Fir;
  readonly #steps = new SampleQueue();
  readonly #clipsAt: number;
  /** An idle converter gives a steady value of less than one step, which is no carrier. */
  readonly #leastPower: number;
  #sums = emptySums();

  constructor({ rateHz: iqRateHz, offsetHz, encoding = IQ_ENCODINGS.cu8, clipsAt = 1 }: IqFormat, mode = BROADCAST_FM) {
    this.#decoder = new IqDecoder(encoding);
    this.#clipsAt = 0.999 * clipsAt;
    this.#leastPower = 4 ** -encoding.bits;
    const decimation = Math.max(1, Math.floor(iqRateHz / mode.minRateHz));
    this.rateHz = iqRateHz / decimation;
    const stopHz = Math.min(this.rateHz - mode.passHz, 2 * mode.passHz);
    // At a low rate, the tuner's own filter is already as narrow as the channel.
    const taps =
      stopHz < mode.passHz * 1.3 ? Float32Array.of(1, 0, 0, 0) : lowPass(mode.passHz / iqRateHz, stopHz / iqRateHz, 55);
    this.#converter = new Downconverter({ frequency: offsetHz / iqRateHz, taps, decimation, interleaved: true });
    const channel = {
      rateHz: this.rateHz,
      turnRadians: this.#converter.turnRadians,
      noiseLags: noiseLagsOf(taps, decimation),
    };
    this.#equalizer = new MultipathEqualizer(channel, mode.equalize, (stretch) => this.#demodulate(stretch));

    // A step in phase is the frequency's average over a sample, which would read 57 kHz up to 14% low.
    const scale = this.rateHz / (2 * Math.PI * mode.deviationHz);
    const rollOff = (hz: number) =>
      Math.cos((Math.PI / 2) * Math.min(1, Math.max(0, (hz - mode.flatHz) / (0.4 * mode.flatHz)))) ** 2;
    this.#flattener = new Fir(shaped((frequency) => (scale * rollOff(frequency * this.rateHz)) / sinc(frequency), 23));
  }

  /** About 10 ms is held back. Valid until the next call. */
  process(bytes: Uint8Array): Float32Array {
    const iq = this.#decoder.decode(bytes);
    const sums = this.#sums;
    for (let i = 0; i < iq.length; i += CLIPPING_STRIDE) if (Math.abs(iq[i]!) > this.#clipsAt) sums.clipped++;
    sums.values += Math.ceil(iq.length / CLIPPING_STRIDE);
    this.#steps.reuse(0);
    this.#equalizer.push(this.#converter.select(iq));
    return this.#flattener.process(this.#steps.samples);
  }

  /** What was held back, at the end of a recording. */
  flush(): Float32Array {
    this.#steps.reuse(0);
    this.#equalizer.flush();
    return this.#flattener.process(this.#steps.samples);
  }

  /** Since the last call. */
  takeLevels(): RadioLevels {
    const { stretches, power, squares, flutter, ripple, doubt, values, clipped } = this.#sums;
    this.#sums = emptySums();
    const audible = power > this.#leastPower * stretches;
    const sureRipple = audible ? Math.max(0, ripple - doubt / Math.sqrt(stretches)) / squares : 0;
    return {
      power: power / (stretches || 1),
      flutter: audible ? ((squares + flutter) * stretches) / power ** 2 - 1 : 1,
      clipped: clipped / (values || 1),
      // A sine that modulates the amplitude by m gives the power a variance of 2m².
      multipathPercent: Math.min(100, 100 * Math.sqrt(sureRipple / 2)),
      equalizing: this.#equalizer.engaged,
    };
  }

  #demodulate({ re, im, envelope, flutter }: Stretch): void {
    angleSteps(re, im, -this.#converter.turnRadians, this.#steps.extend(re.length - 1));
    const sums = this.#sums;
    const square = envelope.power ** 2;
    sums.stretches++;
    sums.power += envelope.power;
    sums.squares += square;
    sums.flutter += square * flutter;
    sums.ripple += square * envelope.ripple;
    sums.doubt += square * envelope.doubt;
  }
}
