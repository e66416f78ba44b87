/** For a station that only receives: steps up the band until it finds the alerting beacon, and again if it loses it. */
import type { Measurement } from '../../contracts/heard.js';

/** North America's channels, in tenths of a megahertz. */
const BAND = { first: 879, last: 1079, step: 2 };
/** Seconds to stay on a channel, by what it has shown. The beacon comes at least every 5 s. */
const PATIENCE = { silent: 3, withRds: 9, afterBeacon: 60 };

export class Scanner {
  #channel = BAND.first;
  #seconds = 0;
  #patience = PATIENCE.silent;

  get frequencyMhz(): number {
    return this.#channel / 10;
  }

  get found(): boolean {
    return this.#patience === PATIENCE.afterBeacon;
  }

  /** Call it every second. Returns true when it has moved to another channel. */
  step(measurement: Measurement | undefined, beaconHeard: boolean): boolean {
    if (!measurement) return false;
    if (beaconHeard) [this.#seconds, this.#patience] = [0, PATIENCE.afterBeacon];
    else if (measurement.blockErrorPercent < 90) this.#patience = Math.max(this.#patience, PATIENCE.withRds);
    if (measurement.carrier && ++this.#seconds < this.#patience) return false;
    if (this.found && !measurement.carrier && ++this.#seconds < this.#patience) return false;
    this.#channel = this.#channel >= BAND.last ? BAND.first : this.#channel + BAND.step;
    [this.#seconds, this.#patience] = [0, PATIENCE.silent];
    return true;
  }
}
