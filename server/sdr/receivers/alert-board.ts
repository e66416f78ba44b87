/** The table of alerts that a receiver keeps (the report's appendix E): by message ID, until each one's time is up. */
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../core/clock.js';
import type { HeardAlert } from '../../core/heard.js';
import type { ShownAlert } from '../../core/status.js';
import { eventKind, eventName } from '../../protocol/same/events.js';
import { formatIssued, issuedMs } from '../../protocol/same/header.js';

const MAX_ALERTS = 30;

export class AlertBoard {
  readonly #alerts = new Map<number, ShownAlert>();
  readonly #processed = new WeakMap<ShownAlert, number[]>();
  /** The one that was heard last. */
  latest: ShownAlert | undefined;

  /** `concerns` says whether a SAME code is for the receiver's own place. */
  hear(alert: HeardAlert, nowMs: number, concerns: (code: string) => boolean): void {
    const before = this.#alerts.get(alert.messageId);
    if (alert.type === 'private' || (!before && !alert.sameCodes.some(concerns))) return;
    // An ID and digest that it has processed are ignored, so a repeat of the brief leaves the full text showing.
    const processed = (before && this.#processed.get(before)) ?? [];
    if (before?.digest !== alert.digest && processed.includes(alert.digest)) return;
    // An update takes the place of a whole text only when it is whole itself, so that nobody loses what they were reading.
    if (before?.complete && before.digest !== alert.digest && !alert.complete && alert.type !== 'cancel') return;
    const { messageId, digest, type, alarm, event, category, text, complete, fraction } = alert;
    const heardMs = before?.digest === digest ? before.heardMs : nowMs;
    const name = event ? eventName(event) : 'Alert';
    this.latest = {
      messageId,
      digest,
      type,
      alarm,
      event,
      category,
      text,
      complete,
      fraction,
      name,
      kind: eventKind(event),
      heardMs,
      expiresMs: expiryOf(alert, nowMs),
    };
    this.#processed.set(
      this.latest,
      complete && !processed.includes(digest) ? [...processed.slice(-20), digest] : processed,
    );
    this.#alerts.set(messageId, this.latest);
    if (this.#alerts.size > MAX_ALERTS) this.#alerts.delete(this.#alerts.keys().next().value!);
  }

  /** Those that wake their owner come first, and then the newest. */
  current(nowMs: number): ShownAlert[] {
    for (const [id, alert] of this.#alerts) if (alert.expiresMs <= nowMs) this.#alerts.delete(id);
    if (this.latest && this.latest.expiresMs <= nowMs) this.latest = undefined;
    return [...this.#alerts.values()].sort((a, b) => Number(b.alarm) - Number(a.alarm) || b.heardMs - a.heardMs);
  }
}

/** What is on air is in force, so a receiver whose own clock disagrees still shows it. */
function expiryOf({ ordinalDay, hour = 0, minute = 0, durationMinutes = 60 }: HeardAlert, nowMs: number): number {
  const issued =
    ordinalDay === undefined ? formatIssued(nowMs) : String(ordinalDay * 10_000 + hour * 100 + minute).padStart(7, '0');
  const endMs = (issuedMs(issued, nowMs) ?? nowMs) + (durationMinutes + 1) * MINUTE_MS;
  return endMs > nowMs && endMs < nowMs + 17 * DAY_MS ? endMs : nowMs + HOUR_MS / 4;
}
