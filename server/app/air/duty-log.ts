/** Keeps the record of the station's EAS duties in step with its settings. */
import { parseConfig } from '../../config/load.js';
import { hasNotedDuties, noteDuties } from '../../eas/logbook/duties.js';
import { Records } from '../../store/records.js';
import type { Station } from '../station.js';

/** A version saved before this was dated by a clock that was not set. */
const EARLIEST_MS = Date.UTC(2020, 0);

export function keepDutyLog(station: Station): void {
  const { store, clock } = station;
  // A station that is older than this record has its saved configurations to go by.
  const versions = hasNotedDuties(store) ? [] : new Records(store.database).configurations(1000).reverse();
  for (const { atMs, document } of versions.filter((version) => version.atMs > EARLIEST_MS)) {
    try {
      noteDuties(store, parseConfig(document), atMs);
    } catch {
      // The version before it is taken to have held on.
    }
  }
  let noted: { config: unknown; atMs: number } | undefined;
  const note = () => {
    const [{ config }, atMs] = [station, clock.now()];
    if (clock.trusted && (config !== noted?.config || atMs < noted.atMs)) noteDuties(store, config, atMs);
    if (clock.trusted) noted = { config, atMs };
  };
  note();
  station.on('second', note);
}
