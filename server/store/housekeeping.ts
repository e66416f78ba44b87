/** One round of pruning, with a warning if the disk is nearly full. */
import type { Faults } from '../core/report.js';
import { DAY_MS } from '../core/time/clock.js';
import type { StationClock } from '../core/time/station-clock.js';
import type { Database } from './database.js';
import { Records } from './records.js';
import { freeBytes, LOW_SPACE_BYTES, prune, pruneAudio } from './retention.js';

export function keepHouse(
  database: Database,
  folders: { dataFolder: string; audioFolder: string },
  { clock, faults }: { clock: StationClock; faults: Faults },
): void {
  const short = (freeBytes(folders.dataFolder) ?? Infinity) < LOW_SPACE_BYTES;
  faults.set(
    'disk-space',
    short && {
      part: 'system',
      severity: 'warning',
      summary: `The disk has under ${LOW_SPACE_BYTES / 1e6} MB free`,
      advice: 'Records of alerts for other places are being removed. Free some space.',
    },
  );
  // A clock that is wrong must not be allowed to make two years of records look old.
  const [newest] = new Records(database).messages({ limit: 1 });
  const nowMs = Math.min(clock.now(), (newest?.receivedMs ?? Infinity) + 7 * DAY_MS);
  if (!clock.trusted) return;
  prune(database, nowMs, short);
  pruneAudio(folders.audioFolder, nowMs, short, database);
}
