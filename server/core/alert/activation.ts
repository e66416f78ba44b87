import type { Resource } from '../../protocol/cap/alert.js';

/** One language of an activation's message: its own audio if it has any, and the words to speak if not. */
export interface Script {
  language: string;
  text: string;
  /** How much of the text is the opening and the instruction, which are said whole. Without it, all. */
  essentialLength?: number;
  audio?: Resource;
}

/** An activation is ready to go, the keying relay closes for it, its audio is leaving, and the relay opens again. */
export type ActivationPhase = 'pending' | 'start' | 'sounding' | 'end';

/** One EAS transmission: headers, tone, message and end markers. */
export interface Activation {
  id: number;
  kind: 'relay' | 'manual' | 'weekly';
  state: 'preparing' | 'queued' | 'on-air' | 'sent' | 'aborted' | 'failed' | 'dropped';
  header: string;
  event: string;
  /** Empty for codes only, and for a message recorded off air. */
  scripts: Script[];
  priority: number;
  bulletinId?: number;
  /** The station's counties that it sounds for. */
  counties?: string[];
  /** It relays a national message as that is heard. */
  live?: boolean;
  createdMs: number;
  notBeforeMs: number;
  expiresMs: number;
  /** When it first could have gone. A hold's limit counts from here, through updates and restarts. */
  waitsFromMs?: number;
  /** No hold applies to it any longer. */
  released?: boolean;
  /** While automation holds it: when it will go regardless. */
  heldUntilMs?: number;
  /** The name of the certified unit that sent it, if Capstan did not. */
  unit?: string;
  startedMs?: number;
  /** When its header was heard back. */
  verifiedMs?: number;
  /** Where the message came from, or why it did not go. */
  detail: string;
  /** Its WAV file's name, once that is stored. */
  file?: string;
}

/** Ends the detail of an activation that was played into ALSA's null device. */
export const DISCARDED = ' (nobody hears it: eas.device is null)';

export function wasDiscarded({ detail }: Pick<Activation, 'detail'>): boolean {
  return detail.endsWith(DISCARDED);
}

export interface MonitorState {
  name: string;
  light: 'green' | 'yellow' | 'red';
  detail: string;
  levelDb: number;
  lastHeader?: { atMs: number; text: string };
}

export interface CompliancePeriod {
  /** The first day, in station time, as YYYY-MM-DD. */
  start: string;
  end: string;
  /** Whether the period is over, so that what is missing will stay missing. */
  closed: boolean;
  received: { source: string; atMs: number; event: string; name: string }[];
  sent: { atMs: number; event: string; header: string; state: Activation['state']; verified: boolean }[];
  missing: string[];
  /** Whether live EAS was on at any time in it. While it is off, no test is sent and none is looked for. */
  eas: 'on' | 'off' | 'not-installed';
  note: string;
}
