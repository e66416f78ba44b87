/** What is in force, as derived from the messages that the station holds, and how it changes. */
import type { Alert, Info } from '../../protocol/cap/alert.js';
import { keyOf } from '../../protocol/cap/alert.js';
import type { Action } from './decision.js';

export interface HeldMessage {
  /** As `idOf` gives it. */
  id: string;
  alert: Alert;
  /** For an alert that starts at the station: what to do with it, whatever the policy for its event. */
  action?: Action;
  /** While nothing could reach a transmitter, an operator made it or it came under a clock set for old alerts. */
  madeOnBench?: true;
  /** What an operator or a time-out said of its events, by their names in the chain (`AlertEvent.key`). */
  verdicts?: Record<string, Verdict>;
}

export interface Verdict {
  action: 'approve' | 'drop' | 'cancel';
  by: string;
}

const SAMPLE_MARK = '/sample';

/**
 * Some senders use an identifier again, so the time of sending is part of a message's name. So is a sample's mark, which
 * therefore goes wherever the name does, and keeps the real message from passing for a repeat of its replay.
 */
export function idOf(alert: Pick<Alert, 'sender' | 'identifier' | 'sentMs' | 'sample'>): string {
  return `${keyOf(alert)} ${alert.sentMs}${alert.sample ? SAMPLE_MARK : ''}`;
}

/** Whether an event, or its bulletin, comes of a sample or a replay. */
export function isSample({ messages }: { messages: readonly string[] }): boolean {
  return messages.some((id) => id.endsWith(SAMPLE_MARK));
}

/** Such a message is held only for as long as the station is on the bench. */
export function belongsToBench({ alert, madeOnBench }: Pick<HeldMessage, 'alert' | 'madeOnBench'>): boolean {
  return alert.sample ?? madeOnBench ?? false;
}

/** The `sender,identifier` in a message's id. */
export function keyInId(id: string): string {
  return id.slice(0, id.lastIndexOf(' '));
}

/** NWS's damage threats, from the least. */
export const THREATS = ['considerable', 'destructive', 'catastrophic'] as const;
export type Threat = (typeof THREATS)[number];

/** One info block of one message, for the places where it is still the latest word. */
export interface EventPart {
  messageId: string;
  alert: Alert;
  /** The block in each of the station's languages. */
  infos: [Info, ...Info[]];
  sameCodes: string[];
  /** The station's own places among them, with a state's code narrowed to the station's counties. */
  counties: string[];
  /** The code that it goes by: a follow-up statement keeps its warning's. */
  eventCode?: string;
  /** It is a statement, or NWS marks it as changing neither the area nor the time. */
  followsUp: boolean;
  threat?: Threat;
  /** Present until the hazard begins. */
  startsMs?: number;
  /** When the hazard ends, if the message says. `open` is "until further notice". */
  ends?: number | 'open';
  /** When the message stops airing, unless another follows it. */
  expiresMs: number;
  /** It says that the hazard is ending. */
  ending: boolean;
  /** Its rank on the scale of `DANGER`. */
  danger: number;
  /** 0 wakes nobody. Whoever was woken at one level is woken again by a higher. */
  alarmLevel: number;
}

/** How an event came to an end in one county. */
export interface End {
  how: 'cancelled' | 'replaced' | 'expired' | 'withheld';
  atMs: number;
  /** What was in force until then. */
  part: EventPart;
  /** The identifier of the message that ended it, or who did. */
  by?: string;
  /** The Cancel's own block. */
  notice?: Info;
}

export interface AlertEvent {
  /** Its name within its chain of messages: the VTEC event if there is one, or else the event code. */
  key: string;
  hasVtec: boolean;
  /** The ids of the messages about it, oldest first. */
  messages: string[];
  /** Those of its whole chain, in which one event may have replaced another. */
  chain: ReadonlySet<string>;
  /** It waits for approval: as the policy says, or as its source asked, in which case no time-out applies. */
  hold?: 'policy' | 'source';
  /** What is in force, the most dangerous first and then the newest. Empty once the event is over. */
  parts: EventPart[];
  /** By county, for those that are not in `parts`. */
  ends: Map<string, End>;
}

/** From the most pressing. `amended` is any other change to what, where, when or what to do. */
export const CHANGES = ['new', 'raised', 'widened', 'extended', 'narrowed', 'amended', 'routine', 'ended'] as const;

export interface Change {
  kind: (typeof CHANGES)[number];
  /** The counties to which it is news: those added, and those in which the danger rose. */
  counties: string[];
  /** Whether their receivers wake their owners. */
  wakes: boolean;
}

/** The least rank of each kind of event. It goes by danger and by how soon people must act. */
export const DANGER = {
  national: 100,
  minutesToAct: 90,
  grave: 75,
  prompt: 60,
  slow: 44,
  cancel: 40,
  watch: 30,
  statement: 20,
  test: 10,
};
