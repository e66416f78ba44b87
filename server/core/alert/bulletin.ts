import type { OdaContent, OdaControl } from '../../protocol/oda/message.js';
import type { EventKind } from '../../protocol/same/events.js';
import type { Account } from './account.js';
import type { AlertEvent, Change } from './event.js';

/** What the station has told of one event, and what it still owes. This is history, so it is stored. */
export interface Bulletin {
  id: number;
  /** `cancelled` may still have its cancellation to air. `ended` has nothing more, unless its event returns. */
  state: 'held' | 'active' | 'cancelled' | 'ended';
  /** It was canceled, which stays true after it has ended. */
  cancelled?: true;
  /** As in its `AlertEvent`, by which the two find each other. */
  key: string;
  hasVtec: boolean;
  messages: string[];
  /** What is in force and the words for it. Both are derived, and are not stored. */
  current?: { event: AlertEvent; accounts: Account[] };

  name: string;
  kind: EventKind;
  eventCode?: string;
  danger: number;
  /** The 64-character summary. */
  headline: string;
  /** The full text. */
  text: string;
  expiresMs: number;
  /** When a held bulletin's time-out action falls due, if it has one. */
  holdUntilMs?: number;

  /** By county: what the last change left listeners to be told. The next change is named against this. */
  told: Record<string, Told>;
  audiences: Audience[];
  /** A change that the rest of the station has yet to hear of. */
  news?: Change;
  /** Counts the changes that were more than routine. */
  turn: number;
  /** The last turn of which a group really left. With the output down, none does. */
  startedTurn?: number;
  /** Names the wording under which proofs are filed. It moves on when a wording that has aired is replaced. */
  revision: number;
  /** Whether a group of this revision has left. */
  revisionAired: boolean;
  /** Of the current revision: the least that any audience has. */
  proof: Proof;
  /** It was verified through the simulated channel, whatever the station listens to now. */
  bench?: boolean;
  times: AirTimes;
}

export interface Told {
  alarmLevel: number;
  /** When the message that gave that level was sent. */
  sentMs: number;
  /** Only a header heard off air vouched for it. */
  byHeader?: boolean;
  /** It was stored before levels were, so whatever is in force counts as what was told. */
  inherited?: boolean;
  ends?: number | 'open';
  expiresMs: number;
  /** Its name, start, action and area. */
  gist: string;
  /** Present once it is over there. A message sent after this time is news to the county again. */
  overMs?: number;
}

/**
 * The counties that know an event by one message ID. A receiver wakes its owner only for an ID that it has not met, so
 * counties that must be woken later than the others become an audience of their own.
 */
export interface Audience {
  messageId: number;
  counties: string[];
  /** Every county whose geo code has gone out under this ID. */
  reached: string[];
  /** Whether any group with this ID has left. */
  started: boolean;
  /** Absent while there is nothing to say to them. */
  editions?: { full: Edition; brief?: Edition };
  /** When it was first found to be owed a cancellation. */
  cancelledMs?: number;
  /** The latest digests used, which no new edition may have. */
  usedDigests: number[];
  /** `first`: they have not had the event at all. `update`: they have, but not its last change. */
  owed?: 'first' | 'update';
  /** Whether they have ever had a full text. */
  hadFull: boolean;
  proof: Proof;
}

export type EditionName = 'brief' | 'full';

export interface Edition {
  content: OdaContent;
  alarm: boolean;
  cancels: boolean;
  /** How much of the text says what, where, until when and what to do. */
  summaryLength: number;
  /** Given when it first goes to the encoder. */
  control?: Pick<OdaControl, 'type' | 'digest'>;
  /** Whole transmissions. */
  sent: number;
}

/** When an event came, and when each edition had first left whole and was first heard. A full text opens with the brief. */
export interface AirTimes {
  arrivedMs: number;
  briefSentMs?: number;
  briefHeardMs?: number;
  fullSentMs?: number;
  fullHeardMs?: number;
  /** When it first missed a deadline. */
  lateMs?: number;
}

export type Proof = 'waiting' | 'sent' | 'verified' | 'not-heard';

/** Whole transmissions of the current wording, to the audience that has had the fewest. */
export function transmissionsOf({ audiences }: Bulletin): number {
  const counts = audiences.flatMap(({ editions }) =>
    editions ? editions.full.sent + (editions.brief?.sent ?? 0) : [],
  );
  return counts.length > 0 ? Math.min(...counts) : 0;
}

/** What the receiver heard of one edition of a bulletin. */
export interface Evidence {
  bulletinId: number;
  digest: number;
  /** Absent from records older than the brief, which are all of full texts. */
  edition?: EditionName;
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

/** The station log finds these by their words in a bulletin's timeline. Stored logs hold them, so they must not change. */
export const SUMMARY_NOTES = { sent: 'its summary was sent', heard: 'its summary was heard in RadioText' } as const;
