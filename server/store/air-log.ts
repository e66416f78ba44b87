/** Writes down each transmission of an alert as it starts and ends, and when its wording was heard. */
import type { Transmission } from '../contracts/air.js';
import type { Evidence } from '../core/alert/bulletin.js';
import type { Clock } from '../core/time/clock.js';
import type { Database } from './database.js';

const WORDING = 'SELECT id FROM wordings WHERE bulletin_id = ? AND message_id = ? AND digest = ? AND live = ?';

export class AirLog {
  #open: { transmission: Transmission; key: number[]; startedMs: number; monotonicMs: number } | undefined;
  /** The transmission that the output broke off, which starts again from the top when the output is back. */
  #broken: Transmission | undefined;

  /** `isLive` says whether text can reach a transmitter. */
  constructor(
    private readonly database: Database,
    private readonly clock: Pick<Clock, 'now' | 'monotonicMs'>,
    private readonly isLive: () => boolean,
  ) {}

  started(transmission: Transmission): void {
    const { database } = this;
    const { revision, edition, ownCodes, message } = transmission;
    const key = this.#keyOf(transmission);
    const startedMs = Math.round(this.clock.now());
    database.transaction(() => {
      this.close();
      database.run(
        'INSERT OR IGNORE INTO wordings VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL, NULL, ?)',
        ...key,
        revision,
        message.type === 'cancel' ? 'cancel' : edition,
        ownCodes.join(' '),
        message.text,
      );
      database.run(`INSERT INTO airings (started_ms, wording_id) SELECT ?, id FROM (${WORDING})`, startedMs, ...key);
    });
    this.#open = { transmission, key, startedMs, monotonicMs: this.clock.monotonicMs() };
    this.#broken = undefined;
  }

  finished(transmission: Transmission): void {
    if (this.#open?.transmission === transmission) this.close(true);
  }

  heard({ heardMs, bench }: Pick<Evidence, 'heardMs' | 'bench'>, transmission: Transmission): void {
    this.database.run(
      `UPDATE wordings SET heard_ms = ?, simulated = ? WHERE id = (${WORDING}) AND (heard_ms IS NULL OR simulated > ?)`,
      Math.round(heardMs),
      Number(bench),
      ...this.#keyOf(transmission),
      Number(bench),
    );
  }

  /** Call it every second, with what the plan has on air and whether groups are leaving. */
  review(onAir: Transmission | undefined, flowing: boolean): void {
    const open = this.#open?.transmission;
    if (open && (open !== onAir || !flowing)) {
      this.close();
      this.#broken = open;
    } else if (flowing && onAir && onAir === this.#broken) this.started(onAir);
  }

  /** Its length is by the monotonic clock, so that a step of the wall clock stretches nothing. */
  close(whole = false): void {
    if (!this.#open) return;
    const { key, startedMs, monotonicMs } = this.#open;
    this.#open = undefined;
    this.database.run(
      `UPDATE airings SET ended_ms = ?, whole = ? WHERE started_ms = ? AND ended_ms IS NULL AND wording_id = (${WORDING})`,
      Math.round(startedMs + this.clock.monotonicMs() - monotonicMs),
      Number(whole),
      startedMs,
      ...key,
    );
  }

  #keyOf({ bulletinId, message }: Transmission): number[] {
    return [bulletinId, message.messageId, message.digest, Number(this.isLive())];
  }
}
