/** What passes between the rest of the station and the encoder. It is plain data, because it crosses threads. */
import type { Permission } from '../config/rds.js';
import type { Config } from '../config/schema.js';
import type { EditionName } from '../core/alert/bulletin.js';
import type { TimeSetting } from '../core/time/station-clock.js';
import type { OdaMessage } from '../protocol/oda/message.js';
import type { Phase } from '../protocol/oda/sequence.js';
import type { Call } from '../protocol/rds/paging.js';
import type { Element, UecpElement } from '../protocol/uecp/element.js';
import type { AckCode } from '../protocol/uecp/frame.js';

export interface Transmission {
  /** Tells one transmission's events from the next one's. */
  serial: number;
  bulletinId: number;
  revision: number;
  edition: EditionName;
  message: OdaMessage;
  /** How much of the text says what, where, until when and what to do. */
  summaryLength: number;
  /** The station's own among the message's geo codes. */
  ownCodes: string[];
}

export type EncoderCommand =
  /** Ends what is on air cleanly, then starts the new transmission if there is one. */
  | { type: 'transmit'; transmission?: Pick<Transmission, 'serial' | 'message'> }
  /** A page that takes the place of the station's RadioText. Without a text, the station has it back. */
  | { type: 'headline'; text?: string }
  | { type: 'element'; element: Element; allowed: readonly Permission[] }
  /** A frame for an external encoder, to be passed on byte for byte. */
  | { type: 'forward'; frame: Uint8Array }
  | { type: 'time'; setting: TimeSetting }
  /** Added to the configured phase against the pilot, from what the receiver measures. */
  | { type: 'phase-trim'; degrees: number }
  | { type: 'configure'; config: Config };

export interface ElementResult {
  code: AckCode;
  /** The answer to a request. */
  answer?: UecpElement;
}

export interface Progress {
  serial: number;
  phase: Phase;
  segment: number;
  /** From 0 to 1. */
  fraction: number;
}

export type EncoderEvent =
  /** At the first group, and whenever the phase or the segment changes. */
  | ({ type: 'progress' } & Progress)
  | { type: 'finished'; serial: number }
  | { type: 'radio-text'; text: string; isAlert: boolean }
  /** Every group of an alert's page has gone once. */
  | { type: 'radio-text-whole' }
  | { type: 'page-sent'; call: Call }
  | { type: 'page-dropped'; call: Call }
  /** An upstream encoder's alert is passing through. */
  | { type: 'relayed'; messageId: number; digest: number };

export interface EncoderPort {
  send(command: EncoderCommand, reply?: (result: ElementResult) => void): void;
}

export interface EncoderState {
  pi: number;
  ps: string;
  pty: number;
  radioText: string;
  groupsSent: number;
  /** Percent of the last ten seconds' groups, by type. */
  shares: Record<string, number>;
  progress?: Progress;
  paging?: {
    systemCode?: number;
    pushedCode?: number;
    interval: number;
    waiting: number[];
    sent: number;
    overloads: number;
  };
}

export type Light = 'green' | 'yellow' | 'red' | 'off';

export interface OutputState {
  name: string;
  light: Light;
  detail: string;
  underruns?: number;
}

export interface AirStatus extends EncoderState {
  /** Whether groups are leaving by the outputs that reach the transmitter, or by any if there are none such. */
  flowing: boolean;
  outputs: OutputState[];
  /** The longest that the next group has been kept waiting. */
  worstDelayMs: number;
  pilot?: { state: 'locked' | 'locking' | 'free-running'; problem?: string };
}

export interface InputState {
  name: string;
  light: Light;
  detail: string;
  accepted: number;
  rejected: number;
  lastContactMs?: number;
  lastError?: { atMs: number; text: string };
}
