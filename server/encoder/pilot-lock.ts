/** Listens to the stereo pilot on the DAC board's own ADC, which shares the DAC's clock, and steers the modulator. */
import type { AirStatus } from '../contracts/air.js';
import type { Clock } from '../core/time/clock.js';
import { PcmDecoder } from '../dsp/pcm.js';
import { type Pilot, PilotTracker } from '../dsp/pilot-tracker.js';
import { recordAlsa } from '../links/alsa.js';
import type { Link } from '../links/link.js';
import type { Modulator } from './modulator.js';

const LOCKED_WITHIN_DEGREES = 5;

export class PilotLock {
  state: NonNullable<AirStatus['pilot']>['state'] = 'free-running';
  problem: string | undefined;
  readonly #link: Link;
  #input: { decoder: PcmDecoder; tracker: PilotTracker } | undefined;
  /** The modulator's sample count less the input's. It is fixed for one run of arecord, and unknown to a few samples. */
  #offset: number | undefined;

  constructor(
    clock: Clock,
    device: string,
    private readonly rateHz: number,
  ) {
    const format = { rateHz, channels: 2, bits: 16, float: false };
    this.#link = recordAlsa(
      clock,
      { device, rateHz, channels: 2, flags: ['-B', '200000', '-F', '25000'] },
      {
        data: (chunk) => {
          this.#input ??= { decoder: new PcmDecoder(format), tracker: new PilotTracker(rateHz) };
          this.#input.tracker.push(this.#input.decoder.decode(chunk));
        },
        state: (problem) => {
          this.problem = problem;
          if (problem) this.#input = this.#offset = undefined;
        },
      },
    );
  }

  /** Call it before each group. */
  steer(modulator: Modulator, phaseDegrees: number): void {
    const heard = this.#input?.tracker.pilot;
    // If the two counts slip apart, as when the DAC restarts, they are matched anew rather than predicted across the gap.
    if (heard && Math.abs(modulator.position - heard.sample - (this.#offset ?? Infinity)) > this.rateHz)
      this.#offset = undefined;
    if (heard) this.#offset ??= Math.round(modulator.position - heard.sample);
    const pilot: Pilot | undefined = heard && { ...heard, sample: heard.sample + this.#offset! };
    const errorDegrees = modulator.follow(pilot, phaseDegrees);
    this.state =
      errorDegrees === undefined
        ? 'free-running'
        : Math.abs(errorDegrees) <= LOCKED_WITHIN_DEGREES
          ? 'locked'
          : 'locking';
  }

  close(): void {
    this.#link.close();
  }
}
