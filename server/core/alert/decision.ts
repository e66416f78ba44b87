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
  /** The wording of the bulletin that this message made. */
  revision?: number;
  /** As a receiver shows it, or would if it aired. */
  text: string;
  easHeader?: string;
  bytes: Uint8Array;
  /** A sample, a replay or an alert made on the bench, none of which counts as received. */
  fromBench?: boolean;
}

/** What the station's policy may ask for an event. */
export const ACTIONS = ['air', 'hold', 'log'] as const;
export type Action = (typeof ACTIONS)[number];
