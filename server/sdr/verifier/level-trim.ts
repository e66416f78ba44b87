/** Sets the DAC's level from the injection that the receiver hears, in small steps and within bounds. */
import type { Config } from '../../config/schema.js';
import type { Measurement, TrimState } from '../../contracts/heard.js';

/** Raising the level can overmodulate a live transmitter, so it goes up more gently than down. */
const MAX_STEP_DB = { up: 3, down: 6 };
const MIN_LEVEL_DB = -60;
const MAX_STEPS = 14;
const GOOD_WITHIN_POINTS = 0.1;
/** A reading covers the last second and comes a second late, so the first ones after a change still show the old level. */
const READINGS = { skipped: 2, averaged: 2 };
/** After a second with no RDS, the readings start again. This many such seconds at one level end the trim. */
const MAX_GAPS = 4;

export class LevelTrim {
  readonly state: TrimState;
  readonly #startDb: number;
  #readings: number[] = [];
  #gaps = 0;
  #last: { levelDb: number; percent: number } | undefined;
  #steps = 0;

  /** `setLevel` changes the level for now. When the state becomes `done`, the caller saves it. */
  constructor(
    private readonly config: Config,
    private readonly setLevel: (levelDb: number) => void,
  ) {
    this.#startDb = config.modulator.levelDb;
    this.state = {
      phase: 'running',
      levelDb: this.#startDb,
      targetPercent: config.receiver.injectionPercent,
      message: 'Measuring the injection',
    };
  }

  /** Call it once a second, with undefined if nothing was measured. */
  step(measurement: Measurement | undefined): void {
    if (this.state.phase !== 'running') return;
    const percent = measurement?.injectionPercent;
    if (percent === undefined) {
      this.#readings = [];
      // With nothing heard, turning the level up would be a guess at a live transmitter.
      if (++this.#gaps >= MAX_GAPS)
        this.abandon('The receiver hears no RDS to measure. Check the cable to the exciter, and the receiver.');
      return;
    }
    if (this.#readings.push(percent) < READINGS.skipped + READINGS.averaged) return;
    const readings = this.#readings.slice(READINGS.skipped);
    this.#readings = [];
    this.#gaps = 0;
    this.#adjust(readings.reduce((sum, reading) => sum + reading) / readings.length);
  }

  abandon(message: string): void {
    this.setLevel(this.#startDb);
    Object.assign(this.state, {
      phase: 'failed',
      levelDb: this.#startDb,
      message: `${message} The level is as it was.`,
    });
  }

  #adjust(percent: number): void {
    const { levelDb, targetPercent } = this.state;
    const last = this.#last;
    this.state.injectionPercent = percent;
    if (
      last &&
      Math.abs(levelDb - last.levelDb) >= 1 &&
      (20 * Math.log10(percent / last.percent)) / (levelDb - last.levelDb) < 0.5
    ) {
      return this.abandon(
        'The injection does not follow the level, so the RDS on air is not this DAC’s, or something limits it.',
      );
    }
    if (Math.abs(percent - targetPercent) <= GOOD_WITHIN_POINTS) {
      Object.assign(this.state, { phase: 'done', message: `Injection is ${percent.toFixed(1)}% at ${levelDb} dB` });
      return;
    }
    const wantedDb = 20 * Math.log10(targetPercent / percent);
    const { maxLevelDb } = this.config.modulator;
    if (levelDb + wantedDb > maxLevelDb || levelDb + wantedDb < MIN_LEVEL_DB) {
      return this.abandon(
        `The target needs ${(levelDb + wantedDb).toFixed(0)} dB, which is out of bounds. Turn the exciter’s SCA input ${wantedDb > 0 ? 'up' : 'down'}.`,
      );
    }
    if (++this.#steps > MAX_STEPS) return this.abandon('The reading does not settle.');
    this.#last = { levelDb, percent };
    this.state.levelDb =
      Math.round(10 * (levelDb + Math.max(-MAX_STEP_DB.down, Math.min(MAX_STEP_DB.up, wantedDb)))) / 10;
    this.state.message = `Injection is ${percent.toFixed(1)}%. Trying ${this.state.levelDb} dB`;
    this.setLevel(this.state.levelDb);
  }
}
