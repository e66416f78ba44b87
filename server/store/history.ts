/** The history by event. Each row is found by its first message, so there is no second table to keep in step. */
import type { EventOutcome, HistoryQuery, HistoryRow } from '../contracts/views/history.js';
import type { MessageRow } from '../contracts/views/records.js';
import { placeOf } from '../core/places.js';
import { isStatewide, NATIONWIDE, stateOf } from '../protocol/same/location.js';
import type { Database } from './database.js';
import { END_OF_BULLETIN, EventRecords } from './event-records.js';
import { likePattern, Records, wordsOf } from './records.js';

/** `o` is the same message as `m`, come again. A forged copy is not the message, and neither is a replay. */
const SAME_MESSAGE = `o.sent_ms = m.sent_ms AND o.identifier = m.identifier AND o.sender = m.sender AND o.event IS m.event
  AND o.from_bench = m.from_bench AND (o.why = 'bad-signature') = (m.why = 'bad-signature')`;
const IS_FIRST = `CASE WHEN m.bulletin_id IS NULL
  THEN NOT EXISTS (SELECT 1 FROM messages o INDEXED BY messages_by_sending WHERE ${SAME_MESSAGE} AND (o.id < m.id OR o.bulletin_id IS NOT NULL))
  ELSE m.id = (SELECT min(id) FROM messages WHERE bulletin_id = m.bulletin_id) END`;
const MEMBERS = `
  SELECT id FROM messages WHERE id = :id OR bulletin_id = :bulletinId
  UNION SELECT o.id FROM messages m JOIN messages o INDEXED BY messages_by_sending ON ${SAME_MESSAGE}
  WHERE (m.id = :id OR m.bulletin_id = :bulletinId) AND o.bulletin_id IS NULL`;
/** Some messages are turned away before their place is looked at, so for those it is looked at here. */
const OURS = `m.why != 'outside-coverage' AND (m.bulletin_id IS NOT NULL
  OR m.why IN ('policy', 'blocked', 'unreadable', 'bad-signature')
  OR EXISTS (SELECT 1 FROM message_details, json_each(:places) WHERE message_id = m.id AND ' ' || same_codes GLOB value))`;
const MOST_FOLDED = 300;

const wasAired = ({ event }: HistoryRow) =>
  event !== undefined && (event.outcome.proof !== 'waiting' || event.outcome.eas !== undefined);

/** The SQL leaves out what it cheaply can, and `keeps` has the last word. */
const FILTERS: Record<NonNullable<HistoryQuery['filter']>, { sql: string; keeps?: (row: HistoryRow) => boolean }> = {
  all: { sql: '1' },
  ours: { sql: OURS },
  aired: { sql: `${OURS} AND m.bulletin_id IS NOT NULL`, keeps: wasAired },
  'not-aired': {
    sql: `${OURS} AND NOT EXISTS (SELECT 1 FROM proofs p WHERE p.bulletin_id = m.bulletin_id AND p.digest = m.digest AND proof != 'waiting')`,
    keeps: (row) => !wasAired(row),
  },
  refused: { sql: `${OURS} AND m.why IN ('unreadable', 'bad-signature')` },
};

/** A message's reason names only its first few counties, so an event's others are found by their codes. */
const MATCHES = `(m.name LIKE :like# ESCAPE '\\' OR m.reason LIKE :like# ESCAPE '\\'
  OR m.event = :word# COLLATE NOCASE OR m.identifier = :word#
  OR (m.bulletin_id IS NOT NULL AND m.id = (SELECT min(id) FROM messages WHERE bulletin_id = m.bulletin_id) AND EXISTS (
    SELECT 1 FROM messages o WHERE o.bulletin_id = m.bulletin_id AND (o.name LIKE :like# ESCAPE '\\' OR o.identifier = :word#
      OR (:counties# != '[]' AND EXISTS (
        SELECT 1 FROM message_details, json_each(:counties#) WHERE message_id = o.id AND ' ' || same_codes GLOB value))))))`;

/** For GLOB: a list of SAME codes that has any part of this place, its state or the nation. */
function patternsOf(code: string): string[] {
  if (code === NATIONWIDE) return ['*'];
  const own = isStatewide(code) ? [stateOf(code)] : [code.slice(1), `${stateOf(code)}000`];
  return [...own, '00000'].map((digits) => `* ?${digits}*`);
}

export class History {
  readonly events: EventRecords;
  readonly #records: Records;

