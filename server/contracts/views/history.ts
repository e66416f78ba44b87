/** The station's history by event, and what was on air when. */
import type { Activation } from '../../core/alert/activation.js';
import type { AirTimes, Bulletin, EditionName, Evidence, Proof } from '../../core/alert/bulletin.js';
import type { LogEntry } from '../../core/report.js';
import type { EventKind } from '../../protocol/same/events.js';
import type { MessageQuery, MessageRow } from './records.js';

/** What became of an event's text, over all its wordings. Its cancellation's fate never counts as its own. */
export interface EventOutcome {
  /** The best that any wording reached. `waiting` is that listeners have not been told. */
  proof: Proof;
  /** It was heard only through the simulated channel, or was sent only while no text could reach a transmitter. */
  bench: boolean;
  /** When a wording was first verified. */
  heardMs?: number;
  /** For a verified event: the counties that no verified wording was for. */
  unheardPlaces: string[];
  /** For a verified event: its latest message was not verified, and that one `renamed` it, as a rise in the danger does. */
  unheardUpdate?: 'routine' | 'renamed';
  /** The best that an EAS activation for it reached. */
  eas?: 'sent' | 'verified';
}

/** An event that the station took up, whether or not it came to air. */
export interface EventSummary {
  /** Its bulletin's. */
  id: number;
  name: string;
  code?: string;
  kind: EventKind;
  danger: number;
  /** Every county of the station's that it was ever for. */
  places: string[];
  state: Bulletin['state'];
  cancelled: boolean;
  sample: boolean;
  arrivedMs: number;
  /** When it ended, or will. */
  untilMs: number;
  outcome: EventOutcome;
  /** Whole transmissions, apart from its cancellation's. Records from before they were kept have none. */
  transmissions: number;
}

export interface HistoryRow {
  /** The first message. For what the station did not take up, it says why. */
  first: MessageRow;
  event?: EventSummary;
  /** How many different messages are folded into the row, and how many times one of them came again. */
  messages: number;
  repeats: number;
}

export interface HistoryQuery extends MessageQuery {
  /** Gives what arrived, or was in force, between these times. */
  fromMs?: number;
  toMs?: number;
}

/** One text that went out under one message ID and digest. */
export interface Wording {
  edition: EditionName | 'cancel';
  messageId?: number;
  places: string[];
  text: string;
  /** Whether it could reach a transmitter. Absent from records older than the air log. */
  live?: boolean;
  firstMs?: number;
  transmissions: number;
  heardMs?: number;
  simulated: boolean;
}

export interface EventDetails extends EventSummary {
  /** The latest wording, whether or not it has gone out. An event that is short enough has no brief. */
  brief?: string;
  text: string;
  /** The message that those words came from. */
  latestMessageId?: number;
  times?: AirTimes;
  messages: MessageRow[];
  wordings: Wording[];
  /** What the receiver heard: off air if it ever did, and of the full text if it ever heard that. */
  evidence?: Evidence;
  activations: Activation[];
  log: LogEntry[];
}

export interface Airing {
  edition: Wording['edition'];
  startedMs: number;
  /** Null while it is on air, and if the power failed meanwhile. */
  endedMs: number | null;
  /** It was not cut short. */
  whole: boolean;
}

/** One event's line of the timeline. */
export interface Lane extends EventSummary {
  airings: Airing[];
  /** When each wording was verified. */
  heardMs: number[];
  /** When each EAS activation started. */
  easMs: number[];
}
