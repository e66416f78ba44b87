/** Keeps the disk from filling, and two years of alert records on it. */
import { readdirSync, rmSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DAY_MS } from '../core/clock.js';
import type { Database } from './database.js';

/** The FCC's period for station logs, and a month over. */
const RECORDS_DAYS = 2 * 366 + 31;
/** For the bytes and text of messages that did not concern the station, which on a national feed are nearly all. */
const OTHERS_DAYS = 30;
const OTHERS = "why IN ('outside-coverage', 'duplicate', 'unreadable')";
/** Each pass removes at most this many rows of a table, so that it holds nothing up. */
const BATCH = 2000;
const KEPT_CONFIGURATIONS = 100;
export const LOW_SPACE_BYTES = 300e6;

export function freeBytes(folder: string): number | undefined {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize;
  } catch {
    return undefined;
  }
}

/** When space is short, what did not concern the station goes at once, rows and all. Alert records never go early. */
export function prune(database: Database, nowMs: number, shortOfSpace: boolean): void {
  const oldMs = nowMs - RECORDS_DAYS * DAY_MS;
  const remove = (table: string, where: string, ...parameters: number[]) =>
    database.run(
      `DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE ${where} LIMIT ${BATCH})`,
      ...parameters,
    );
  const forget = (where: string, beforeMs: number, rowsToo: boolean) => {
    const sql = `SELECT id, document FROM messages LEFT JOIN message_details ON message_id = id
                 WHERE received_ms < ? AND ${where} AND (${Number(rowsToo)} OR message_id IS NOT NULL) ORDER BY received_ms DESC LIMIT ${BATCH}`;
    for (const { id, document } of database.all<{ id: number; document: Buffer | null }>(sql, beforeMs)) {
      database.run('DELETE FROM message_details WHERE message_id = ?', id);
      database.run(
        'DELETE FROM documents WHERE hash = ? AND NOT EXISTS (SELECT 1 FROM message_details WHERE document = ?)',
        document,
        document,
      );
      if (rowsToo) database.run('DELETE FROM messages WHERE id = ?', id);
    }
  };

  database.transaction(() => {
    forget('1', oldMs, true);
    forget(OTHERS, shortOfSpace ? nowMs : nowMs - OTHERS_DAYS * DAY_MS, shortOfSpace);
    // The newest bulletin stays, because the next one's number follows from it.
    remove('bulletins', "state = 'ended' AND expires_ms < ? AND id < (SELECT max(id) FROM bulletins)", oldMs);
    remove('proofs', 'bulletin_id < (SELECT min(id) FROM bulletins)');
    remove(
      'log',
      'at_ms < ? OR (bulletin_id IS NULL AND at_ms < ?)',
      oldMs,
      shortOfSpace ? nowMs - OTHERS_DAYS * DAY_MS : oldMs,
    );
    remove('audit', 'at_ms < ?', oldMs);
    remove('activations', 'created_ms < ?', oldMs);
    remove('configurations', `id <= (SELECT max(id) FROM configurations) - ${KEPT_CONFIGURATIONS}`);
    // Gauge by gauge, since the table has no index by time alone.
    const nextGauge = (after: number) =>
      database.all<{ gauge: number }>('SELECT gauge FROM readings WHERE gauge > ? LIMIT 1', after)[0]?.gauge;
    for (let gauge = nextGauge(-1); gauge !== undefined; gauge = nextGauge(gauge))
      database.run('DELETE FROM readings WHERE gauge = ? AND at_ms < ?', gauge, oldMs);
    database.write(() => database.exec(`PRAGMA incremental_vacuum(${BATCH})`));
  });
}

/** Activations' audio is kept as long as their records, or when space is short, gives way oldest first. */
export function pruneAudio(folder: string, nowMs: number, shortOfSpace: boolean): void {
  try {
    const files = readdirSync(folder).map((name) => ({
      path: join(folder, name),
      atMs: statSync(join(folder, name)).mtimeMs,
    }));
    files
      .sort((a, b) => a.atMs - b.atMs)
      .forEach(({ path, atMs }, i) => {
        if (nowMs - atMs > RECORDS_DAYS * DAY_MS || (shortOfSpace && i < 5 && nowMs - atMs > OTHERS_DAYS * DAY_MS))
          rmSync(path);
      });
  } catch {
    // There is no audio yet, or the disk is read-only, which has a fault of its own.
  }
}
