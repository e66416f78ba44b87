/** The history of alerts, and what an operator can do about one. */
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { MESSAGE_FILTERS, type MessageQuery } from '../../contracts/views/records.js';
import { placeName } from '../../core/places.js';
import { formatTime } from '../../protocol/cap/time.js';
import { CSV_START, csvLine } from '../../protocol/csv.js';
import { type Api, download, found, idParam } from '../api.js';
import type { Backend } from '../backend.js';
import { Refused } from '../login/access.js';

const search = { search: z.string().max(200).optional(), filter: z.enum(MESSAGE_FILTERS).optional() };
const CSV_PAGE = 500;

export function alertRoutes(api: Api, { records, alerts }: Backend): void {
  const access = 'viewer';
  const paged = z.object({
    ...search,
    before: z.coerce.number().int().optional(),
    limit: z.coerce.number().int().min(1).max(500).default(50),
  });
  api.route(
    'GET /api/alerts',
    { access, summary: 'Search the messages received, newest first', query: paged },
    ({ query }) => records.messages(query),
  );

  /** A page at a time, so that exporting two years holds nothing else up. */
  async function* csv(query: Omit<MessageQuery, 'limit'>) {
    yield (
      CSV_START +
      csvLine([
        'Received',
        'Source',
        'Event',
        'Name',
        'Sent',
        'Expires',
        'For air',
        'Proof',
        'Reason',
        'Signature',
        'Sender',
        'Identifier',
        'Brief sent',
        'Brief heard',
        'Full text sent',
        'Full text heard',
        'Event state',
      ])
    );
    const time = (utcMs?: number | null) => (typeof utcMs === 'number' ? formatTime(utcMs) : '');
    for (
      let rows = records.messages({ ...query, limit: CSV_PAGE });
      rows.length > 0;
      rows = records.messages({ ...query, limit: CSV_PAGE, before: rows.at(-1)!.id })
    ) {
      yield rows
        .map((row) =>
          csvLine([
            time(row.receivedMs),
            row.source,
            row.event,
            row.name,
            time(row.sentMs),
            time(row.expiresMs),
            row.air ? 'yes' : 'no',
            row.bench ? 'verified on the bench' : row.proof,
            row.reason,
            row.signature,
            row.sender,
            row.identifier,
            time(row.times?.briefSentMs),
            time(row.times?.briefHeardMs),
            time(row.times?.fullSentMs),
            time(row.times?.fullHeardMs),
            row.cancelled ? 'cancelled' : row.bulletinState,
          ]),
        )
        .join('');
      await nextTurn();
    }
  }
  api.route(
    'GET /api/alerts.csv',
    { access, summary: 'The same, as CSV', query: z.object(search) },
    ({ query, reply }) => download(reply, 'alerts.csv', 'text/csv; charset=utf-8', Readable.from(csv(query))),
  );

  api.route(
    'GET /api/alerts/:id',
    { access, summary: 'One message, with its timeline and what was heard', params: idParam },
    ({ params }) => {
      const details = found(records.details(params.id), 'alert');
      return { ...details, places: details.sameCodes.slice(0, 200).map(placeName) };
    },
  );
  api.route(
    'GET /api/alerts/:id/map',
    { access, summary: 'Its area over the coverage', params: idParam },
    ({ params }) => alerts.map(found(records.details(params.id), 'alert').id),
  );
  api.route(
    'GET /api/alerts/:id/original',
    { access, summary: 'Its bytes as they arrived', params: idParam },
    ({ params, reply }) =>
      download(
        reply,
        `alert-${params.id}.txt`,
        'application/octet-stream',
        found(records.bytes(params.id), 'document'),
      ),
  );
  api.route(
    'GET /api/bulletins/:id',
    { access, summary: 'The latest message of an alert that is or was on air', params: idParam },
    ({ params }) => found(records.latestOf(params.id), 'alert'),
  );

  const verdict = idParam.extend({ action: z.enum(['approve', 'drop', 'cancel']) });
  api.route(
    'POST /api/bulletins/:id/:action',
    { access: 'operator', summary: 'Approve or drop a held alert, or cancel one on air', params: verdict },
    ({ params: { id, action }, user, audit }) => {
      if (!alerts.act(id, action, user))
        throw new Refused(
          409,
          action === 'cancel' ? 'That alert is no longer in force.' : 'That alert is no longer being held.',
        );
      audit(
        `${{ approve: 'approved', drop: 'dropped', cancel: 'canceled' }[action]} the ${records.latestOf(id)?.name ?? 'alert'} (${id})`,
      );
    },
  );

  api.route(
    'POST /api/acknowledge',
    { access: 'operator', summary: 'Clear the faults that record a past event' },
    ({ audit }) => {
      alerts.acknowledge();
      audit('acknowledged the faults');
    },
  );
}
