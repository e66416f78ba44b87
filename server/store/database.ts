/**
 * The SQLite file, made safe to depend on: no failure of the disk reaches a caller.
 *
 * A write is on disk when `write` returns, unless the disk refuses. It then waits in memory for the next try, a fault
 * shows, and alerts go on airing. A damaged file is set aside and a new one started.
 */
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import SQLite from 'better-sqlite3';
import type { Report } from '../core/report.js';
import { explainSystemError } from '../core/system-error.js';
import { Chain } from './chain/chain.js';
import { CHAINED_FORMAT } from './chain/format.js';
import { MIGRATIONS } from './migrations/migrations.js';

export const IN_MEMORY = ':memory:';
const MAX_WAITING_WRITES = 20_000;
/** Of those that have ended, enough for every one whose messages are still held. */
const COPIED_BULLETINS = 5000;

export class NewerDatabaseError extends Error {}

export class Database {
  #connection: SQLite.Database;
  #chain: Chain;
  readonly #statements = new Map<string, SQLite.Statement>();
  /** By key, so that only the last of several writes to one thing is made. */
  readonly #waiting = new Map<unknown, () => void>();
  #depth = 0;
  /** Whether the connection is a stand-in, because the file could not be opened for writing. */
  #standIn = false;
  #failing = false;
  #lostWrites = 0;

