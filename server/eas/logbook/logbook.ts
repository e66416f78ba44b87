/** The station log: its sheets, and the notes, signatures and holds that people add to it. */
import type { LogbookRows, NewHold, Signed } from '../../contracts/views/logbook-rows.js';
import {
  type Hold,
  type JudgedPeriod,
  LogbookError,
  type NationalTest,
  type Note,
  type PeriodKind,
  type Sheet,
  type Signature,
} from '../../contracts/views/logbook.js';
import type { Report } from '../../core/report.js';
import type { Zone } from '../../core/time/local-time.js';
import { complianceReport } from './compliance.js';
import { nationalTestOn } from './national-test.js';
import { dayAt, periodAround, spanOf } from './periods.js';
import { factsOf, sheetOf } from './sheet.js';

export interface LogbookWriter extends LogbookRows {
  /** False while writes wait for the disk. */
  readonly isStored: boolean;
  addNote(note: Omit<Note, 'id'>): void;
  addSignature(weekStart: string, signature: Omit<Signature, 'head'>, entries: Signed): void;
  addHold(hold: NewHold): void;
  releaseHold(id: number, atMs: number, user: string): void;
}

export class Logbook {
  constructor(
    private readonly rows: LogbookWriter,
    private readonly clock: { now(): number; trusted: boolean; zone: Zone },
    private readonly report: Pick<Report, 'log'>,
  ) {}

  get #nowMs(): number {
    return Math.round(this.clock.now());
  }

  /** Of the period that holds `day`, or today. */
  sheet(kind: PeriodKind, day = dayAt(this.clock.zone, this.#nowMs)): Sheet {
    const { zone } = this.clock;
    return sheetOf(periodAround(kind, day, zone), zone, this.#nowMs, this.rows);
  }

  compliance(kind: PeriodKind, count: number): JudgedPeriod[] {
    return complianceReport(kind, count, this.clock.zone, this.#nowMs, this.rows).map((period) => {
      const notes = this.rows.notes(kind, period.start);
      return { ...period, note: notes.at(-1)?.text ?? '', notes };
    });
  }

  nationalTest(day: string): NationalTest {
    return nationalTestOn(day, this.clock.zone, this.rows);
  }

  /** Gives the first day of its period. Saving the latest note again adds nothing. */
  addNote(kind: PeriodKind, day: string, text: string, user: string): string {
    const { start } = periodAround(kind, day, this.clock.zone);
    if (text !== (this.rows.notes(kind, start).at(-1)?.text ?? ''))
      this.rows.addNote({ atMs: this.#nowMs, user, kind, start, text });
    return start;
  }

  /** `seen` is the fingerprint of the sheet that the signer has read. */
  sign(day: string, name: string, user: string, seen?: string): Sheet {
    const sheet = this.sheet('week', day);
    if (!this.clock.trusted)
      throw new LogbookError('The station’s clock is not set, so a signature could not be dated.');
    if (sheet.fromMs > this.#nowMs) throw new LogbookError('That week has not begun.');
    if (seen !== undefined && seen !== sheet.fingerprint)
      throw new LogbookError('This week’s entries have changed since you opened it. Look them over, and sign again.');
    this.#write('signature', () =>
      this.rows.addSignature(sheet.start, { atMs: this.#nowMs, user, name }, factsOf(sheet)),
    );
    const signed = this.sheet('week', day);
    // The log may go to another machine, which then has an outside copy of the head.
    const head = signed.weeks[0]?.signatures.at(-1)?.head;
    this.report.log({ level: 'info', text: `${name} signed the week of ${sheet.start}. The chain’s head is ${head}` });
    return signed;
  }

  holds(): Hold[] {
    return this.rows.holds();
  }

  hold(firstDay: string, lastDay: string, reason: string, user: string): void {
    const span = spanOf(this.clock.zone, firstDay, lastDay);
    this.#write('hold', () => this.rows.addHold({ atMs: this.#nowMs, user, firstDay, lastDay, reason, ...span }));
  }

  /** Undefined if there is no such hold in force. */
  release(id: number, user: string): Hold | undefined {
    const hold = this.holds().find((one) => one.id === id && one.releasedMs === null);
    if (hold) this.#write('release', () => this.rows.releaseHold(id, this.#nowMs, user));
    return hold;
  }

  /** Nobody is told that it is done unless it is on disk. */
  #write(what: string, write: () => void): void {
    if (!this.rows.isStored)
      throw new LogbookError(`The ${what} was not saved, because records cannot be stored now. See Diagnostics.`);
    write();
    if (!this.rows.isStored)
      throw new LogbookError(
        `The disk did not take the ${what}. It waits in memory, and is lost if Capstan stops first. See Diagnostics.`,
      );
  }
}