  constructor(
    private readonly database: Database,
    private readonly ownCodes: () => readonly string[] = () => [NATIONWIDE],
  ) {
    this.#records = new Records(database);
    this.events = new EventRecords(database, this.#records);
  }

  outcomeOf(bulletinId: number): EventOutcome | undefined {
    return this.events.summary(bulletinId)?.outcome;
  }

  /** Newest first. `before` is the id of the last row's first message. */
  rows({ search = '', filter = 'ours', before = Number.MAX_SAFE_INTEGER, limit, ...span }: HistoryQuery): HistoryRow[] {
    const places = JSON.stringify([...new Set(this.ownCodes().flatMap(patternsOf))]);
    const { fromMs = 0, toMs = Number.MAX_SAFE_INTEGER } = span;
    const { sql, keeps = () => true } = FILTERS[filter];
    const words = wordsOf(search);
    const [least, most] = this.#idsBetween(span);
    const query = `SELECT m.id FROM messages m ${filter === 'all' ? 'NOT INDEXED' : 'INDEXED BY own_messages'}
      WHERE m.id >= :least AND m.id < :before AND ${sql} AND m.received_ms < :toMs AND CASE
        WHEN ${words.map((_word, i) => MATCHES.replaceAll('#', String(i))).join(' AND ') || '1'}
        THEN ${IS_FIRST} AND (m.received_ms >= :fromMs
          OR EXISTS (SELECT 1 FROM bulletins b WHERE b.id = m.bulletin_id AND ${END_OF_BULLETIN} >= :fromMs)) END
      ORDER BY m.id DESC LIMIT :limit`;
    const given = {
      ...Object.fromEntries(words.flatMap((word, i) => this.#parametersOf(word, i))),
      places,
      least,
      fromMs,
      toMs,
      limit,
    };
    const rows: HistoryRow[] = [];
    for (let next = Math.min(before, most + 1); ;) {
      const ids = this.database.all<{ id: number }>(query, { ...given, before: next }).map(({ id }) => id);
      for (const id of ids) {
        const row = this.#row(id);
        if (row && keeps(row) && rows.push(row) === limit) return rows;
      }
      if (ids.length < limit) return rows;
      next = ids.at(-1)!;
    }
  }

  /** Every message that is folded into the same row as this one, oldest first. */
  folded(id: number): MessageRow[] | undefined {
    const [message] = this.#records.messagesWhere('m.id = ?', id);
    const clauses = `m.id IN (${MEMBERS}) ORDER BY m.id LIMIT ${MOST_FOLDED}`;
    return message && this.#records.messagesWhere(clauses, { id, bulletinId: message.bulletinId });
  }

  #parametersOf(word: string, i: number): [string, string][] {
    const named = this.ownCodes().filter((code) => placeOf(code).name.toLowerCase().includes(word.toLowerCase()));
    return [
      [`word${i}`, word],
      [`like${i}`, likePattern(word)],
      [`counties${i}`, JSON.stringify(named.map((code) => `* ?${code.slice(1)}*`))],
    ];
  }

  #row(id: number): HistoryRow | undefined {
    const [first] = this.#records.messagesWhere('m.id = ?', id);
    if (!first) return undefined;
    const { bulletinId } = first;
    const [counts] = this.database.all<{ messages: number; total: number }>(
      `SELECT count(DISTINCT concat_ws(' ', sender, identifier, sent_ms)) AS messages, count(*) AS total
       FROM messages WHERE id IN (${MEMBERS})`,
      { id, bulletinId },
    );
    const { messages = 1, total = 1 } = counts ?? {};
    const event = bulletinId === null ? undefined : this.events.summary(bulletinId);
    return { first, event, messages, repeats: total - messages };
  }

  /** The least and the greatest id that a row of this span can have, so that the rest need not be read. */
  #idsBetween({ fromMs, toMs }: Pick<HistoryQuery, 'fromMs' | 'toMs'>): [number, number] {
    if (fromMs === undefined && toMs === undefined) return [0, Number.MAX_SAFE_INTEGER - 1];
    const [ids] = this.database.all<{ least: number | null; most: number | null }>(
      `SELECT min(least) AS least, max(most) AS most FROM (
         SELECT min(id) AS least, max(id) AS most FROM messages INDEXED BY messages_by_time
         WHERE received_ms >= :fromMs AND received_ms < :toMs
         UNION ALL SELECT min(m.id), max(m.id)
         FROM bulletins b INDEXED BY bulletins_by_expiry CROSS JOIN messages m ON m.bulletin_id = b.id
         WHERE b.expires_ms >= :fromMs AND m.received_ms < :fromMs)`,
      { fromMs: fromMs ?? 0, toMs: toMs ?? Number.MAX_SAFE_INTEGER },
    );
    return [ids?.least ?? 0, ids?.most ?? 0];
  }
}
