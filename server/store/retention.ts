/** Keeps the disk from filling, and two years of alert records on it. */
import { readdirSync, rmSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DAY_MS } from '../core/time/clock.js';
import { OFF_RECORD, on } from './chain/format.js';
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

const HOLDS = 'holds WHERE holds.id NOT IN (SELECT hold_id FROM hold_releases)';

/** SQL for whether a time lies in a period that is held back from pruning. */
const held = (timeSql: string) =>
  `EXISTS (SELECT 1 FROM ${HOLDS} AND ${timeSql} >= holds.from_ms AND ${timeSql} < holds.to_ms)`;

/** An event that began in a held period keeps what was recorded of it after that period's end. */
const heldWithEvent = (table: string, time: string) =>
  `(${held(`${table}.${time}`)} OR EXISTS (SELECT 1 FROM messages m WHERE m.bulletin_id = ${table}.bulletin_id AND ${held('m.received_ms')}))`;

export function keptSince(nowMs: number): number {
  return nowMs - RECORDS_DAYS * DAY_MS;
}

export function freeBytes(folder: string): number | undefined {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize;
  } catch {
    return undefined;
  }
}

/**
 * When space is short, what did not concern the station goes at once, rows and all. Alert records never go early,
 * and nothing goes from a period that is held.
 */
export function prune(database: Database, nowMs: number, shortOfSpace: boolean): void {
  const oldMs = keptSince(nowMs);
  const remove = (table: string, where: string, ...parameters: number[]) =>
    database.run(
      `DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE ${where} LIMIT ${BATCH})`,
      ...parameters,
    );
  const forget = (where: string, beforeMs: number, rowsToo: boolean) => {
    const sql = `SELECT id, document FROM messages LEFT JOIN message_details ON message_id = id
                 WHERE received_ms < ? AND ${where} AND NOT ${held('received_ms')} AND (${Number(rowsToo)} OR message_id IS NOT NULL) ORDER BY received_ms DESC LIMIT ${BATCH}`;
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
    if (shortOfSpace) forget(on('messages', OFF_RECORD), nowMs, true);
    forget(OTHERS, shortOfSpace ? nowMs : nowMs - OTHERS_DAYS * DAY_MS, false);
    // The newest bulletin stays, because the next one's number follows from it.
    const unspoken = (id: string) => `NOT EXISTS (SELECT 1 FROM messages m WHERE m.bulletin_id = ${id})`;
    remove(
      'bulletins',
      `state = 'ended' AND expires_ms < ? AND id < (SELECT max(id) FROM bulletins) AND ${unspoken('bulletins.id')}`,
      oldMs,
    );
    remove('proofs', `bulletin_id NOT IN (SELECT id FROM bulletins) AND ${unspoken('proofs.bulletin_id')}`);
    remove(
      'log',
      `(at_ms < ? OR (bulletin_id IS NULL AND level != 'error' AND text NOT GLOB 'Cleared: *' AND at_ms < ?)) AND NOT ${heldWithEvent('log', 'at_ms')}`,
      oldMs,
      shortOfSpace ? nowMs - OTHERS_DAYS * DAY_MS : oldMs,
    );
    remove('audit', `at_ms < ? AND NOT ${held('audit.at_ms')}`, oldMs);
    remove('activations', `created_ms < ? AND NOT ${heldWithEvent('activations', 'created_ms')}`, oldMs);
    remove(
      'configurations',
      `id <= (SELECT max(id) FROM configurations) - ${KEPT_CONFIGURATIONS} AND NOT ${held('configurations.at_ms')}`,
    );
    // Gauge by gauge, since the table has no index by time alone.
    const nextGauge = (after: number) =>
      database.all<{ gauge: number }>('SELECT gauge FROM readings WHERE gauge > ? LIMIT 1', after)[0]?.gauge;
    for (let gauge = nextGauge(-1); gauge !== undefined; gauge = nextGauge(gauge))
      database.run(
        `DELETE FROM readings WHERE gauge = ? AND at_ms < ? AND NOT ${held('readings.at_ms')}`,
        gauge,
        oldMs,
      );
    // The heads that a held period's sheets carry must stay in the chain.
    const [earliest] = database.all<{ ms: number | null }>(`SELECT min(from_ms) AS ms FROM ${HOLDS}`);
    database.trimChain(Math.min(oldMs, earliest?.ms ?? oldMs), BATCH);
    database.write(() => database.exec(`PRAGMA incremental_vacuum(${BATCH})`));
  });
}

/** Activations' audio is kept as long as their records, or when space is short, gives way oldest first. `database` has the holds. */
export function pruneAudio(folder: string, nowMs: number, shortOfSpace: boolean, database?: Database): void {
  const sql = `SELECT json ->> 'file' AS file FROM activations WHERE json_valid(json) AND ${heldWithEvent('activations', 'created_ms')}`;
  const kept = new Set(database?.all<{ file: string | null }>(sql).map(({ file }) => file));
  try {
    const files = readdirSync(folder)
      .filter((name) => !kept.has(name))
      .map((name) => ({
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
