/** Checks a database against its chain. It only reads, sees one moment of a running station, and streams every table. */
import { hash } from 'node:crypto';
import { copyFileSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import SQLite from 'better-sqlite3';
import type { ChainReport } from '../../contracts/views/logbook.js';
import { formatTime } from '../../protocol/cap/time.js';
import { NewerDatabaseError } from '../database.js';
import { MIGRATIONS } from '../migrations/migrations.js';
import {
  type Change,
  CHAINED_FORMAT,
  COVERED,
  type Covered,
  defineDigest,
  digestSql,
  formatPosition,
  hashOf,
  type Head,
  headFrom,
  hexOf,
  type Link,
  on,
  ORIGIN,
  type Position,
  SELECT_HEAD,
  SELECT_LINKS,
} from './format.js';

const NAMED_PROBLEMS = 10;
/** The place of a problem that has no link, and of a row as it now stands: after every link. */
const UNLINKED = Number.MAX_SAFE_INTEGER;

/** `printed` is a head from an outside copy, such as a signed sheet, which the chain must pass through. */
export function checkChain(path: string, printed?: Position): ChainReport {
  try {
    return checkFile(path, printed);
  } catch (error) {
    if (!(error instanceof SQLite.SqliteError && /^SQLITE_(CANTOPEN|READONLY)/.test(error.code))) throw error;
    // Even a reader needs to make a file beside the database, which read-only media do not allow.
    const folder = mkdtempSync(join(tmpdir(), 'capstan-'));
    try {
      for (const suffix of existsSync(`${path}-wal`) ? ['', '-wal'] : [''])
        copyFileSync(path + suffix, join(folder, `copy${suffix}`));
      return checkFile(join(folder, 'copy'), printed);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}

function checkFile(path: string, printed: Position | undefined): ChainReport {
  const connection = new SQLite(path, { readonly: true, fileMustExist: true });
  try {
    defineDigest(connection);
    return connection.transaction(() => new Check(connection, printed).run())();
  } finally {
    connection.close();
  }
}

/** A link of one row, or the row as it stands, which has its digest in `was`. */
type Step = Omit<Link, 'kind' | 'hash'> & { excused: number };

class Check {
  #problems: { seq: number; text: string }[] = [];
  readonly #report: ChainReport = {
    chained: true,
    problems: [],
    problemCount: 0,
    entries: 0,
    pruned: 0,
    lostWrites: 0,
  };

  constructor(
    private readonly connection: SQLite.Database,
    private readonly printed: Position | undefined,
  ) {}

  run(): ChainReport {
    const format = this.connection.pragma('user_version', { simple: true }) as number;
    if (format > MIGRATIONS.length)
      throw new NewerDatabaseError(`it was written by a newer Capstan (format ${format}). Check it with that release.`);
    const tables = this.#names('table');
    const needed = ['chain', 'chain_head', 'documents', ...COVERED.map(({ table }) => table)];
    if (
      format < CHAINED_FORMAT &&
      tables.includes('log') &&
      !['chain', 'chain_head', 'signoffs'].some((name) => tables.includes(name))
    ) {
      this.#report.chained = false;
      if (this.printed) this.#add(0, 'The database has no chain, so it is not the one that the given head came from');
    } else if (needed.every((table) => tables.includes(table))) {
      if (format < CHAINED_FORMAT) this.#add(UNLINKED, 'The database’s format number was set back');
      this.#checkAll();
    } else for (const table of needed) if (!tables.includes(table)) this.#add(0, `The table ${table} was removed`);
    return { ...this.#report, problems: this.#problems.map(({ text }) => text) };
  }

  #checkAll(): void {
    const head = headFrom(this.connection.prepare(SELECT_HEAD).get());
    if (head)
      Object.assign(this.#report, {
        head: formatPosition(head.last),
        sinceMs: head.sinceMs,
        inherited: head.inherited,
      });
    this.#checkLinks(head);
    for (const covered of COVERED) this.#checkRows(covered, head?.floor ?? 0);
    this.#checkDocuments();
    // A stored trigger would have the station itself make the change, and link it.
    for (const name of this.#names('trigger'))
      if (!MIGRATIONS.some((step) => step.includes(`TRIGGER ${name} `)))
        this.#add(UNLINKED, `The trigger ${name} was added to the database`);
  }

  #checkLinks(head: Head | undefined): void {
    const { printed } = this;
    let previous: Position & Partial<Change> = head?.base ?? ORIGIN;
    let matches = printed?.seq === previous.seq && previous.hash.startsWith(printed.hash);
    const after = () => (previous.kind ? `after ${nameOf(previous as Change)}` : 'at the start');
    const missing = (next: number) =>
      this.#add(
        previous.seq + 1,
        `${next - previous.seq - 1 === 1 ? `Entry ${next - 1} of the chain was` : `Entries ${previous.seq + 1} to ${next - 1} of the chain were`} deleted, ${after()}`,
      );

    for (const link of this.#iterate<Link>(`${SELECT_LINKS} ORDER BY seq`)) {
      if (link.seq > previous.seq + 1) missing(link.seq);
      else if (link.hash !== hashOf(previous.hash, link.seq, link))
        this.#add(link.seq, `The chain was altered at ${nameOf(link)}`);
      else if (head && link.seq > head.last.seq) this.#add(link.seq, `The chain was added to, at ${nameOf(link)}`);
      else if (link.seq === head?.last.seq && link.hash !== head.last.hash)
        this.#add(link.seq, `The chain was rewritten at or before ${nameOf(link)}`);
      if (link.kind === 'break')
        this.#add(link.seq, `The station found the chain’s head altered or deleted, ${after()}`);
      if (link.kind === 'gap') this.#report.lostWrites += Number(link.entry);
      if (link.seq === printed?.seq) matches = link.hash.startsWith(printed.hash);
      previous = link;
    }
    if (!head)
      this.#add(previous.seq + 1, `The chain’s head was altered or deleted, so entries ${after()} may be missing`);
    else if (head.last.seq > previous.seq) missing(head.last.seq + 1);

    if (!printed) return;
    this.#report.changedSincePrinted = 0;
    if (printed.seq < (head?.base.seq ?? 0))
      this.#add(0, 'The chain no longer goes back to the given head. That is right only if its week has been pruned');
    else if (!matches)
      this.#add(
        printed.seq,
        'The chain does not pass through the given head: it was rewritten or replaced, or the head is mistyped',
      );
  }

  /** Each row's links, and then the row itself, must each start from the digest that the one before left. */
  #checkRows(covered: Covered, floor: number): void {
    const { table: kind, key, at, revised, only = '1', excused = '0' } = covered;
    const steps = this.#iterate<Step>(
      `SELECT entry, seq, at_ms AS atMs, ${hexOf('was')} AS was, ${hexOf('now')} AS now, 0 AS excused FROM chain WHERE kind = '${kind}'
       UNION ALL
       SELECT ${on('r', key)}, ${UNLINKED}, ${on('r', at)}, ${digestSql(covered, 'r')}, NULL, ${on('r', excused).replace(':floor', String(floor))}
       FROM ${kind} r WHERE ${kind === 'memory' ? on('r', only) : 1}
       ORDER BY 1, 2`,
    );
    const say = (step: Step, what: string) => this.#add(step.seq, `${capital(nameOf({ ...step, kind }))} ${what}`);
    const close = (last?: Step) => last?.now && say(last, 'was deleted');
    let last: Step | undefined;
    let firstSeq = 0;
    for (const step of steps) {
      if (last?.entry !== step.entry) {
        close(last);
        [last, firstSeq] = [undefined, step.seq];
      }
      const isRow = step.seq === UNLINKED;
      if (isRow && !last?.now) {
        if (!step.excused) say(step, 'was inserted: the chain does not have it');
      } else if (last && last.now !== step.was) say(last, step.was ? 'was altered' : 'was deleted');
      else if (isRow) this.#report.entries++;
      else if (step.was && step.was !== step.now) {
        if (!step.now) this.#report.pruned++;
        else if (!revised) say(step, 'was altered');
        if (this.printed && firstSeq <= this.printed.seq && step.seq > this.printed.seq)
          this.#report.changedSincePrinted!++;
      }
      last = step;
    }
    close(last);
  }

  #checkDocuments(): void {
    const sql = `SELECT seq, entry, lower(hex(document)) AS name, deflated FROM chain
                 JOIN message_details ON message_id = entry LEFT JOIN documents d ON d.hash = document
                 WHERE kind = 'message_details' AND now IS NOT NULL AND document IS NOT NULL`;
    for (const { seq, entry, name, deflated } of this.#iterate<Link & { name: string; deflated: Buffer | null }>(sql))
      if (!deflated || hashOfInflated(deflated) !== name)
        this.#add(seq, `The original of message ${entry} was ${deflated ? 'altered' : 'deleted'}`);
  }

  /** Keeps the earliest few, and counts the rest. */
  #add(seq: number, text: string): void {
    this.#report.problemCount++;
    this.#problems = [...this.#problems, { seq, text }].sort((a, b) => a.seq - b.seq).slice(0, NAMED_PROBLEMS);
  }

  #names(type: string): string[] {
    return this.connection.prepare('SELECT name FROM sqlite_schema WHERE type = ?').pluck().all(type) as string[];
  }

  #iterate<Row>(sql: string): Iterable<Row> {
    return this.connection.prepare(sql).iterate() as Iterable<Row>;
  }
}

function nameOf({ kind, entry, atMs }: Pick<Change, 'kind' | 'entry' | 'atMs'>): string {
  const noun = COVERED.find(({ table }) => table === kind)?.noun;
  const isTime = typeof atMs === 'number' && !Number.isNaN(new Date(atMs).getTime());
  return `${noun ? `${noun} ${entry}` : 'a mark of the station’s'}${isTime ? ` of ${formatTime(atMs)}` : ''}`;
}

function capital(text: string): string {
  return text[0]!.toUpperCase() + text.slice(1);
}

function hashOfInflated(deflated: Buffer): string | undefined {
  try {
    return hash('sha256', inflateRawSync(deflated));
  } catch {
    return undefined;
  }
}
