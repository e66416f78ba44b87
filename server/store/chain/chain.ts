/**
 * Links each change of a covered row into the chain, in the transaction that makes it, so that a crash or a full disk
 * cannot part the two. Temporary triggers tell of the changes. They belong to this connection, so no writer in Capstan
 * can forget the chain, and no other program's write gets into it.
 */
import type SQLite from 'better-sqlite3';
import {
  type Change,
  COVERED,
  type Covered,
  defineDigest,
  digestSql,
  hashOf,
  type Head,
  headFrom,
  type Link,
  on,
  ORIGIN,
  sealOf,
  SELECT_HEAD,
  SELECT_LINKS,
} from './format.js';

/** The upgrade comes before the air starts, so of a national feed's millions of other messages it takes only the latest. */
const INHERITED_MESSAGES = 20_000;

export class Chain {
  #changes: Change[] = [];
  readonly #insert: SQLite.Statement;
  readonly #selectHead: SQLite.Statement;
  readonly #saveHead: SQLite.Statement;
  readonly #lastSeq: SQLite.Statement;

  constructor(private readonly connection: SQLite.Database) {
    defineDigest(connection);
    connection.function('chain_change', (kind: unknown, entry: unknown, atMs: unknown, was: unknown, now: unknown) => {
      this.#changes.push({ kind, entry, atMs, was, now } as Change);
      return null;
    });
    connection.exec(COVERED.flatMap(triggersOf).join(';'));
    this.#insert = connection.prepare('INSERT INTO chain VALUES (?, ?, ?, ?, unhex(?), unhex(?), unhex(?))');
    this.#selectHead = connection.prepare(SELECT_HEAD);
    this.#saveHead = connection.prepare('REPLACE INTO chain_head VALUES (1, ?, ?)');
    this.#lastSeq = connection.prepare('SELECT max(seq) FROM chain').pluck();
  }

  /** Starts the chain, with the rows that are stored already. */
  begin(nowMs: number): void {
    const lastId = this.connection.prepare('SELECT max(id) FROM messages').pluck().get() as number | null;
    const floor = Math.max(0, (lastId ?? 0) - INHERITED_MESSAGES);
    for (const covered of COVERED) {
      const { table, only, excused } = covered;
      const where = on('r', only ?? `NOT (${excused ?? 0})`).replace(':floor', String(floor));
      this.connection.exec(`SELECT ${changeSql(covered, 'r', undefined, 'r')} FROM ${table} r WHERE ${where}`);
    }
    this.#append({ last: ORIGIN, base: ORIGIN, sinceMs: nowMs, inherited: this.#changes.length, floor });
  }

  /** Runs `work`, and links what it changed. Call it inside a transaction. */
  record(work: () => void, lostWrites: number): void {
    const kept = this.#changes.length;
    try {
      if (lostWrites > 0) this.#changes.push(mark('gap', lostWrites));
      work();
      if (this.#changes.length > 0) this.#append(this.#head());
    } catch (error) {
      this.#changes.splice(kept);
      throw error;
    }
  }

  /**
   * Drops about `limit` links from the start, as far as the first that tells of a row of `beforeMs` or later. A row that
   * is still stored gets a new link. A broken link stops it, so that pruning never fixes a chain.
   */
  trim(beforeMs: number, limit: number): void {
    const head = headFrom(this.#selectHead.get());
    if (!head) return;
    const latest = new Map<string, Link>();
    let { base } = head;
    let passed = base;
    const pending: Link[] = [];
    for (const link of this.connection.prepare(`${SELECT_LINKS} ORDER BY seq`).iterate() as Iterable<Link>) {
      if ((link.atMs ?? 0) >= beforeMs || link.hash !== hashOf(passed.hash, passed.seq + 1, link)) break;
      passed = { seq: link.seq, hash: link.hash };
      pending.push(link);
      // A link with no time of its own is old only if an old one follows it.
      if (link.atMs === null) continue;
      base = passed;
      for (const old of pending.splice(0)) latest.set(`${old.kind} ${old.entry}`, old);
      if (base.seq - head.base.seq >= limit) break;
    }
    if (latest.size === 0) return;
    const carried = COVERED.flatMap((covered) => {
      const key = on('r', covered.key);
      const sql = `SELECT ${key} AS entry, ${digestSql(covered, 'r')} AS digest FROM ${covered.table} r
                   WHERE ${key} IN (SELECT entry FROM chain WHERE seq <= ? AND kind = '${covered.table}')`;
      const rows = this.connection.prepare(sql).all(base.seq) as { entry: string; digest: string }[];
      return rows.flatMap(({ entry, digest }) => {
        const link = latest.get(`${covered.table} ${entry}`);
        return link?.now === digest ? { ...link, atMs: null, was: digest } : [];
      });
    });
    this.#changes.push(...carried);
    this.#append({ ...head, base });
    this.connection.prepare('DELETE FROM chain WHERE seq <= ?').run(base.seq);
  }

  /** The station goes on after a head that was tampered with, and puts that on record. */
  #head(): Head {
    const head = headFrom(this.#selectHead.get());
    if (head) return head;
    this.#changes.unshift(mark('break', 0));
    const last = this.connection.prepare(`${SELECT_LINKS} ORDER BY seq DESC LIMIT 1`).get() as Link | undefined;
    return { last: last ?? ORIGIN, base: ORIGIN, sinceMs: Date.now(), inherited: 0, floor: 0 };
  }

  #append(head: Head): void {
    let { hash } = head.last;
    // A link that somebody added must not make every write fail.
    let seq = Math.max(head.last.seq, Number(this.#lastSeq.get()));
    for (const change of this.#changes.splice(0)) {
      hash = hashOf(hash, ++seq, change);
      this.#insert.run(seq, change.kind, asInteger(change.entry), change.atMs, change.was, change.now, hash);
    }
    const json = JSON.stringify({ ...head, last: { seq, hash } });
    this.#saveHead.run(json, sealOf(json));
  }
}

/** A number is bound as a real, which takes more room in a column with no type. */
function asInteger(entry: string | number): string | number | bigint {
  return Number.isSafeInteger(entry) ? BigInt(entry) : entry;
}

function mark(kind: 'gap' | 'break', entry: number): Change {
  return { kind, entry, atMs: Date.now(), was: null, now: null };
}

function changeSql(covered: Covered, row: string, before?: string, after?: string): string {
  const digests = [before, after].map((version) => (version ? digestSql(covered, version) : 'NULL'));
  return `chain_change('${covered.table}', ${on(row, covered.key)}, CAST(${on(row, covered.at)} AS INTEGER), ${digests.join()})`;
}

function triggersOf(covered: Covered): string[] {
  const { table, columns, only = '1', revised } = covered;
  const trigger = (event: string, when: string, change: string) =>
    `CREATE TEMP TRIGGER chain_${table}_${event} AFTER ${event} ON main.${table} WHEN ${when} BEGIN SELECT ${change}; END`;
  const differs = `${on('NEW', only)} AND (${on('OLD', columns)}) IS NOT (${on('NEW', columns)})`;
  return [
    trigger('INSERT', on('NEW', only), changeSql(covered, 'NEW', undefined, 'NEW')),
    trigger('DELETE', on('OLD', only), changeSql(covered, 'OLD', 'OLD')),
    ...(revised ? [trigger('UPDATE', differs, changeSql(covered, 'NEW', 'OLD', 'NEW'))] : []),
  ];
}
