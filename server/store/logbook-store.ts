/** Reads the rows of the station log, and adds its notes, signatures and holds. */
import type { EventRows, LogbookRows, NewHold, ReceivedRow, Signed } from '../contracts/views/logbook-rows.js';
import type { FaultLine, Hold, Note, PeriodKind, Signature } from '../contracts/views/logbook.js';
import type { Activation } from '../core/alert/activation.js';
import { SUMMARY_NOTES } from '../core/alert/bulletin.js';
import { readDocument } from '../protocol/cap/document.js';
import { formatPosition, OFF_RECORD, on, type Position } from './chain/format.js';
import type { Database } from './database.js';
import { Records } from './records.js';
import { keptSince } from './retention.js';
import type { Store } from './store.js';

export class LogbookStore implements LogbookRows {
  readonly #database: Database;
  readonly #records: Records;
  readonly keptSince = keptSince;

  constructor(private readonly store: Store) {
    this.#database = store.database;
    this.#records = new Records(store.database);
  }

  get isStored(): boolean {
    return this.#database.isStored;
  }

  recall(key: string): unknown {
    return this.store.recall(key);
  }

  receivedBetween(fromMs: number, toMs: number) {
    return this.#records.receivedBetween(fromMs, toMs);
  }

  activationsBetween(fromMs: number, toMs: number): Activation[] {
    return this.#records.activationsBetween(fromMs, toMs);
  }

  /** Exercises and system messages are left out, except the required tests. So is a source's repeat of its own message. */
  messagesBetween(fromMs: number, toMs: number): ReceivedRow[] {
    return this.#database.all(
      `SELECT id, received_ms AS atMs, expires_ms AS expiresMs, source, identifier, event, name, why, reason,
              bulletin_id AS bulletinId, digest AS revision,
              iif(why = 'expired' AND bulletin_id IS NULL AND sender != 'off-air',
                  (SELECT same_codes FROM message_details WHERE message_id = m.id), NULL) AS sameCodes
       FROM messages m WHERE received_ms >= ? AND received_ms < ? AND NOT from_bench AND NOT ${on('m', OFF_RECORD)}
         AND (why NOT IN ('not-actual', 'not-public', 'not-an-alert') OR event IN ('RWT', 'RMT', 'NPT', 'EAN'))
         AND NOT (why = 'duplicate' AND EXISTS (SELECT 1 FROM messages e WHERE e.bulletin_id = m.bulletin_id
           AND e.id < m.id AND e.source = m.source AND e.identifier = m.identifier))
       ORDER BY received_ms, id`,
      fromMs,
      toMs,
    );
  }

  eventOf(bulletinId: number): EventRows {
    const database = this.#database;
    const summaries = `SELECT at_ms AS atMs FROM log WHERE bulletin_id = ?
      AND (text GLOB '*: ${SUMMARY_NOTES.sent}' OR text GLOB '*: ${SUMMARY_NOTES.heard}')`;
    const approval = "SELECT text FROM log WHERE bulletin_id = ? AND text GLOB '*: approved by *' LIMIT 1";
    const lastWord = 'SELECT text FROM log WHERE bulletin_id = ? ORDER BY id DESC LIMIT 1';
    return {
      proofs: database.all(
        `SELECT digest AS revision, proof, iif(json_valid(evidence), evidence ->> 'heardMs', NULL) AS heardMs,
                iif(json_valid(evidence), evidence ->> 'bench', NULL) AS simulated,
                coalesce(
                  (SELECT max(why = 'cancel') FROM messages m WHERE m.bulletin_id = p.bulletin_id AND m.digest = p.digest),
                  (SELECT iif(count(*), NULL, 0) FROM log WHERE bulletin_id = p.bulletin_id AND text GLOB '*: cancel*ed by *')
                ) AS cancels
         FROM proofs p WHERE bulletin_id = ? ORDER BY digest`,
        bulletinId,
      ),
      activations: database.documents('SELECT json FROM activations WHERE bulletin_id = ? ORDER BY id', bulletinId),
      summariesMs: database.all<{ atMs: number }>(summaries, bulletinId).map(({ atMs }) => atMs),
      approvedBy: database.all<{ text: string }>(approval, bulletinId)[0]?.text.split(': approved by ')[1],
      lastWord: database.all<{ text: string }>(lastWord, bulletinId)[0]?.text,
    };
  }

  languagesOf(messageId: number): string[] {
    const bytes = this.#records.bytes(messageId);
    const infos = [...(bytes ? readDocument(bytes) : [])].flatMap((item) =>
      item.type === 'alert' ? item.alert.infos : [],
    );
    return [...new Set(infos.map(({ language }) => language))];
  }

  troublesBetween(fromMs: number, toMs: number): FaultLine[] {
    return this.#database.all(
      `SELECT id, at_ms AS atMs, level, text FROM log
       WHERE at_ms >= ? AND at_ms < ? AND (level != 'info' OR text GLOB 'Cleared: *') ORDER BY at_ms, id`,
      fromMs,
      toMs,
    );
  }

  notes(kind: PeriodKind, firstDay: string, lastDay = firstDay): Note[] {
    const sql =
      'SELECT id, at_ms AS atMs, user, kind, start, text FROM notes WHERE kind = ? AND start BETWEEN ? AND ? ORDER BY id';
    return this.#database.all(sql, kind, firstDay, lastDay);
  }

  addNote({ atMs, user, kind, start, text }: Omit<Note, 'id'>): void {
    this.#database.run('INSERT INTO notes VALUES (NULL, ?, ?, ?, ?, ?)', atMs, user, kind, start, text);
  }

  signatures(weekStart: string): (Signature & { entries: Signed })[] {
    const rows = this.#database.documents<Omit<Signature, 'head'> & { id: number; entries: Signed }>(
      `SELECT json_object('id', id, 'atMs', at_ms, 'user', user, 'name', name, 'entries', json(iif(json_valid(entries), entries, '{}'))) AS json
       FROM signoffs WHERE start = ? ORDER BY id`,
      weekStart,
    );
    const linkSql =
      "SELECT seq, lower(hex(hash)) AS hash FROM chain WHERE kind = 'signoffs' AND entry = ? ORDER BY seq LIMIT 1";
    return rows.map(({ id, ...signature }) => {
      const [link] = this.#database.all<Position>(linkSql, id);
      return { ...signature, head: link ? formatPosition(link) : null };
    });
  }

  addSignature(weekStart: string, { atMs, user, name }: Omit<Signature, 'head'>, entries: Signed): void {
    this.#database.run(
      'INSERT INTO signoffs VALUES (NULL, ?, ?, ?, ?, ?)',
      atMs,
      user,
      name,
      weekStart,
      JSON.stringify(entries),
    );
  }

  /** Newest first. */
  holds(): Hold[] {
    return this.#database.all(
      `SELECT id, h.at_ms AS atMs, h.user, first_day AS firstDay, last_day AS lastDay, reason, r.at_ms AS releasedMs, r.user AS releasedBy
       FROM holds h LEFT JOIN hold_releases r ON hold_id = id ORDER BY id DESC`,
    );
  }

  addHold({ atMs, user, firstDay, lastDay, fromMs, toMs, reason }: NewHold): void {
    this.#database.run(
      'INSERT INTO holds VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)',
      atMs,
      user,
      firstDay,
      lastDay,
      fromMs,
      toMs,
      reason,
    );
  }

  releaseHold(id: number, atMs: number, user: string): void {
    this.#database.run('INSERT OR IGNORE INTO hold_releases VALUES (?, ?, ?)', id, atMs, user);
  }
}
