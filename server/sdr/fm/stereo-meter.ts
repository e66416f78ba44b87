/** A multiplex and its pilot in, the power of the left and right program out, with the noise taken off. */
import { Downconverter } from '../../dsp/downconverter.js';
import { lowPass } from '../../dsp/filter-design.js';
import { type Pilot, PILOT_HZ, pilotCyclesAt } from '../../dsp/pilot-tracker.js';

/** The pilot, and RDS as the difference channel sees it, both lie at 19 kHz. */
const BAND = { passHz: 9000, stopHz: 18_000, attenuationDb: 70 };
const DE_EMPHASIS_SECONDS = 75e-6;
/** Aliasing changes no power, so the audio is worked out only this often. That is what makes the meter cheap. */
const READINGS_PER_SECOND = 2300;
/** A second's estimate of the noise is good to about a twentieth. What lies under this share of it is not believed. */
const FLOOR_OVER_NOISE = 0.25;

/** Mean squares, on the multiplex's scale. A sine of peak 1 in both channels reads 0.5. */
export interface StereoPowers {
  left: number;
  right: number;
  /** Half their sum, which a mono radio plays. */
  mono: number;
  /** In the difference channel, where FM has the most. Multipath's distortion counts too. */
  noise: number;
}

/** Sums of the sum channel `m`, of the 38 kHz subcarrier in phase `i` and in quadrature `q`, and of their products. */
const emptySums = () => ({ count: 0, m: 0, i: 0, q: 0, mm: 0, mi: 0, mq: 0, ii: 0, iq: 0, qq: 0, unlocked: 0 });

export class StereoMeter {
  readonly #sum: Downconverter;
  readonly #difference: Downconverter;
  readonly #decimation: number;
  /** With no pilot, the subcarrier is followed at the last one's pace. */
  #pilot: Pilot;
  #sample = 0;
  #sums = emptySums();

  constructor(rateHz: number) {
    const taps = deEmphasized(lowPass(BAND.passHz / rateHz, BAND.stopHz / rateHz, BAND.attenuationDb), rateHz);
    const decimation = (this.#decimation = Math.floor(rateHz / READINGS_PER_SECOND));
    this.#sum = new Downconverter({ frequency: 0, taps, decimation });
    this.#difference = new Downconverter({ frequency: (2 * PILOT_HZ) / rateHz, taps, decimation });
    this.#pilot = { sample: 0, cycles: 0, cyclesPerSample: PILOT_HZ / rateHz, amplitude: 0 };
  }

  /** `pilot` is from a tracker that has been given the same samples. */
  push(multiplex: Float32Array, pilot: Pilot | undefined): void {
    const mono = this.#sum.select(multiplex).re;
    const { re, im } = this.#difference.select(multiplex);
    this.#pilot = pilot ?? this.#pilot;
    const radians = 4 * Math.PI * (pilotCyclesAt(this.#pilot, this.#sample) % 1);
    const step = 4 * Math.PI * this.#pilot.cyclesPerSample * this.#decimation;
    const [stepCos, stepSin] = [Math.cos(step), Math.sin(step)];
    let [cos, sin] = [2 * Math.cos(radians), 2 * Math.sin(radians)];
    const sums = this.#sums;
    for (let k = 0; k < mono.length; k++) {
      // 47 CFR 73.322: the subcarrier is a sine at twice the pilot's phase.
      const m = mono[k]!;
      const i = re[k]! * sin - im[k]! * cos;
      const q = re[k]! * cos + im[k]! * sin;
      sums.m += m;
      sums.i += i;
      sums.q += q;
      sums.mm += m * m;
      sums.mi += m * i;
      sums.mq += m * q;
      sums.ii += i * i;
      sums.iq += i * q;
      sums.qq += q * q;
      const next = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = next;
    }
    sums.count += mono.length;
    if (!pilot) sums.unlocked += mono.length;
    this.#sample += mono.length * this.#decimation;
  }

  /** Covers the samples since the last call. With no pilot both channels are the sum, as on any radio. */
  take(): StereoPowers {
    const sums = this.#sums;
    this.#sums = emptySums();
    // What is steady is no program: a tuner's frequency error, or the pilot's second harmonic, which multipath makes.
    const covariance = (a: 'm' | 'i' | 'q', b: typeof a, products: number) =>
      products / sums.count - (sums[a] * sums[b]) / sums.count ** 2;
    const mono = Math.max(0, covariance('m', 'm', sums.mm));
    const [ii, iq, qq] = [covariance('i', 'i', sums.ii), covariance('i', 'q', sums.iq), covariance('q', 'q', sums.qq)];
    // The program lies along one axis of the subcarrier, and noise along both. Finding that axis forgives a phase error.
    const difference = Math.hypot(ii - qq, 2 * iq);
    const noise = Math.max(0, (ii + qq - difference) / 2);
    const floor = FLOOR_OVER_NOISE * noise;
    // A difference that is lost in the noise is left out, as a radio blends to mono. The sum is far quieter.
    if (sums.unlocked > 0 || difference < floor) return { left: mono, right: mono, mono, noise };

    const axis = Math.atan2(2 * iq, ii - qq) / 2;
    const lean = 2 * (covariance('m', 'i', sums.mi) * Math.cos(axis) + covariance('m', 'q', sums.mq) * Math.sin(axis));
    const channel = (power: number) => Math.max(power, Math.min(mono, floor));
    return { left: channel(mono + difference + lean), right: channel(mono + difference - lean), mono, noise };
  }
}

/** The filter followed by de-emphasis, padded to a multiple of 8 for the kernels. */
function deEmphasized(taps: Float32Array, rateHz: number): Float32Array {
  const samples = DE_EMPHASIS_SECONDS * rateHz;
  const smoothing = 1 - Math.exp(-1 / samples);
  let level = 0;
  // The tail is cut where it is too small to let the pilot through.
  const length = taps.length + 8 * Math.ceil((3 * samples) / 8);
  return Float32Array.from({ length }, (_, i) => (level += smoothing * ((taps[i] ?? 0) - level))).reverse();
}
