/** The stored rows from which a sheet is made. The chain covers every one, so a sheet uses nothing else. */
import type { Activation, CompliancePeriod } from '../../core/alert/activation.js';
import type { Proof } from '../../core/alert/bulletin.js';
import type { Decision } from '../../core/alert/decision.js';
import type { FaultLine, Hold, Note, PeriodKind, Signature } from './logbook.js';

export interface ReceivedRow {
  id: number;
  atMs: number;
  expiresMs: number | null;
  source: string;
  identifier: string;
  event: string | null;
  name: string;
  why: Decision['why'];
  reason: string;
  bulletinId: number | null;
  revision: number | null;
  /** With spaces between. Given only for an expired message from a feed, whose counties were never looked at. */
  sameCodes: string | null;
}

export interface ProofRow {
  revision: number;
  proof: Proof;
  heardMs: number | null;
  /** 1 if it was heard through the simulated channel. */
  simulated: number | null;
  /** 1 if the wording is a cancellation's, and null if no message made it. */
  cancels: number | null;
}

export interface EventRows {
  /** Oldest first. */
  proofs: ProofRow[];
  activations: Activation[];
  /** When its summary left on the ODA, or was heard in RadioText. */
  summariesMs?: number[];
  /** Who let it air, if it was held. */
  approvedBy?: string;
  /** The last line of its log. */
  lastWord?: string;
}

/** By entry: what it said. */
export type Signed = Record<string, string>;

export type NewHold = Pick<Hold, 'atMs' | 'user' | 'firstDay' | 'lastDay' | 'reason'> & {
  fromMs: number;
  toMs: number;
};

export interface LogbookRows {
  /** What counts toward the required tests. */
  receivedBetween(fromMs: number, toMs: number): CompliancePeriod['received'];
  activationsBetween(fromMs: number, toMs: number): Activation[];
  recall(key: string): unknown;
  /** What concerned the station, whether or not it aired. */
  messagesBetween(fromMs: number, toMs: number): ReceivedRow[];
  eventOf(bulletinId: number): EventRows;
  languagesOf(messageId: number): string[];
  /** Warnings, errors and their clearing. */
  troublesBetween(fromMs: number, toMs: number): FaultLine[];
  /** Oldest first, on the periods that start on these days or between them. */
  notes(kind: PeriodKind, firstDay: string, lastDay?: string): Note[];
  signatures(weekStart: string): (Signature & { entries: Signed })[];
  holds(): Hold[];
  /** What came before this may have been pruned. */
  keptSince(nowMs: number): number;
}
