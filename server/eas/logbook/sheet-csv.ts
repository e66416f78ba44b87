/** A sheet as a spreadsheet, in station time. */
import type { AfterSigning, Sheet } from '../../contracts/views/logbook.js';
import { stampOf, type Zone } from '../../core/time/local-time.js';
import { CSV_START, csvLine } from '../../protocol/csv.js';

interface Row {
  atMs?: number | null;
  entry: string;
  event?: string | null;
  name?: string;
  who?: string | null;
  outcome?: string;
  detail: string;
  afterSigning?: AfterSigning;
}

const HEADINGS = [
  'Date',
  'Time',
  'Zone',
  'Entry',
  'Event',
  'Name',
  'Source or person',
  'Outcome',
  'Detail',
  'After signing',
];
const JUDGED = {
  on: '',
  off: ' Live EAS was off, so no test was sent.',
  'not-installed': ' It is before the station was installed.',
};

export function sheetCsv(sheet: Sheet, station: string, zone: Zone): string {
  const { kind, start, end, closed, received, sent, faults, notes, weeks, holds, goneSinceSigning } = sheet;
  const aged = sheet.aged ? ' It is over two years old, so entries may have been pruned.' : '';
  const entries: Row[] = [
    ...received.map((line) => ({
      ...line,
      entry: 'Received',
      who: line.source,
      outcome: line.label,
      detail: line.reason,
    })),
    ...sent.map((line) => ({
      ...line,
      entry: 'Sent',
      who: line.unit ?? 'Capstan',
      outcome: line.label,
      detail: `${line.header} ${line.reason}`.trim(),
    })),
    ...faults.map((line) => ({
      ...line,
      entry: line.level === 'error' ? 'Fault' : 'Fault cleared',
      detail: line.text,
    })),
  ].sort((a, b) => a.atMs - b.atMs);
  const rows: Row[] = [
    { entry: 'Period', name: station, detail: `The ${kind} from ${start} to ${end}.${JUDGED[sheet.eas]}${aged}` },
    ...sheet.missing.map((detail) => ({ entry: closed ? 'Missing' : 'Outstanding', detail })),
    ...entries,
    ...notes.map((note) => ({
      ...note,
      entry: 'Note',
      name: `The ${note.kind} of ${note.start}`,
      who: note.user,
      detail: note.text,
    })),
    ...weeks.flatMap(({ start, signatures }): Row[] => {
      const name = `The week of ${start}`;
      if (signatures.length === 0) return [{ entry: 'Not signed', name, detail: '' }];
      return signatures.map(({ atMs, head, ...by }) => ({
        atMs,
        entry: 'Signed',
        name,
        who: `${by.name} (${by.user})`,
        detail: `Chain head ${head ?? 'missing'}`,
      }));
    }),
    ...(goneSinceSigning > 0
      ? [{ entry: 'Gone', detail: `Signed entries that are no longer in this week: ${goneSinceSigning}` }]
      : []),
    ...holds.flatMap(({ atMs, user, firstDay, lastDay, reason, releasedMs, releasedBy }) => {
      const hold = { atMs, entry: 'Held', name: `${firstDay} to ${lastDay}`, who: user, detail: reason };
      return releasedMs === null
        ? hold
        : [hold, { ...hold, atMs: releasedMs, entry: 'Hold released', who: releasedBy }];
    }),
  ];
  const cells = ({ atMs, entry, event, name, who, outcome, detail, afterSigning }: Row) => [
    ...(typeof atMs === 'number' ? stampOf(zone, atMs) : ['', '', '']),
    entry,
    event,
    name,
    who,
    outcome,
    detail,
    afterSigning,
  ];
  return CSV_START + [HEADINGS, ...rows.map(cells)].map(csvLine).join('');
}
