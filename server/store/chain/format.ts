/**
 * What the chain covers, and how its hashes are made. The writer and the checker share this. Stored hashes depend on
 * it, so a released list of columns is never changed, and a migration never rewrites a column that is listed.
 *
 * A link tells of one change to one row: its digest before, and after. A new row has none before, and a pruned row none
 * after. So a row may be revised or pruned by Capstan, and any other change leaves a digest that no link accounts for.
 */
import { hash } from 'node:crypto';
import type SQLite from 'better-sqlite3';

/** The database format that brought the chain. */
export const CHAINED_FORMAT = 6;

/** SQL in which `@` stands for the row. */
type RowSql = string;

export interface Covered {
  table: string;
  /** As in "log entry 12". */
  noun: string;
  key: RowSql;
  at: RowSql;
  columns: RowSql;
  /** Whether Capstan itself ever changes such a row. */
  revised?: true;
  /** The rows that are chained, if not all. */
  only?: RowSql;
  /** The rows that may have no link. `:floor` is the head's. */
  excused?: RowSql;
}

/** A message that no sheet lists. On a national feed they are nearly all. */
export const OFF_RECORD =
  "(@.why IN ('outside-coverage', 'duplicate', 'unreadable') AND @.bulletin_id IS NULL AND @.sender != 'off-air')";

const plain = (table: string, noun: string, columns: string, key = '@.id'): Covered => ({
  table,
  noun,
  key,
  at: '@.at_ms',
  columns: columns.replace(/\w+/g, '@.$&'),
});

export const COVERED: readonly Covered[] = [
  {
    ...plain(
      'messages',
      'message',
      'received_ms, source, identifier, sender, sent_ms, expires_ms, event, name, signature, air, why, reason, bulletin_id, digest, from_bench',
    ),
    at: '@.received_ms',
    revised: true,
    excused: `@.id <= :floor AND ${OFF_RECORD}`,
  },
  {
    // The document is named by its own hash, which covers its bytes. A message that comes on record by a later change
    // of settings has no link for its text, so none is asked for.
    table: 'message_details',
    noun: 'the text of message',
    key: '@.message_id',
    at: 'NULL',
    columns: '@.same_codes, @.text, @.eas_header, hex(@.document)',
    only: `EXISTS (SELECT 1 FROM messages m WHERE m.id = @.message_id AND NOT ${on('m', OFF_RECORD)})`,
    excused: '1',
  },
  {
    ...plain('proofs', 'the proof of airing', 'proof, evidence', "@.bulletin_id || '/' || @.digest"),
    at: 'NULL',
    revised: true,
  },
  { ...plain('activations', 'activation', 'created_ms, bulletin_id, json'), at: '@.created_ms', revised: true },
  plain('log', 'log entry', 'at_ms, level, text, bulletin_id'),
  plain('audit', 'audit entry', 'at_ms, user, address, action'),
  plain('notes', 'note', 'at_ms, user, kind, start, text'),
  plain('signoffs', 'signature', 'at_ms, user, name, start, entries'),
  plain('holds', 'hold', 'at_ms, user, first_day, last_day, from_ms, to_ms, reason'),
  plain('hold_releases', 'the release of hold', 'at_ms, user', '@.hold_id'),
  {
    ...plain('memory', 'the record of the station’s', 'json', '@.key'),
    at: 'NULL',
    revised: true,
    only: "@.key = 'duties'",
  },
];

export interface Change {
  /** A covered table. Or `gap`, where `entry` writes were lost, or `break`, where the head was found tampered with. */
  kind: string;
  entry: string | number;
  atMs: number | null;
  was: string | null;
  now: string | null;
}

export interface Position {
  seq: number;
  hash: string;
}

export interface Link extends Change, Position {}

export interface Head {
  last: Position;
  /** The link before the first that is still stored. */
  base: Position;
  /** When the chain began, and how many rows it found stored already. */
  sinceMs: number;
  inherited: number;
  /** Off-record messages up to this one were left out then. */
  floor: number;
}

export const ORIGIN: Position = { seq: 0, hash: '' };

/** `hex()` of NULL is empty. */
export const hexOf = (column: string) => `nullif(lower(hex(${column})), '')`;
export const SELECT_LINKS = `SELECT seq, kind, entry, at_ms AS atMs, ${hexOf('was')} AS was, ${hexOf('now')} AS now, lower(hex(hash)) AS hash FROM chain`;

export function on(row: string, sql: RowSql): string {
  return sql.replaceAll('@', row);
}

export function digestSql({ columns }: Covered, row: string): string {
  return `row_digest(${on(row, columns)})`;
}

/** Half of a SHA-256 is ample against a forged row, and a link holds two. */
export function defineDigest(connection: SQLite.Database): void {
  connection.function('row_digest', { varargs: true, deterministic: true }, (...values: unknown[]) =>
    hash('sha256', JSON.stringify(values)).slice(0, 32),
  );
}

export function hashOf(previous: string, seq: number, { kind, entry, atMs, was, now }: Change): string {
  return hash('sha256', JSON.stringify([previous, seq, kind, entry, atMs, was, now]));
}

/** Without this, the last links could be deleted and the head set back by copying a hash that is there to read. */
export function sealOf(json: string): string {
  return hash('sha256', `head ${json}`);
}

export const SELECT_HEAD = 'SELECT json, seal FROM chain_head';

/** Undefined if it is missing or was tampered with. */
export function headFrom(row: unknown): Head | undefined {
  const { json, seal } = (row ?? {}) as { json?: unknown; seal?: unknown };
  return typeof json === 'string' && seal === sealOf(json) ? (JSON.parse(json) as Head) : undefined;
}

/** As it is printed on a sheet, such as 412-9f3a61c2-07be55d1-c4a0e9b3-1d72f680. */
export function formatPosition({ seq, hash }: Position): string {
  return [seq, ...(hash.slice(0, 32).match(/.{8}/g) ?? [])].join('-');
}

export function parsePosition(text: string): Position | undefined {
  const [, seq, digits] = /^(\d{1,15})((?:-[\da-f]{8}){4})$/.exec(text.trim().toLowerCase()) ?? [];
  return digits ? { seq: Number(seq), hash: digits.replaceAll('-', '') } : undefined;
}
