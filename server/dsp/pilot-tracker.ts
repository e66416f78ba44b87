import { Downconverter } from './downconverter.js';
import { lowPass } from './filter-design.js';

export const PILOT_HZ = 19_000;

/** The pilot as `amplitude * sin(2π * cycles)` at one sample of the input, and how fast it turns there. */
export interface Pilot {
  sample: number;
  /** Only the fraction counts. */
  cycles: number;
  cyclesPerSample: number;
  amplitude: number;
}

const FRAME_SECONDS = 0.1;
/** A pilot holds nearly all of the power between 17 and 21 kHz. Noise spreads it. */
const MIN_COHERENCE = 0.3;

/** Measures the 19 kHz stereo pilot in a multiplex, ten times a second. */
export class PilotTracker {
  /** Undefined while there is no pilot. */
  pilot: Pilot | undefined;
  readonly #converter: Downconverter;
  readonly #decimation: number;
  readonly #delaySamples: number;
  readonly #frameLength: number;
  readonly #nominal: number;
  #frame = { re: 0, im: 0, power: 0, count: 0 };
  #outputs = 0;
  #last: { angle: number; radiansPerFrame?: number } | undefined;

  constructor(rateHz: number) {
    this.#decimation = Math.floor(rateHz / 4000);
    this.#nominal = PILOT_HZ / rateHz;
    const taps = lowPass(100 / rateHz, 3800 / rateHz, 60);
    this.#converter = new Downconverter({ frequency: this.#nominal, taps, decimation: this.#decimation });
    this.#delaySamples = (taps.length - 1) / 2;
    this.#frameLength = Math.round((rateHz / this.#decimation) * FRAME_SECONDS);
  }

  push(samples: Float32Array): void {
    const { re, im } = this.#converter.process(samples);
    for (let i = 0; i < re.length; i++) {
      const frame = this.#frame;
      frame.re += re[i]!;
      frame.im += im[i]!;
      frame.power += re[i]! ** 2 + im[i]! ** 2;
      this.#outputs++;
      if (++frame.count === this.#frameLength) this.#endFrame();
    }
  }

  #endFrame(): void {
    const { re, im, power, count } = this.#frame;
    this.#frame = { re: 0, im: 0, power: 0, count: 0 };
    if (!(re ** 2 + im ** 2 > MIN_COHERENCE * power * count) || power / count < 1e-9) {
      this.pilot = this.#last = undefined;
      return;
    }
    const angle = Math.atan2(im, re);
    if (!this.#last) {
      this.#last = { angle };
      return;
    }
    const step = wrapRadians(angle - this.#last.angle);
    const radiansPerFrame = (this.#last.radiansPerFrame ?? step) * 0.8 + step * 0.2;
    this.#last = { angle, radiansPerFrame };

    const sample = (this.#outputs - (count + 1) / 2) * this.#decimation + this.#delaySamples;
    // A pilot that is off frequency turns during the frame, which shortens the sum.
    const shortening = radiansPerFrame === 0 ? 1 : Math.sin(radiansPerFrame / 2) / (radiansPerFrame / 2);
    this.pilot = {
      sample,
      cycles: ((sample * this.#nominal) % 1) + angle / (2 * Math.PI) + 0.25,
      cyclesPerSample: this.#nominal + radiansPerFrame / (2 * Math.PI * count * this.#decimation),
      amplitude: (2 * Math.hypot(re, im)) / count / shortening,
    };
  }
}

export function pilotCyclesAt(pilot: Pilot, sample: number): number {
  return pilot.cycles + (sample - pilot.sample) * pilot.cyclesPerSample;
}

export function wrapRadians(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}
