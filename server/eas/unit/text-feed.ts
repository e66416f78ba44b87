/** Writes a decoder or news feed, for equipment that expects a certified unit's. */
import type { EasConfig } from '../../config/eas.js';
import type { MessageRecord } from '../../core/alert/decision.js';
import type { Report } from '../../core/report.js';
import type { Clock } from '../../core/time/clock.js';
import { describeConnection, openConnection } from '../../links/connection.js';
import type { Link } from '../../links/link.js';
import type { Alert } from '../../protocol/cap/alert.js';
import { type FeedEntry, writeFeed } from '../../protocol/endec/feed-writer.js';

/** What waits for a link that is down. The feed has no way to say that a message is late, so an old one is dropped. */
const WAITING = { most: 100, forMs: 60_000 };

export class TextFeed {
  readonly #link: Link;
  readonly #faultId: string;
  #waiting: { bytes: Buffer; atMs: number }[] = [];

  constructor(
    private readonly settings: EasConfig['textFeeds'][number],
    private readonly clock: Clock,
    private readonly faults: Report['faults'],
  ) {
    const where = describeConnection(settings);
    this.#faultId = `eas-feed:${where}`;
    this.#link = openConnection(clock, settings.role, settings, {
      data: () => undefined,
      state: (problem) => {
        faults.set(
          this.#faultId,
          problem !== undefined && {
            part: 'eas',
            severity: 'warning',
            summary: `The ${settings.format} feed on ${where} is down: ${problem}`,
            advice: 'Check the cable or the network, and the equipment that reads the feed.',
          },
        );
        if (problem === undefined) this.#send();
      },
    });
  }

  write(entry: FeedEntry): void {
    const bytes = writeFeed(this.settings.format, entry);
    if (bytes.length > 0) this.#waiting.push({ bytes, atMs: this.clock.monotonicMs() });
    this.#send();
  }

  stop(): void {
    this.#link.close();
    this.faults.clear(this.#faultId);
  }

  #send(): void {
    this.#waiting = this.#waiting
      .filter(({ bytes, atMs }) => this.clock.monotonicMs() - atMs < WAITING.forMs && !this.#link.send(bytes))
      .slice(-WAITING.most);
  }
}

/** What the feeds say of a message that came: every header that a monitor heard, and each new alert that came as CAP. */
export function receivedEntry(record: MessageRecord, alert: Alert): Omit<FeedEntry, 'localTime'> | undefined {
  const { decision, easHeader, text, bytes } = record;
  const isNew = decision.why === 'new' || decision.why === 'held';
  if (alert.format !== 'same') return isNew && easHeader ? { type: 'match', header: easHeader, text } : undefined;
  // A unit's own words are not repeated, so that two feeds that are wired in a ring cannot go round for ever.
  if (alert.unit) return undefined;
  const type = isNew || decision.air ? 'match' : decision.why === 'duplicate' ? 'dup' : 'nomatch';
  return { type, header: Buffer.from(bytes).toString(), text };
}
