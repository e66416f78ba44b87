import { hearsSimulation, isAudioOnly, isBench } from '../../config/derived.js';
import { AirLog } from '../../store/air-log.js';
import type { Station } from '../station.js';

/** Call it before the first group can leave. `flowing` says whether groups are leaving. */
export function keepAirLog(station: Station, flowing: () => boolean): AirLog {
  const { store, clock, verifier, plan } = station;
  const log = new AirLog(store.database, clock, () => !isBench(station.config) && !isAudioOnly(station.config));
  verifier.alerts
    .on('started', (transmission) => log.started(transmission))
    .on('finished', (transmission) => log.finished(transmission))
    .on('verified', ({ heardMs }, transmission) =>
      log.heard({ heardMs, bench: hearsSimulation(station.config) }, transmission),
    );
  station.on('second', () => log.review(plan.oda.onAir?.transmission, flowing()));
  return log;
}
