/** The station log: sheets, notes, signatures, holds, the chain's check and the national test. */
import { z } from 'zod';
import {
  type ChainReport,
  type Hold,
  type NationalTest,
  type PeriodKind,
  LogbookError,
  type Sheet,
} from '../../contracts/views/logbook.js';
import { type Api, download, found, idParam } from '../api.js';
import { Refused } from '../login/access.js';

export type * from '../../contracts/views/logbook.js';

export type ChainCheck = ChainReport & { checkedMs: number };

export interface LogbookBackend {
  logbook: {
    sheet(kind: PeriodKind, day?: string): Sheet;
    nationalTest(day: string): NationalTest;
    addNote(kind: PeriodKind, day: string, text: string, user: string): string;
    sign(day: string, name: string, user: string, seen?: string): Sheet;
    holds(): Hold[];
    hold(firstDay: string, lastDay: string, reason: string, user: string): void;
    release(id: number, user: string): Hold | undefined;
  };
  csvOf(sheet: Sheet): string;
  /** Unless `fresh`, a recent answer may serve. */
  checkChain(fresh: boolean): Promise<ChainCheck>;
}

const kind = z.enum(['week', 'month']);
const day = z.iso
  .date({ error: 'must be a date, such as 2026-12-20' })
  .refine((text) => text >= '1970' && text < '2200', { error: 'must be between 1970 and 2199' });
const period = z.object({ kind, day });
const words = (most: number, error: string) => z.string().trim().min(1, { error }).max(most);

export function logbookRoutes(api: Api, { logbook, csvOf, checkChain }: LogbookBackend): void {
  const access = 'viewer';
  const query = z.object({ kind: kind.default('week'), day: day.optional() });
  api.route(
    'GET /api/records',
    { access, summary: 'The station log of the week or month that holds a day, or today', query },
    ({ query }) => logbook.sheet(query.kind, query.day),
  );
  api.route(
    'GET /api/records.csv',
    { access, summary: 'The same, as CSV in station time', query },
    ({ query, reply }) => {
      const sheet = logbook.sheet(query.kind, query.day);
      const name = `records-${sheet.kind === 'week' ? `week-of-${sheet.start}` : sheet.start.slice(0, 7)}.csv`;
      return download(reply, name, 'text/csv; charset=utf-8', csvOf(sheet));
    },
  );
  api.route(
    'GET /api/records/chain',
    {
      access,
      summary: 'Check the records against their chain of hashes',
      query: z.object({ fresh: z.stringbool().default(false) }),
    },
    ({ query }) => refusing(() => checkChain(query.fresh)),
  );
  api.route(
    'GET /api/records/national-test/:day',
    { access, summary: 'The answers that ETRS asks for, about a day’s national test', params: z.object({ day }) },
    ({ params }) => logbook.nationalTest(params.day),
  );

  api.route(
    'POST /api/records/:kind/:day/notes',
    {
      access: 'operator',
      summary: 'Add a note to a week or month',
      params: period,
      body: z.object({ text: words(4000, 'write the note first') }),
    },
    ({ params, body, user, audit }) => {
      const start = logbook.addNote(params.kind, params.day, body.text, user);
      audit(`added a note to the ${params.kind} of ${start}: ${body.text.slice(0, 200)}`);
    },
  );
  const signing = z.object({ name: words(100, 'give the chief operator’s name'), seen: z.string().optional() });
  api.route(
    'POST /api/records/week/:day/signatures',
    { access: 'operator', summary: 'Sign a week as chief operator', params: z.object({ day }), body: signing },
    async ({ params, body, user, audit }) => {
      const sheet = await refusing(() => logbook.sign(params.day, body.name, user, body.seen));
      audit(`signed the week of ${sheet.start} as ${body.name}`);
      return sheet;
    },
  );

  api.route('GET /api/records/holds', { access, summary: 'The periods held back from pruning' }, () => logbook.holds());
  const hold = z
    .object({ firstDay: day, lastDay: day, reason: words(500, 'say why it is held') })
    .refine(({ firstDay, lastDay }) => firstDay <= lastDay, { error: 'The last day is before the first.' });
  api.route(
    'POST /api/records/holds',
    { access: 'operator', summary: 'Hold a period back from pruning', body: hold },
    async ({ body: { firstDay, lastDay, reason }, user, audit }) => {
      await refusing(() => logbook.hold(firstDay, lastDay, reason, user));
      audit(`held the records of ${firstDay} to ${lastDay}: ${reason.slice(0, 200)}`);
    },
  );
  api.route(
    'DELETE /api/records/holds/:id',
    { access: 'administrator', summary: 'Release a hold, which stays on record', params: idParam },
    async ({ params, user, audit }) => {
      const { firstDay, lastDay } = found(await refusing(() => logbook.release(params.id, user)), 'hold');
      audit(`released the hold on the records of ${firstDay} to ${lastDay}`);
    },
  );
}

async function refusing<Result>(work: () => Result): Promise<Awaited<Result>> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof LogbookError ? new Refused(409, error.message) : error;
  }
}
