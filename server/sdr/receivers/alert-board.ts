/** The table of alerts that a receiver keeps (the report's appendix E): by message ID, until each one's time is up. */
import type { HeardAlert } from '../../contracts/heard.js';
import type { ShownAlert } from '../../contracts/status.js';
import { DANGER } from '../../core/alert/event.js';
import { placeName } from '../../core/places.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../core/time/clock.js';
import { eventKind, eventName } from '../../protocol/same/events.js';
import { formatIssued, issuedMs } from '../../protocol/same/header.js';

const MAX_ALERTS = 30;
const MOST_PLACES = 100;

/** The warnings whose code says that people must act at once, or that they have hours. The rest are `prompt`. */
const RANKS: [codes: string[], danger: number][] = [
  [['TOR', 'EWW', 'TSW'], DANGER.minutesToAct],
  [['EVI', 'SPW', 'CDW', 'NUW', 'RHW', 'HMW'], DANGER.grave + 5],
  [['FFW'], DANGER.prompt + 4],
  [['FLW', 'CFW', 'WSW', 'HWW', 'BZW', 'TRW'], DANGER.slow],
];
/** The ODA has no field for a damage threat, so a receiver knows it only from the name that opens the text. */
const THREATS: [name: RegExp, least: number][] = [
  [/^(Tornado Emergency|Flash Flood Emergency|Emergencia de (Tornado|Inundaci))/, DANGER.grave + 10],
  [/^(Destructive|Particularly Dangerous) |(Destructiva|Particularmente Peligroso)$/, DANGER.grave],
  [/, (Considerable Threat|Tornado Observed|Gran Riesgo|Tornado Observado)$/, 0],
];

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
      danger: dangerOf(alert),
      // A transmission's codes come one by one, so until it is whole those of the last still stand.
      places: placesOf([...(complete ? [] : (before?.places.map(({ code }) => code) ?? [])), ...alert.sameCodes]),
      heardMs,
      expiresMs: expiryOf(alert, nowMs),
    };
    this.#processed.set(
      this.latest,
      complete && !processed.includes(digest) ? [...processed.slice(-20), digest] : processed,
    );
    this.#alerts.set(messageId, this.latest);
    if (this.#alerts.size <= MAX_ALERTS) return;
    const others = [...this.#alerts.values()].filter((shown) => shown !== this.latest);
    this.#alerts.delete(others.reduce((a, b) => (b.danger < a.danger ? b : a)).messageId);
  }

  /** Those that wake their owner come first, and then the newest. */
  current(nowMs: number): ShownAlert[] {
    for (const [id, alert] of this.#alerts) if (alert.expiresMs <= nowMs) this.#alerts.delete(id);
    if (this.latest && this.latest.expiresMs <= nowMs) this.latest = undefined;
    return [...this.#alerts.values()].sort((a, b) => Number(b.alarm) - Number(a.alarm) || b.heardMs - a.heardMs);
  }
}

function placesOf(codes: string[]): ShownAlert['places'] {
  return [...new Set(codes)].slice(0, MOST_PLACES).map((code) => ({ code, name: placeName(code) }));
}

function dangerOf({ type, event, alarm, response, text }: HeardAlert): number {
  const kind = eventKind(event);
  if (type === 'cancel') return 0;
  if (kind === 'national' || kind === 'test') return DANGER[kind];
  if (kind === 'watch') return DANGER.watch + Number(event === 'TOA');
  if (!alarm) return kind === 'emergency' ? DANGER.slow : DANGER.statement;
  const byCode = RANKS.find(([codes]) => codes.includes(event))?.[1] ?? DANGER.prompt;
  const danger = Math.max(byCode, response === 'Evacuate' ? DANGER.grave + 5 : 0);
  const step = THREATS.findIndex(([name]) => name.test(text.split('\n', 1)[0]!));
  return step < 0 ? danger : Math.max(danger + THREATS.length - step, THREATS[step]![1]);
}

/** What is on air is in force, so a receiver whose own clock disagrees still shows it. */
function expiryOf({ ordinalDay, hour = 0, minute = 0, durationMinutes = 60 }: HeardAlert, nowMs: number): number {
  const issued =
    ordinalDay === undefined ? formatIssued(nowMs) : String(ordinalDay * 10_000 + hour * 100 + minute).padStart(7, '0');
  const endMs = (issuedMs(issued, nowMs) ?? nowMs) + (durationMinutes + 1) * MINUTE_MS;
  return endMs > nowMs && endMs < nowMs + 17 * DAY_MS ? endMs : nowMs + HOUR_MS / 4;
}
