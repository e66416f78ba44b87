/** The station at one moment, as the dashboard, the front panel and the monitoring systems all show it. */
import type { Activation, MonitorState } from '../core/alert/activation.js';
import type { AirTimes, Bulletin, EditionName, Proof } from '../core/alert/bulletin.js';
import type { Threat } from '../core/alert/event.js';
import type { Fault, LogEntry } from '../core/report.js';
import type { Phase } from '../protocol/oda/sequence.js';
import type { EventKind } from '../protocol/same/events.js';
import type { AirAlarm, AirAlarmState } from './air-alarms.js';
import type { AirStatus, InputState, Light } from './air.js';
import type { HeardAlert, HeardStation, Measurement, PagerMessage, TrimState } from './heard.js';
import type { SourceState } from './source.js';
import type { MessageRow } from './views/records.js';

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
  /** Its SAME event code. */
  code?: string;
  threat?: Threat;
  /** Its rank on the scale of `DANGER`. */
  danger: number;
  /** While it is in force: the station's counties that it is for, what to do there, and when the hazard ends. */
  places: string[];
  action?: string;
  ends?: number | 'open';
  /** How many messages it has had. */
  messages: number;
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
    /** False until it has a call sign. A package comes with a configuration that has none. */
    setUp: boolean;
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
    alarms: Record<AirAlarm, AirAlarmState>;
  };
  eas: {
    enabled: boolean;
    /** `name` is that of its event code. */
    pending: (Omit<Activation, 'scripts'> & { name: string })[];
    nextWeeklyTestMs?: number;
    /** Its link of the signal chain, at a station with EAS audio or a certified unit. */
    link?: Omit<ChainLink, 'part'>;
  };
  /** The signal chain's link for the rest of the plant, at a station that sends to any of it. */
  plant?: Omit<ChainLink, 'part'>;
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
  /** Its rank on the scale of `DANGER`, as far as a receiver can tell. */
  danger: number;
  places: { code: string; name: string }[];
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

export interface Check {
  title: string;
  result: 'pass' | 'warn' | 'fail' | 'skip';
  detail: string;
  advice?: string;
}

export interface SystemHealth {
  hostname: string;
  node: string;
  uptimeSeconds: number;
  runningSeconds: number;
  load: number;
  memory: { usedByCapstan: number; free: number; total: number };
  diskFreeBytes?: number;
  temperatureC?: number;
}
