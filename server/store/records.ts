/** Looking things up, for the dashboard and reports. */
import { inflateRawSync } from 'node:zlib';
import type {
  AuditEntry,
  ConfigVersion,
  MessageDetails,
  MessageQuery,
  MessageRow,
} from '../contracts/views/records.js';
import type { Activation, CompliancePeriod } from '../core/alert/activation.js';
import type { AirTimes, Evidence } from '../core/alert/bulletin.js';
import type { LogEntry } from '../core/report.js';
import type { Database } from './database.js';

const SELECT_MESSAGES = `
  SELECT m.id, received_ms AS receivedMs, source, identifier, sender, sent_ms AS sentMs, m.expires_ms AS expiresMs, event,
         name, signature, air, why, reason, m.bulletin_id AS bulletinId,
         (SELECT proof FROM proofs p WHERE p.bulletin_id = m.bulletin_id AND p.digest = m.digest) AS proof,
         (SELECT evidence ->> 'bench' FROM proofs p WHERE proof = 'verified' AND p.bulletin_id = m.bulletin_id AND p.digest = m.digest) AS bench,
         (SELECT state FROM bulletins b WHERE b.id = m.bulletin_id) AS bulletinState,
         (SELECT state = 'cancelled' OR iif(json_valid(json), json ->> 'cancelled' OR json ->> '$.message.type' = 'cancel', 0)
          FROM bulletins b WHERE b.id = m.bulletin_id) AS cancelled,
         (SELECT iif(json_valid(json), json -> 'times', NULL) FROM bulletins b WHERE b.id = m.bulletin_id) AS times
  FROM messages m`;
const SELECT_LOG = 'SELECT at_ms AS atMs, level, text, bulletin_id AS bulletinId FROM log';

const FILTERS: Record<NonNullable<MessageQuery['filter']>, string> = {
  all: '1',
  ours: "why NOT IN ('outside-coverage', 'duplicate')",
  aired: "(air OR why = 'held')",
  'not-aired': 'NOT air',
  refused: "why IN ('unreadable', 'bad-signature')",
};
const MAX_SEARCH_WORDS = 6;

export function wordsOf(search: string): string[] {
  return search.split(/\s+/).filter(Boolean).slice(0, MAX_SEARCH_WORDS);
}

/** For LIKE, with a backslash as its escape. */
export function likePattern(word: string): string {
  return `%${word.replace(/[\\%_]/g, '\\$&')}%`;
}

export class Records {
  constructor(private readonly database: Database) {}