  constructor(
    readonly path: string,
    private readonly faults: Report['faults'],
  ) {
    [this.#connection, this.#chain] = this.#open();
  }

  /** Whether all that has been written is on disk. */
  get isStored(): boolean {
    return !this.#standIn && this.#waiting.size === 0;
  }

  /** For use inside `write` and `read`. */
  statement(sql: string): SQLite.Statement {
    const statement = this.#statements.get(sql) ?? this.#connection.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  exec(sql: string): void {
    this.#connection.exec(sql);
  }

  /** `work` may be run later, and again after a failure. */
  write(work: () => void, key: unknown = work): void {
    this.#waiting.set(key, work);
    if (this.#waiting.size > MAX_WAITING_WRITES) {
      this.#waiting.delete(this.#waiting.keys().next().value);
      this.#lostWrites++;
    }
    if (this.#depth === 0 && !this.#failing) this.flush();
  }

  run(sql: string, ...parameters: unknown[]): void {
    this.write(() => this.statement(sql).run(...parameters));
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    try {
      return this.statement(sql).all(...parameters) as Row[];
    } catch (error) {
      this.#fail(error);
      return [];
    }
  }

  /** The `json` column of each row, parsed. */
  documents<Document>(sql: string, ...parameters: unknown[]): Document[] {
    return this.all<{ json: string }>(sql, ...parameters).flatMap(({ json }) => {
      try {
        return [JSON.parse(json) as Document];
      } catch {
        this.faults.set('store-damaged', {
          part: 'system',
          summary: 'A record in the database is damaged and was passed over',
          advice: 'The SD card may be failing. Replace it soon.',
        });
        return [];
      }
    });
  }

  /** Makes the writes of `work` one write to disk. */
  transaction(work: () => void): void {
    this.#depth++;
    try {
      work();
    } finally {
      if (--this.#depth === 0 && !this.#failing) this.flush();
    }
  }

  /** Tries what is waiting. Call it every few seconds. */
  flush(): void {
    if (this.#waiting.size === 0 || this.#depth > 0 || !this.#connection.open) return;
    try {
      const writeAll = () => this.#waiting.forEach((work) => work());
      this.#connection.transaction(() => this.#chain.record(writeAll, this.#lostWrites))();
      this.#waiting.clear();
      this.#lostWrites = 0;
      this.#failing = false;
      if (!this.#standIn) this.faults.clear('store');
    } catch (error) {
      this.#failing = true;
      this.#fail(error);
    }
  }

  trimChain(beforeMs: number, limit: number): void {
    this.write(() => this.#chain.trim(beforeMs, limit));
  }

  async backUp(path: string): Promise<void> {
    await this.#connection.backup(path);
  }

  close(): void {
    this.flush();
    this.#connection.close();
  }

  #fail(error: unknown): void {
    if (!this.#connection.open) return;
    if (!(error instanceof SQLite.SqliteError)) throw error;
    if (!isDamage(error))
      return this.#raise(error, 'Free some space, or replace the SD card. Records wait in memory meanwhile.');
    this.#connection.close();
    this.#statements.clear();
    [this.#connection, this.#chain] = this.#open(error);
  }

  #open(damage?: unknown): [SQLite.Database, Chain] {
    try {
      if (damage) this.#setAside();
      if (this.path !== IN_MEMORY) mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      return connect(this.path);
    } catch (error) {
      if (error instanceof NewerDatabaseError) throw error;
      if (!damage && isDamage(error)) return this.#open(error);
      this.#standIn = true;
      this.#raise(error, 'Repair the disk and restart Capstan. Until then, records are kept in memory only.');
      return connect(readableCopy(this.path) ?? IN_MEMORY);
    }
  }

  #setAside(): void {
    const kept = `${this.path}.damaged-${new Date().toISOString().replace(/\W/g, '')}`;
    for (const suffix of ['', '-wal', '-shm'])
      if (existsSync(this.path + suffix)) renameSync(this.path + suffix, kept + suffix);
    const advice = `The damaged file is kept as ${kept}. The SD card may be failing. Acknowledge to clear this.`;
    this.faults.set('store-damaged', {
      part: 'system',
      summary: 'The database was damaged, and a new one has been started',
      advice,
    });
  }

  #raise(error: unknown, advice: string): void {
    this.faults.set('store', {
      part: 'system',
      summary: `Records cannot be stored: ${explainSystemError(error)}. Alerts still air.`,
      advice,
    });
  }
}

function connect(source: string | Buffer): [SQLite.Database, Chain] {
  // A lock is never waited for long, because the wait would hold up every alert.
  const connection = new SQLite(source, { timeout: 250 });
  try {
    connection.pragma('auto_vacuum = INCREMENTAL');
    connection.pragma('journal_mode = WAL');
    // With less, a decision could be lost to a power cut after its alert had aired.
    connection.pragma('synchronous = FULL');
    connection.pragma('cache_size = -2000');
    // One transaction, so that no database of a chained format is ever without its chain.
    return connection.transaction((): [SQLite.Database, Chain] => {
      const formatFound = migrate(connection);
      const chain = new Chain(connection);
      if (formatFound < CHAINED_FORMAT) chain.begin(Date.now());
      return [connection, chain];
    })();
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** Gives the format that it found. */
function migrate(connection: SQLite.Database): number {
  const version = connection.pragma('user_version', { simple: true }) as number;
  if (version > MIGRATIONS.length) {
    throw new NewerDatabaseError(
      `${connection.name} was written by a newer Capstan (format ${version}). Upgrade, or use another data folder.`,
    );
  }
  MIGRATIONS.slice(version).forEach((step, i) => connection.exec(`${step}; PRAGMA user_version = ${version + i + 1}`));
  return version;
}

/** On a read-only disk the station still needs to know what it has aired, so that it wakes nobody twice. */
function readableCopy(path: string): Buffer | undefined {
  try {
    const source = new SQLite(path, { readonly: true, fileMustExist: true });
    const [copy] = connect(IN_MEMORY);
    const tables = source.prepare('SELECT name FROM sqlite_schema').pluck().all();
    for (const table of ['bulletins', 'held_messages', 'traces', 'memory'].filter((name) => tables.includes(name))) {
      const where =
        table === 'bulletins'
          ? `WHERE state != 'ended' OR id > (SELECT max(id) FROM bulletins) - ${COPIED_BULLETINS}`
          : '';
      for (const row of source.prepare(`SELECT * FROM ${table} ${where}`).raw().all() as unknown[][]) {
        copy.prepare(`INSERT INTO ${table} VALUES (${row.map(() => '?').join()})`).run(row);
      }
    }
    source.close();
    return copy.serialize();
  } catch {
    return undefined;
  }
}

function isDamage(error: unknown): boolean {
  return error instanceof SQLite.SqliteError && /^SQLITE_(CORRUPT|NOTADB)/.test(error.code);
}
