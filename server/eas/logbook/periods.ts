/** Weeks, months and days in station time. A week starts on Sunday. */
import type { Period, PeriodKind } from '../../contracts/views/logbook.js';
import { DAY_MS } from '../../core/time/clock.js';
import { localDate, type Zone } from '../../core/time/local-time.js';
import { fromLocal } from '../weekly-test.js';

const dayOf = (localMs: number) => new Date(localMs).toISOString().slice(0, 10);

export function dayAt(zone: Zone, utcMs: number): string {
  return dayOf(localDate(zone, utcMs).getTime());
}

export function addDays(day: string, days: number): string {
  return dayOf(Date.parse(day) + days * DAY_MS);
}

/** From the start of one day to the end of another. */
export function spanOf(zone: Zone, firstDay: string, lastDay = firstDay): Pick<Period, 'fromMs' | 'toMs'> {
  return { fromMs: fromLocal(zone, Date.parse(firstDay)), toMs: fromLocal(zone, Date.parse(lastDay) + DAY_MS) };
}

export function periodAround(kind: PeriodKind, day: string, zone: Zone): Period {
  const date = new Date(day);
  const start = addDays(day, kind === 'week' ? -date.getUTCDay() : 1 - date.getUTCDate());
  const end = kind === 'week' ? addDays(start, 6) : dayOf(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0));
  return { kind, start, end, ...spanOf(zone, start, end) };
}

/** The weeks that have a day in the period. */
export function weeksOf({ start, end }: Period, zone: Zone): Period[] {
  const weeks = [periodAround('week', start, zone)];
  while (weeks.at(-1)!.end < end) weeks.push(periodAround('week', addDays(weeks.at(-1)!.end, 1), zone));
  return weeks;
}
