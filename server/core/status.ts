/** The station at one moment, as the dashboard, the front panel and the monitoring systems all show it. */
import type { Phase } from '../protocol/oda/sequence.js';
import type { EventKind } from '../protocol/same/events.js';
import type { Activation, MonitorState } from './activation.js';
import type { AirStatus, InputState, Light } from './air.js';
import type { AirTimes, Bulletin, EditionName, Proof } from './bulletin.js';
import type { Threat } from './event.js';
import type { HeardAlert, HeardStation, Measurement, PagerMessage, TrimState } from './heard.js';
import type { MessageRow } from './records.js';
import type { Fault, LogEntry } from './report.js';
import type { SourceState } from './source.js';

export const CHAIN = ['sources', 'decision', 'encoder', 'transmitter', 'receiver'] as const;

export interface ChainLink {
  part: (typeof CHAIN)[number];
  light: Light;
  summary: string;
  advice?: string;
}

export interface BulletinView {
  id: number;
  state: Bulletin['state'];
  name: string;
  kind: EventKind;
  threat?: Threat;
  headline: string;
  /** The newest under which it is known. 0 while it is held, and has none. */
  messageId: number;
  expiresMs: number;
  holdUntilMs?: number;
  transmissions: number;
  proof: Proof;
  bench?: boolean;
  /** It is a sample or a replay, which closes no relay. */
  sample: boolean;
  times: AirTimes;
  dueInMs?: number;
}

export interface Status {
  nowMs: number;
  station: {
    name: string;
    frequencyMhz?: number;
    timeZone: string;
    /** Nothing that the station sends can reach a transmitter. */
    bench: boolean;
    /** EAS audio can reach the air, and text cannot. */
    audioOnly: boolean;
    /** What it hears has come through the simulated channel, or from a recording. */
    simulated: boolean;
    /** Its clock was set by `--now`. */
    replaying: boolean;
    configured: boolean;
    receiverOnly: boolean;
    version: string;
  };
  chain: ChainLink[];
  faults: Fault[];
  canAcknowledge: boolean;
  sources: SourceState[];
  monitors: MonitorState[];
  inputs: InputState[];
  /** Absent while the encoder's thread is not answering. */
  air?: AirStatus;
  onAir?: BulletinView & {
    edition: EditionName;
    text: string;
    phase?: Phase;
    segment: number;
    segments: number;
    fraction: number;
  };
  /** The first of those that wait, and of those held, with how many there are in all. */
  queue: { items: BulletinView[]; count: number };
  held: { items: (BulletinView & { text: string })[]; count: number; timeoutAction: 'air' | 'drop' };
  /** Bulletins that have not ended, whether or not they will be sent again. */
  active: { items: BulletinView[]; count: number };
  last?: MessageRow;
  receiver: {
    tuner: string;
    measurement?: Measurement;
    station: HeardStation;
    beacon: boolean;
    shares: Record<string, number>;
    /** The latest groups, as RDS Spy lines. */
    groups: string[];
    alert?: ShownAlert;
    pages: { heard: number; missed: number };
    targetInjectionPercent: number;
    trim?: TrimState;
  };
  eas: { enabled: boolean; pending: Omit<Activation, 'scripts'>[]; nextWeeklyTestMs?: number };
  log: LogEntry[];
  /** Goes up with every message decided and every change of a bulletin, so that a list knows when to load again. */
  revision: number;
}

export interface ShownAlert extends Pick<
  HeardAlert,
  'messageId' | 'digest' | 'type' | 'alarm' | 'event' | 'category' | 'text' | 'complete' | 'fraction'
> {
  name: string;
  kind: EventKind;
  heardMs: number;
  expiresMs: number;
}

/** What the accessible receiver shows. All of it was heard off air. */
export interface ReceiverBoard {
  nowMs: number;
  timeZone: string;
  simulated: boolean;
  frequencyMhz?: number;
  signal: 'listening' | 'scanning' | 'no-beacon' | 'no-signal';
  stationName?: string;
  /** It is a receiver only, which an operator may tune. */
  tunable: boolean;
  alerts: ShownAlert[];
  pages: (PagerMessage & { id: number; heardMs: number })[];
}

export interface SignalPoint {
  atMs: number;
  injectionPercent?: number;
  blockErrorPercent?: number;
}

export interface Check {
  title: string;
  result: 'pass' | 'warn' | 'fail' | 'skip';
  detail: string;
  advice?: string;
}
