/** The history by event, what is in force on a map and a timeline, and the bench's made-up outbreak. */
import { z } from 'zod';
import type { EventDetails, EventSummary, HistoryQuery, HistoryRow, Lane } from '../../contracts/views/history.js';
import { MESSAGE_FILTERS, type MessageRow } from '../../contracts/views/records.js';
import { allCounties, placeName } from '../../core/places.js';
import { DAY_MS, MINUTE_MS } from '../../core/time/clock.js';
import { offsetMinutesAt, type Zone } from '../../core/time/local-time.js';
import { contains, isStatewide, NATIONWIDE } from '../../protocol/same/location.js';
import { type Api, found, idParam } from '../api.js';
import type { MapData } from '../backend.js';
import { Refused } from '../login/access.js';

import type { MapWarning } from '../../contracts/views/maps.js';

export type * from '../../contracts/views/history.js';
export type { MapWarning };

export interface Timeline {
  fromMs: number;
  toMs: number;
  lanes: Lane[];
}

export interface OutbreakState {
  playing: boolean;
  /** Messages that have yet to arrive. */
  toCome: number;
}

export interface HistoryBackend {
  history: {
    rows(query: HistoryQuery): HistoryRow[];
    folded(messageId: number): MessageRow[] | undefined;
    events: {
      summary(id: number): EventSummary | undefined;
      details(id: number): EventDetails | undefined;
      lanes(fromMs: number, toMs: number): Lane[];
    };
  };
  clock: { now(): number; zone: Zone };
  map(): MapData & { warnings: MapWarning[] };
  ownCodes(): string[];
  /** Undefined once anything can reach a transmitter. */
  outbreak(): { state: OutbreakState; play(): void; stop(by: string): void } | undefined;
}

const access = 'viewer';
const day = z.iso.date({ error: 'must be a date, such as 2027-03-09' }).optional();

export function historyRoutes(api: Api, backend: HistoryBackend): void {
  const { history, clock } = backend;
  const query = z.object({
    search: z.string().max(200).optional(),
    filter: z.enum(MESSAGE_FILTERS).optional(),
    from: day,
    to: day,
    before: z.coerce.number().int().optional(),
    limit: z.coerce.number().int().min(1).max(200).default(25),
  });
  api.route(
    'GET /api/history',
    { access, summary: 'One row an event, newest first. The first and last day are in station time', query },
    ({ query: { from, to, ...rest } }) => {
      if (from && to && from > to) throw new Refused(400, 'The first day is after the last day.');
      return history.rows({
        ...rest,
        fromMs: from ? midnightOf(clock.zone, Date.parse(from)) : undefined,
        toMs: to ? midnightOf(clock.zone, Date.parse(to) + DAY_MS) : undefined,
      });
    },
  );
  api.route(
    'GET /api/history/:id',
    { access, summary: 'The messages and repeats that are folded into one row with this message', params: idParam },
    ({ params }) => found(history.folded(params.id), 'alert'),
  );

  const ids = z.object({
    ids: z.string().regex(/^\d{1,15}(,\d{1,15}){0,99}$/, { error: 'must be up to 100 numbers' }),
  });
  api.route('GET /api/events', { access, summary: 'Events by their numbers, in brief', query: ids }, ({ query }) =>
    query.ids.split(',').flatMap((id) => history.events.summary(Number(id)) ?? []),
  );
  api.route(
    'GET /api/events/:id',
    { access, summary: 'One event, with its messages, wordings and proof', params: idParam },
    ({ params }) => found(history.events.details(params.id), 'event'),
  );

  const span = z.object({ minutes: z.coerce.number().int().min(1).max(1440).default(60) });
  api.route(
    'GET /api/timeline',
    { access, summary: 'What was on air when, over the last so many minutes', query: span },
    ({ query }): Timeline => {
      const toMs = Math.ceil(clock.now());
      const fromMs = toMs - query.minutes * MINUTE_MS;
      return { fromMs, toMs, lanes: history.events.lanes(fromMs, toMs) };
    },
  );
  api.route('GET /api/map', { access, summary: 'The coverage, with what is in force on it' }, () => backend.map());
  api.route(
    'GET /api/receiver/places',
    { access: 'receiver', summary: 'The counties that a listener can choose' },
    () =>
      backend
        .ownCodes()
        .filter((code) => code !== NATIONWIDE)
        .flatMap((code) => (isStatewide(code) ? allCounties().filter((county) => contains(code, county)) : code))
        .map((code) => ({ code, name: placeName(code) })),
  );

  outbreakRoutes(api, backend);
}

function outbreakRoutes(api: Api, backend: HistoryBackend): void {
  const player = () => {
    const outbreak = backend.outbreak();
    if (!outbreak) throw new Refused(409, 'This works only on the bench, where nothing reaches a transmitter.');
    return outbreak;
  };
  api.route(
    'GET /api/bench/outbreak',
    { access, summary: 'Whether the made-up outbreak is playing' },
    (): OutbreakState => backend.outbreak()?.state ?? { playing: false, toCome: 0 },
  );
  api.route(
    'POST /api/bench/outbreak',
    { access: 'operator', summary: 'On the bench: play a made-up outbreak' },
    () => {
      if (player().state.playing) throw new Refused(409, 'The made-up outbreak is already playing. Stop it first.');
      player().play();
      return player().state;
    },
  );
  api.route(
    'DELETE /api/bench/outbreak',
    { access: 'operator', summary: 'Stop the made-up outbreak, and cancel its events' },
    ({ user }) => {
      player().stop(user);
      return player().state;
    },
  );
}

/** When the day begins at the station. `dayMs` is when it begins in UTC. The offset is asked twice, since it may change between. */
function midnightOf(zone: Zone, dayMs: number): number {
  const guessMs = dayMs - offsetMinutesAt(zone, dayMs) * MINUTE_MS;
  return dayMs - offsetMinutesAt(zone, guessMs) * MINUTE_MS;
}
