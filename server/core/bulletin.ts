import type { Alert, Info } from '../protocol/cap/alert.js';
import type { OdaMessage } from '../protocol/oda/message.js';
import type { EventKind } from '../protocol/same/events.js';

/**
 * What the station has to say about one event. Every message about the event, from whichever feed, changes this one
 * bulletin, and receivers know it by one message ID.
 */
export interface Bulletin {
  id: number;
  /** `cancelled` still has its cancellation to air. `ended` has nothing more. */
  state: 'held' | 'active' | 'cancelled' | 'ended';
  /** The messages in force, newest first. NWS often covers one event's counties with several. */
  parts: BulletinPart[];
  /** Every message that has belonged to it, as `sender,identifier`. */
  lineage: string[];
  vtecEvent?: string;

  name: string;
  kind: EventKind;
  priority: number;
  /** The current version, as it goes to air. */
  message: OdaMessage;
  /** The 64-character summary for RadioText. */
  headline: string;
  /** Those of earlier versions, which no later one may have. */
  usedDigests: number[];
  expiresMs: number;
  /** From sending to expiry. It stands in for `expiresMs` while the clock is not set. */
  lifetimeMs: number;

  /** When a held bulletin's time-out action falls due. */
  holdUntilMs?: number;
  /** Whether any version has started to air, so that receivers may know the message ID. */
  announced: boolean;
  /** The digest of the last version whose first group really left. With the output down, none does. */
  startedDigest?: number;
  /** Whole transmissions of the current version. */
  transmissions: number;
  /** Of the current version. */
  proof: Proof;
  /** It was verified through the simulated channel, whatever the station listens to now. */
  bench?: boolean;
}

export type Proof = 'waiting' | 'sent' | 'verified' | 'not-heard';

export interface BulletinPart {
  alert: Omit<Alert, 'infos'>;
  /** The blocks that air, one for each of the station's languages. */
  infos: [Info, ...Info[]];
  /** The locations for which this message is still the latest word. */
  sameCodes: string[];
  /** The code that the bulletin goes by: a follow-up statement keeps its warning's. */
  eventCode?: string;
  expiresMs: number;
  /** It says that the hazard is ending, so it wakes nobody. */
  ending: boolean;
}

/** What the receiver heard of one version of a bulletin. */
export interface Evidence {
  bulletinId: number;
  digest: number;
  heardMs: number;
  /** From the start of the transmission until all of it had been heard. */
  delayMs: number;
  blockErrorPercent: number;
  text: string;
  /** The alert's groups as heard, in RDS Spy's format. */
  groups: string;
  /** Heard through the simulated channel, not off air. */
  bench: boolean;
}
