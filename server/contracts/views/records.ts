/** The station's records as people look them up. */
import type { Activation } from '../../core/alert/activation.js';
import type { AirTimes, Bulletin, Evidence, Proof } from '../../core/alert/bulletin.js';
import type { Decision, SignatureState } from '../../core/alert/decision.js';
import type { LogEntry } from '../../core/report.js';

export interface MessageRow {
  id: number;
  receivedMs: number;
  source: string;
  identifier: string;
  sender: string;
  sentMs: number | null;
  expiresMs: number | null;
  event: string | null;
  name: string;
  signature: SignatureState;
  air: boolean;
  why: Decision['why'];
  reason: string;
  bulletinId: number | null;
  /** What became of the version that this message made. */
  proof: Proof | null;
  bulletinState: Bulletin['state'] | null;
  /** Whether its event was canceled, by its sender or by an operator. */
  cancelled: boolean;
  /** Whether it was verified through the simulated channel. */
  bench: boolean;
  /** When its event's brief and full text were first sent and first heard. */
  times: AirTimes | null;
}

export interface MessageDetails extends MessageRow {
  sameCodes: string[];
  text: string;
  easHeader: string | null;
  hasBytes: boolean;
  evidence?: Evidence;
  /** The other messages about the same event. */
  related: MessageRow[];
  timeline: LogEntry[];
  activations: Activation[];
}

export const MESSAGE_FILTERS = ['all', 'ours', 'aired', 'not-aired', 'refused'] as const;

export interface MessageQuery {
  search?: string;
  /** `ours` leaves out what is for other places, and duplicates. */
  filter?: (typeof MESSAGE_FILTERS)[number];
  /** For the next page: the last row's id. */
  before?: number;
  limit: number;
}

export interface AuditEntry {
  atMs: number;
  user: string;
  address: string;
  action: string;
}

export interface ConfigVersion {
  id: number;
  atMs: number;
  user: string;
  document: unknown;
}
