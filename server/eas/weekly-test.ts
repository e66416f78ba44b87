/** When to send the required weekly test: once a week, on a random day and at a random time within set hours. */
import { DAY_MS, HOUR_MS } from '../core/clock.js';
import type { EasConfig } from '../core/config/eas.js';
import { localDate, offsetMinutesAt, type Zone } from '../core/local-time.js';

/** A local time, given as though it were UTC, as the true instant. */
export function fromLocal(zone: Zone, localMs: number): number {
  return localMs - offsetMinutesAt(zone, localMs - offsetMinutesAt(zone, localMs) * 60_000) * 60_000;
}

/** The local midnight, as though it were UTC, of the Sunday on which the week starts. */
export function weekStart(zone: Zone, utcMs: number): number {
  const date = localDate(zone, utcMs);
  return Math.floor(date.getTime() / DAY_MS) * DAY_MS - date.getUTCDay() * DAY_MS;
}

/** A time in what is left of this week's hours, or undefined if nothing is. */
export function pickWeeklyTime(
  hours: NonNullable<EasConfig['weeklyTest']>,
  zone: Zone,
  nowMs: number,
  random = Math.random,
): number | undefined {
  const windows = Array.from({ length: 7 }, (_, day) => {
    const at = (hour: number) => fromLocal(zone, weekStart(zone, nowMs) + day * DAY_MS + hour * HOUR_MS);
    return { fromMs: Math.max(nowMs, at(hours.fromHour)), toMs: at(hours.toHour) - 60_000 };
  }).filter(({ fromMs, toMs }) => fromMs < toMs);
  const window = windows[Math.floor(random() * windows.length)];
  return window && Math.round(window.fromMs + random() * (window.toMs - window.fromMs));
}
