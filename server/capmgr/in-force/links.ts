/** The ways in which two messages can be about the same thing: a reference, a VTEC event, a copy, a SAME header. */
import { createHash } from 'node:crypto';
import { originatorOf } from '../../core/alert/eas-mapping.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import { type Alert, descriptionOf, keyOf } from '../../protocol/cap/alert.js';
import { overlaps } from '../../protocol/same/location.js';
import { threatOf } from './danger.js';
import { followsUp, type Reading } from './reading.js';

/** Weather radio's stamp can differ from CAP's `sent` by a minute or two. */
export const HEADER_SKEW_MINUTES = 2;
/** A header's valid period is rounded up to as much as half an hour. */
const HEADER_END_SKEW_MS = (30 + HEADER_SKEW_MINUTES + 1) * MINUTE_MS;

export function isHeader({ alert }: { alert: Alert }): boolean {
  return alert.format === 'same';
}

export function minuteOf({ alert }: Reading): number {
  return Math.floor(alert.sentMs / MINUTE_MS);
}

/** The keys of the messages that one replaces. An Alert's references are only for information, unless it has VTEC. */
export function referencesOf({ alert, vtecs }: Reading): string[] {
  return alert.msgType === 'Alert' && vtecs.length === 0 ? [] : alert.references.map(keyOf);
}

/** A reference that gives no sender matches on this alone. */
export function withoutSender(key: string): string {
  return key.slice(key.indexOf(','));
}

const marks = new WeakMap<Reading, string>();

/** The same for two copies of a block that came under different names. Two evacuations can share a minute and a county. */
export function contentMark(reading: Reading): string {
  if (!marks.has(reading)) {
    const { alert, infos, ownCode, intent, reach } = reading;
    const [info] = infos;
    const words = `${info && descriptionOf(info)} ${info?.instruction}`.replace(/\s{2,}|[^\S ]/g, ' ').toLowerCase();
    const shapes = info?.areas.flatMap((area) => [...area.polygons, ...area.circles]);
    const facts = [
      ownCode,
      intent,
      originatorOf(alert, info),
      minuteOf(reading),
      info?.response,
      info && threatOf(info),
    ];
    const all = JSON.stringify([facts, reach.sameCodes.toSorted(), shapes]) + words;
    marks.set(reading, createHash('sha256').update(all).digest('base64').slice(0, 20));
  }
  return marks.get(reading)!;
}

/** How far a header is from being a CAP block's own, where 0 is exactly. Undefined if it cannot be. */
export function headerDistance(header: Reading, cap: Reading): number | undefined {
  const minutes = Math.abs(minuteOf(header) - minuteOf(cap));
  const endSkewMs = Math.abs(header.expiresMs - cap.expiresMs);
  const [from, capFrom] = [header, cap].map(({ alert, infos }) => originatorOf(alert, infos[0]));
  const strangers = header.reach.sameCodes.filter(
    (code) => !cap.reach.sameCodes.some((other) => overlaps(code, other, true)),
  );
  const possible =
    cap.intent === 'issue' &&
    cap.ownCode === header.ownCode &&
    // A follow-up has no warning's header. One that is heard beside it is a new warning.
    (!followsUp(cap) || followsUp(header)) &&
    from === capFrom &&
    minutes <= HEADER_SKEW_MINUTES &&
    endSkewMs <= HEADER_END_SKEW_MS &&
    strangers.length < header.reach.sameCodes.length;
  return possible ? 1000 * strangers.length + 40 * minutes + endSkewMs / MINUTE_MS : undefined;
}

/** How far a header is from being the warning that `cap` follows up, by when each ends. Undefined if it cannot be. */
export function followUpDistance(header: Reading, cap: Reading): number | undefined {
  const lateMs = header.expiresMs - (cap.vtecs[0]?.endMs ?? Infinity);
  const roundingMs = (header.expiresMs - header.alert.sentMs > 60 * MINUTE_MS ? 30 : 15) * MINUTE_MS;
  const skewMs = (HEADER_SKEW_MINUTES + 1) * MINUTE_MS;
  const possible =
    cap.eventCode === header.ownCode &&
    originatorOf(header.alert, header.infos[0]) === originatorOf(cap.alert, cap.infos[0]) &&
    cap.alert.sentMs > header.alert.sentMs &&
    lateMs >= -skewMs &&
    lateMs < roundingMs + skewMs &&
    // A follow-up never adds a county, and a warning that ends in one place may go on in another.
    cap.reach.matched.length > 0 &&
    cap.reach.matched.every((code) => header.reach.sameCodes.some((own) => overlaps(own, code, true)));
  return possible ? Math.abs(lateMs) : undefined;
}

/** Whether two headers are one alert from two transmitters, each of which lists only its own counties. */
export function isSameHeader(a: Reading, b: Reading): boolean {
  return minuteOf(a) === minuteOf(b) && headerDistance(a, b) !== undefined;
}

/**
 * Two messages may be linked only if one offers a name that the other seeks. This is cheap and errs toward linking, so
 * that the exact rules need look at only a few messages at a time.
 */
export function namesOf(readings: readonly Reading[]): { offers: string[]; seeks: string[] } {
  const [offers, seeks] = [new Set<string>(), new Set<string>()];
  for (const reading of readings) {
    const { alert, vtecs, ownCode } = reading;
    offers.add(withoutSender(keyOf(alert)));
    referencesOf(reading).forEach((key) => seeks.add(withoutSender(key)));
    for (const { event } of vtecs) [offers, seeks].forEach((names) => names.add(event));
    offers.add(`${ownCode} ${minuteOf(reading)}`);
    const places = reading.reach.matched.map((code) => `${reading.eventCode} in ${code.slice(1)}`);
    if (vtecs[0] && vtecs[0].action !== 'NEW') places.forEach((place) => offers.add(place));
    if (isHeader(reading)) {
      places.forEach((place) => seeks.add(place));
      for (let skew = -HEADER_SKEW_MINUTES; skew <= HEADER_SKEW_MINUTES; skew++)
        seeks.add(`${ownCode} ${minuteOf(reading) + skew}`);
    } else if (reading.infos.length > 0) {
      offers.add(contentMark(reading));
      if (vtecs.length === 0) seeks.add(contentMark(reading));
    }
  }
  return { offers: [...offers], seeks: [...seeks] };
}
