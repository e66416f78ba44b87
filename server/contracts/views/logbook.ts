/** The station log as an inspector reads it: a week or a month on one sheet. */
import type { CompliancePeriod } from '../../core/alert/activation.js';
import type { LogEntry } from '../../core/report.js';

/** The log cannot do what was asked just now. The message says why. */
export class LogbookError extends Error {}

export type PeriodKind = 'week' | 'month';

export type SentEntry = CompliancePeriod['sent'][number] & {
  /** The certified unit that sent it, if Capstan did not. */
  unit?: string;
  /** It was played to no sound card, so it does not count as sent. */
  discarded?: boolean;
};

export interface JudgedPeriod extends CompliancePeriod {
  sent: SentEntry[];
  /** The certified units through which the station sent. */
  units?: string[];
  /** Oldest first. `note` is the text of the last. */
  notes?: Note[];
}

/** What a check of the chain found. */
export interface ChainReport {
  /** False for a database from before the chain, of which nothing can be said. */
  chained: boolean;
  /** The first few alterations, earliest first. */
  problems: string[];
  problemCount: number;
  entries: number;
  pruned: number;
  lostWrites: number;
  head?: string;
  /** When the chain began, and how many entries were stored before that. */
  sinceMs?: number;
  inherited?: number;
  /** Given a printed head: how often an entry from before it has been revised or pruned since. */
  changedSincePrinted?: number;
}

/** A week or a month. Days are the station's, as YYYY-MM-DD. */
export interface Period {
  kind: PeriodKind;
  start: string;
  end: string;
  fromMs: number;
  toMs: number;
}

/** Present on an entry of a signed week that is not as it was at the latest signing. */
export type AfterSigning = 'added' | 'changed';

export interface Airing {
  /** `unproven`: it was sent, and nothing shows that it reached the air. */
  aired: 'yes' | 'unproven' | 'no';
  label: string;
  reason: string;
}

interface Line {
  id: number;
  afterSigning?: AfterSigning;
}

export interface ReceivedLine extends Line, Airing {
  atMs: number;
  source: string;
  event: string | null;
  name: string;
}

export interface SentLine extends Line, Airing, Pick<SentEntry, 'atMs' | 'event' | 'header' | 'unit'> {
  name: string;
}

export interface FaultLine extends Line, Omit<LogEntry, 'bulletinId'> {}

export interface Note extends Line, Pick<Period, 'kind' | 'start'> {
  /** Both are null for a note from a release that did not keep them. */
  atMs: number | null;
  user: string | null;
  text: string;
}

export interface Signature {
  atMs: number;
  /** The account, and the name that was signed. */
  user: string;
  name: string;
  /** The chain's head just after it, which covers it and all that came before. */
  head: string | null;
}

export interface Hold {
  id: number;
  atMs: number;
  user: string;
  firstDay: string;
  lastDay: string;
  reason: string;
  releasedMs: number | null;
  releasedBy: string | null;
}

export interface Sheet extends Period, Pick<JudgedPeriod, 'closed' | 'missing' | 'eas' | 'units'> {
  /** A day in each of the periods beside it. There is no next one until that has begun. */
  previous: string;
  next?: string;
  /** It is old enough for some of its entries to have been pruned. */
  aged: boolean;
  received: ReceivedLine[];
  sent: SentLine[];
  faults: FaultLine[];
  notes: Note[];
  /** The week itself, or those that lie in the month. */
  weeks: (Period & { signatures: Signature[] })[];
  /** For a week: how many of the entries that were signed are no longer in it. */
  goneSinceSigning: number;
  holds: Hold[];
  /** The days on which a national test came. */
  nationalTests: string[];
  /** Changes with any entry, so that nobody signs what they have not seen. */
  fingerprint: string;
}

/** What the station can say of one day's national test, for the FCC's EAS Test Reporting System. */
export interface NationalTest {
  day: string;
  /** The sources that the station had to receive from, and did not. */
  silentSources: string[];
  /** The first from each source, in order. A header heard off air has no language. */
  receipts: { source: string; atMs: number; languages: string[] }[];
  retransmission?: SentLine & { languages: string[] };
  /** What became of it as RDS text. */
  text?: Airing;
  complications: { atMs: number; detail: string }[];
}
