/** What the receiver reports: plain data for the verifier, the dashboard and `capstan decode rds`. */
import type { Circle, Ring } from '../protocol/geometry.js';
import type { OdaControl, OdaIdentity, OdaTiming } from '../protocol/oda/message.js';
import type { ClockTime } from '../protocol/rds/clock-time.js';

/** As a modulation monitor gives them. 100% is 75 kHz. A value is absent where the input cannot show it. */
export interface Measurement {
  /** Whether there is an FM signal at all, or for a multiplex input, any signal. */
  carrier: boolean;
  /** In the channel, against the tuner's full scale. */
  signalDb: number;
  /** The share of the tuner's samples that hit its limits. */
  clippedPercent: number;
  frequencyErrorHz?: number;
  deviationKhz?: number;
  pilotPercent?: number;
  /** The program's RMS level after de-emphasis, where a sine at 100% is 0 dB. With no pilot the two are alike. */
  leftDb?: number;
  rightDb?: number;
  /** What a mono radio plays. */
  monoDb?: number;
  /** The noise and distortion in the difference channel, on the same scale. Left and right leave it out. */
  stereoNoiseDb?: number;
  /** The modulation that peaks reached at least three times in the second. `deviationKhz` is the single highest. */
  peakPercent?: number;
  /** How many points of that may be noise and multipath. */
  doubtPercent?: number;
  multipathPercent?: number;
  /** Whether the equalizer is at work against it. */
  equalizing?: boolean;
  injectionPercent?: number;
  /** Against the pilot's third harmonic, from −45 to 135. Absent if the two are not locked. */
  phaseDegrees?: number;
  ebN0Db?: number;
  blockErrorPercent: number;
  /** In dB against 100%, from 0 Hz in steps of `binHz`. */
  spectrum: { binHz: number; levelsDb: number[] };
}

export interface HeardStation {
  pi?: string;
  callSign?: string;
  ps?: string;
  pty?: number;
  ptyName?: string;
  ptyn?: string;
  tp?: boolean;
  ta?: boolean;
  music?: boolean;
  di?: number;
  af?: number[];
  ecc?: string;
  radioText?: string;
  rtPlus?: { type: string; text: string }[];
  clockTime?: ClockTime;
  /** AID by group type. */
  applications?: Record<string, string>;
}

export interface HeardAlert extends OdaControl, OdaIdentity, Partial<OdaTiming> {
  agency: string;
  sameCodes: string[];
  ansiCodes: number[];
  circles: Circle[];
  polygons: Ring[];
  /** As far as it has arrived. */
  text: string;
  /** The identity and every word of the text have arrived. */
  complete: boolean;
  /** Every word has also been heard twice alike. */
  firm: boolean;
  fraction: number;
}

export interface HeardPage {
  service: number;
  key: number;
  slot: number;
  originator: number;
  sequence: number;
  /** 0 test, 1 text, 2 high priority, 3 heartbeat. */
  messageType: number;
  /** A serial number or group code, in decimal. */
  address?: string;
  circle?: Circle;
  polygon?: Ring;
  text: string;
}

/** A page that the reference ALERT FM receiver took as its own, with the profile that it is shown by. */
export interface PagerMessage {
  text: string;
  priority: 'test' | 'normal' | 'high';
  /** The address or the place that it matched. */
  matched: string;
  /** The manual's siren number (13.4). 0 is silent. */
  siren: number;
  flash: boolean;
  /** 0 is until it is dismissed. */
  timeoutSeconds: number;
}

export interface TrimState {
  phase: 'running' | 'done' | 'failed';
  levelDb: number;
  targetPercent: number;
  injectionPercent?: number;
  message: string;
}

/** `seconds` counts from the audio's first sample: to a header's end, and to the start of the other two. */
export type SameEvent = { seconds: number } & ({ type: 'header'; text: string } | { type: 'burst' | 'end' });

export type MonitorEvent = { monitor: string } & (
  | { type: 'audio'; samples: Int16Array; events: SameEvent[] }
  /** `problems` are those of the inputs before the one in use, or of all if none works. */
  | { type: 'state'; working: boolean; input: number; levelDb: number; problems: string[] }
);

/** What a recording of RDS held, and when. */
export type Finding = { seconds: number } & (
  | ({ type: 'station'; clockTime?: string } & Omit<HeardStation, 'clockTime'>)
  | ({ type: 'alert'; messageType: HeardAlert['type'] } & Omit<HeardAlert, 'type' | 'fraction' | 'firm'>)
  | ({ type: 'gss'; locked: boolean; systemCode?: string } & HeardPage)
);

/** What an uploaded file held. */
export type Decoded =
  | { kind: 'same'; lines: string[] }
  | { kind: 'rds'; groups: number; damaged: number; findings: Finding[]; measurement?: Measurement };
