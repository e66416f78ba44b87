export const SIGNATURE_STATES = ['valid', 'untrusted', 'invalid', 'none'] as const;
export type SignatureState = (typeof SIGNATURE_STATES)[number];

/** A decision carries its reason, so that the log, the dashboard and `capstan check` say the same thing. */
export type Decision = { reason: string } & (
  | { air: true; why: 'new' | 'update' | 'cancel' }
  | {
      air: false;
      why:
        | 'held'
        | 'unreadable'
        | 'bad-signature'
        | 'not-actual'
        | 'not-public'
        | 'not-an-alert'
        | 'duplicate'
        | 'superseded'
        | 'expired'
        | 'outside-coverage'
        | 'blocked'
        | 'policy'
        | 'withdrawn'
        | 'nothing-to-cancel';
    }
);

/** One message that reached the station, and what was done with it. Unreadable input has a record too. */
export interface MessageRecord {
  receivedMs: number;
  source: string;
  identifier: string;
  sender: string;
  sentMs?: number;
  expiresMs?: number;
  /** The message's own SAME event code. */
  event?: string;
  name: string;
  sameCodes: string[];
  signature: SignatureState;
  decision: Decision;
  bulletinId?: number;
  /** The version of the bulletin that this message made. */
  digest?: number;
  /** As a receiver shows it, or would if it aired. */
  text: string;
  easHeader?: string;
  bytes: Uint8Array;
  trace?: Trace;
}

/** What must be remembered of a message to know its repeats, its twins from other feeds, and what it replaces. */
export interface Trace {
  /** `sender,identifier`, as references name it. */
  key: string;
  sentMs: number;
  forgetMs: number;
  /** It went to a bulletin or cancelled one, so a copy of it is a duplicate. */
  acted: boolean;
  cancels: boolean;
  references: string[];
  vtecEvents: string[];
  vtecAction?: string;
  event?: string;
  originator: string;
  sameCodes: string[];
  zones: string[];
  lifetimeMs: number;
  /** A hash of its words and shapes. Absent from a header heard off air, which has neither. */
  content?: string;
}
