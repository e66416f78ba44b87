/**
 * Holds the subcarrier at its set phase to the pilot. The delay from the ADC to the DAC changes at each start, so only
 * what is heard on air can set it.
 */
import { tunerOf } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import { wrapRadians } from '../../dsp/pilot-tracker.js';

/** The phase is corrected when it is this far out, and then left to settle. */
const TOLERANCE_DEGREES = 4;
const SETTLE_SECONDS = 5;

export class PhaseTrim {
  #degrees = 0;
  #lockedSeconds = 0;

  constructor(private readonly apply: (degrees: number) => void) {}

  /** Call it every second. */
  step(config: Config, pilotIsLocked: boolean, heardDegrees: number | undefined): void {
    this.#lockedSeconds = pilotIsLocked ? this.#lockedSeconds + 1 : 0;
    if (heardDegrees === undefined || this.#lockedSeconds < SETTLE_SECONDS || tunerOf(config).type === 'bench') return;
    const errorDegrees = (wrapRadians(((config.modulator.phaseDegrees - heardDegrees) * Math.PI) / 90) * 90) / Math.PI;
    if (Math.abs(errorDegrees) <= TOLERANCE_DEGREES) return;
    this.#degrees = (this.#degrees + errorDegrees) % 360;
    this.#lockedSeconds = 0;
    this.apply(this.#degrees);
  }
}
