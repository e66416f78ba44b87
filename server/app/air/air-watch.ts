/** Joins the alarms on the program to the receiver and to the EAS encoder. */
import type { AirAlarm, AirAlarmState } from '../../contracts/air-alarms.js';
import { ProgramAlarms } from '../../sdr/verifier/program-alarms.js';
import type { Station } from '../station.js';
import type { Eas } from './eas.js';

export class AirWatch {
  readonly #program: ProgramAlarms;

  constructor(
    station: Station,
    private readonly eas: Eas,
  ) {
    this.#program = new ProgramAlarms(station);
    station.on('second', () => {
      // Another station's program, heard while this one's carrier is off, is nobody's fault here.
      const measurement = station.faults.has('wrong-pi') ? undefined : station.verifier.measurement;
      this.#program.review(station.config, measurement, eas.isOnAir);
    });
  }

  get states(): Record<AirAlarm, AirAlarmState> {
    return { ...this.#program.states, foreignEas: this.eas.foreignState };
  }
}
