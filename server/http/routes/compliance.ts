/** The required tests of the latest weeks or months, at a glance. */
import { z } from 'zod';
import type { JudgedPeriod, PeriodKind } from '../../contracts/views/logbook.js';
import { formatTime } from '../../protocol/cap/time.js';
import { CSV_START, csvLine } from '../../protocol/csv.js';
import { type Api, download } from '../api.js';

export interface ComplianceBackend {
  compliance(kind: PeriodKind, count: number): JudgedPeriod[];
  addNote(kind: PeriodKind, day: string, text: string, user: string): void;
}

const kind = z.enum(['week', 'month']);
const periods = z.object({ kind: kind.default('week'), count: z.coerce.number().int().min(1).max(110).default(8) });

const UNJUDGED = { off: 'Live EAS was off, so no test was sent', 'not-installed': 'Before the station was installed' };

export function complianceRoutes(api: Api, logbook: ComplianceBackend): void {
  const access = 'viewer';
  api.route(
    'GET /api/compliance',
    { access, summary: 'Tests and alerts received and sent, by week or month', query: periods },
    ({ query }) => logbook.compliance(query.kind, query.count),
  );
  api.route('GET /api/compliance.csv', { access, summary: 'The same, as CSV', query: periods }, ({ query, reply }) => {
    const rows = [
      ['From', 'To', 'Entry', 'Time', 'Source', 'Event', 'Detail'],
      ...logbook.compliance(query.kind, query.count).flatMap(rowsOf),
    ];
    return download(
      reply,
      `compliance-${query.kind}.csv`,
      'text/csv; charset=utf-8',
      CSV_START + rows.map(csvLine).join(''),
    );
  });

  const note = { params: z.object({ kind, start: z.iso.date() }), body: z.object({ note: z.string().max(4000) }) };
  api.route(
    'PUT /api/compliance/:kind/:start',
    { access: 'operator', summary: 'Make this the period’s note. Earlier ones stay on record', ...note },
    ({ params, body, user, audit }) => {
      logbook.addNote(params.kind, params.start, body.note, user);
      audit(`wrote the note for the ${params.kind} of ${params.start}: ${body.note.slice(0, 200)}`);
    },
  );
}

function rowsOf({ start, end, closed, received, sent, missing, eas, note }: JudgedPeriod): string[][] {
  const rows = [
    ...received.map(({ atMs, source, event, name }) => ['received', formatTime(atMs), source, event, name]),
    ...sent.map(({ atMs, event, header, state, verified, unit, discarded }) => [
      state === 'sent' && verified ? 'sent and verified' : state,
      formatTime(atMs),
      unit ?? '',
      event,
      discarded ? `${header} (it went to no sound card, and does not count)` : header,
    ]),
    ...missing.map((what) => [closed ? 'missing' : 'outstanding', '', '', '', what]),
    ...(eas === 'on' ? [] : [['not judged', '', '', '', UNJUDGED[eas]]]),
    ...(note ? [['note', '', '', '', note]] : []),
  ];
  return (rows.length > 0 ? rows : [['nothing to report', '', '', '', '']]).map((row) => [start, end, ...row]);
}