  /** Newest first. Every word of the search must be in the name, code, reason, source, sender or identifier. */
  messages({ search = '', filter = 'all', before = Number.MAX_SAFE_INTEGER, limit }: MessageQuery): MessageRow[] {
    const words = wordsOf(search).map(likePattern);
    const matches = words
      .map(() => " AND concat_ws(' ', name, event, reason, source, sender, identifier) LIKE ? ESCAPE '\\'")
      .join('');
    return this.#rows(
      `WHERE m.id < ? AND ${FILTERS[filter]}${matches} ORDER BY m.id DESC LIMIT ?`,
      before,
      ...words,
      limit,
    );
  }

  /** For the rest of the store. The clauses know the table as `m`. */
  messagesWhere(clauses: string, ...parameters: unknown[]): MessageRow[] {
    return this.#rows(`WHERE ${clauses}`, ...parameters);
  }

  /** The message that made a bulletin's latest version. */
  latestOf(bulletinId: number): MessageRow | undefined {
    return this.#rows('WHERE m.bulletin_id = ? AND digest IS NOT NULL ORDER BY m.id DESC LIMIT 1', bulletinId)[0];
  }

  /** The last message that was meant for the air. */
  lastForAir(): MessageRow | undefined {
    return this.#rows(
      'WHERE m.bulletin_id = (SELECT max(bulletin_id) FROM proofs) AND digest IS NOT NULL ORDER BY m.id DESC LIMIT 1',
    )[0];
  }

  details(id: number): MessageDetails | undefined {
    const { database } = this;
    const [row] = this.#rows('WHERE m.id = ?', id);
    const [more] = database.all<{
      same_codes: string;
      text: string;
      eas_header: string | null;
      document: Buffer | null;
    }>('SELECT * FROM message_details WHERE message_id = ?', id);
    if (!row) return undefined;
    const { bulletinId } = row;
    return {
      ...row,
      sameCodes: more?.same_codes.split(' ').filter(Boolean) ?? [],
      text: more?.text ?? '',
      easHeader: more?.eas_header ?? null,
      hasBytes: Boolean(more?.document),
      evidence: database.documents<Evidence>(
        'SELECT evidence AS json FROM proofs JOIN messages m USING (bulletin_id, digest) WHERE m.id = ? AND evidence IS NOT NULL',
        id,
      )[0],
      related: this.#rows(
        "WHERE m.bulletin_id = ? AND m.id != ? ORDER BY why = 'duplicate', m.id LIMIT 50",
        bulletinId,
        id,
      ),
      timeline: database.all(`${SELECT_LOG} WHERE bulletin_id = ? ORDER BY id LIMIT 500`, bulletinId),
      activations: database.documents('SELECT json FROM activations WHERE bulletin_id = ? ORDER BY id', bulletinId),
    };
  }

  /** As they arrived. */
  bytes(id: number): Buffer | undefined {
    const [row] = this.database.all<{ deflated: Buffer }>(
      'SELECT deflated FROM message_details JOIN documents ON hash = document WHERE message_id = ?',
      id,
    );
    return row && inflateRawSync(row.deflated);
  }

  /** Newest first. */
  log(limit: number, problemsOnly = false): LogEntry[] {
    return this.database.all(
      `${SELECT_LOG} ${problemsOnly ? "WHERE level != 'info'" : ''} ORDER BY id DESC LIMIT ?`,
      limit,
    );
  }

  activation(id: number): Activation | undefined {
    return this.database.documents<Activation>('SELECT json FROM activations WHERE id = ?', id)[0];
  }

  activationsBetween(fromMs: number, toMs: number): Activation[] {
    return this.database.documents(
      'SELECT json FROM activations WHERE created_ms >= ? AND created_ms < ? ORDER BY id',
      fromMs,
      toMs,
    );
  }

  /** A test from a monitored source counts even if it is for other counties. A repeat from the same source does not. */
  receivedBetween(fromMs: number, toMs: number): CompliancePeriod['received'] {
    return this.database.all(
      `SELECT source, min(received_ms) AS atMs, event, name FROM messages
       WHERE received_ms >= ? AND received_ms < ? AND event IS NOT NULL AND why NOT IN ('bad-signature', 'not-actual')
         AND NOT from_bench
         AND (bulletin_id IS NOT NULL OR sender = 'off-air' OR (why = 'policy' AND event IN ('RWT', 'RMT', 'NPT')))
       GROUP BY source, identifier ORDER BY atMs`,
      fromMs,
      toMs,
    );
  }

  addAudit({ atMs, user, address, action }: AuditEntry): void {
    this.database.run('INSERT INTO audit VALUES (NULL, ?, ?, ?, ?)', Math.round(atMs), user, address, action);
  }

  audit(limit: number): AuditEntry[] {
    return this.database.all('SELECT at_ms AS atMs, user, address, action FROM audit ORDER BY id DESC LIMIT ?', limit);
  }

  addConfiguration(atMs: number, user: string, document: unknown): void {
    this.database.run(
      'INSERT INTO configurations VALUES (NULL, ?, ?, ?)',
      Math.round(atMs),
      user,
      JSON.stringify(document),
    );
  }

  /** Newest first. */
  configurations(limit: number): ConfigVersion[] {
    const sql =
      "SELECT json_object('id', id, 'atMs', at_ms, 'user', user, 'document', json(json)) AS json FROM configurations ORDER BY id DESC LIMIT ?";
    return this.database.documents(sql, limit);
  }

  #rows(clauses: string, ...parameters: unknown[]): MessageRow[] {
    return this.database
      .all<Omit<MessageRow, 'times'> & { times: string | null }>(`${SELECT_MESSAGES} ${clauses}`, ...parameters)
      .map((row) => ({
        ...row,
        air: Boolean(row.air),
        bench: Boolean(row.bench),
        cancelled: Boolean(row.cancelled),
        times: row.times === null ? null : (JSON.parse(row.times) as AirTimes),
      }));
  }
}
