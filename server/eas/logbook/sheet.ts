/** One week or month of the station log. A signature keeps what each entry said, so that what came later shows as such. */
import { hash } from 'node:crypto';
import type { LogbookRows, Signed } from '../../contracts/views/logbook-rows.js';
import type { AfterSigning, Period, Sheet } from '../../contracts/views/logbook.js';
import type { Zone } from '../../core/time/local-time.js';
import { judgePeriod } from './compliance.js';
import { faultLines, receivedLines, sentLineOf } from './entries.js';
import { addDays, dayAt, weeksOf } from './periods.js';

type Entries = Pick<Sheet, 'received' | 'sent' | 'faults' | 'notes'>;

export function sheetOf(period: Period, zone: Zone, nowMs: number, rows: LogbookRows): Sheet {
  const { kind, start, end, fromMs, toMs } = period;
  const weeks = weeksOf(period, zone)
    .filter((week) => kind === 'week' || week.fromMs <= nowMs)
    .map((week) => ({ ...week, signatures: rows.signatures(week.start) }));
  const weekNotes = rows.notes('week', weeks[0]?.start ?? start, end);
  const entries: Entries = {
    received: receivedLines(rows, period, zone),
    sent: rows.activationsBetween(fromMs, toMs).map(sentLineOf),
    faults: faultLines(rows, period),
    notes: [...weekNotes, ...(kind === 'month' ? rows.notes('month', start, end) : [])].sort((a, b) => a.id - b.id),
  };
  const facts = factsOf(entries);

  const marks = new Map<string, AfterSigning>();
  let goneSinceSigning = 0;
  for (const week of weeks) {
    const signed = week.signatures.at(-1)?.entries;
    if (!signed) continue;
    const present = factsOf(kind === 'week' ? entries : sheetOf(week, zone, nowMs, rows));
    for (const [key, fact] of Object.entries(present))
      if (signed[key] !== fact) marks.set(key, key in signed ? 'changed' : 'added');
    if (kind === 'week') goneSinceSigning = Object.keys(signed).filter((key) => !(key in present)).length;
  }
  const marked = <Line extends { id: number }>(list: keyof Entries, lines: Line[]) =>
    lines.map((line) => ({ ...line, afterSigning: marks.get(keyOf(list, line)) }));

  const { closed, missing, eas, units } = judgePeriod(period, nowMs, rows);
  const holds = rows.holds().filter(({ firstDay, lastDay }) => firstDay <= end && lastDay >= start);
  const isHeld = holds.some(
    ({ firstDay, lastDay, releasedMs }) => releasedMs === null && firstDay <= start && lastDay >= end,
  );
  const national = [...entries.received, ...entries.sent].filter(({ event }) => event === 'NPT');
  return {
    ...period,
    closed,
    missing: fromMs > nowMs ? [] : missing,
    eas,
    units,
    previous: addDays(start, -1),
    next: closed ? addDays(end, 1) : undefined,
    aged: !isHeld && eas !== 'not-installed' && fromMs < rows.keptSince(nowMs),
    received: marked('received', entries.received),
    sent: marked('sent', entries.sent),
    faults: marked('faults', entries.faults),
    notes: marked('notes', entries.notes),
    weeks: weeks.map((week) => ({
      ...week,
      signatures: week.signatures.map(({ entries, ...signature }) => signature),
    })),
    goneSinceSigning,
    holds,
    nationalTests: [...new Set(national.map(({ atMs }) => dayAt(zone, atMs)))],
    fingerprint: hash('sha256', JSON.stringify(facts)).slice(0, 16),
  };
}

/** What a signature keeps. It holds no wording, which a later release may improve. */
export function factsOf({ received, sent, faults, notes }: Entries): Signed {
  const facts = (list: keyof Entries, lines: { id: number; aired?: string }[]) =>
    lines.map((line): [string, string] => [keyOf(list, line), line.aired ?? '']);
  return Object.fromEntries([
    ...facts('received', received),
    ...facts('sent', sent),
    ...facts('faults', faults),
    ...facts('notes', notes),
  ]);
}

function keyOf(list: keyof Entries, { id }: { id: number }): string {
  return `${list[0]}${id}`;
}
