/** What an ALERT2 device says, whichever of its two interfaces says it. */
import type { Tlv } from './tlv.js';

/** The decoder's own time, and whether NTP had it locked. */
export interface Stamp {
  utcMs: number;
  locked: boolean;
}

export interface Mant {
  version: number;
  protocol: number;
  /** 0 is self-reporting, and 1 concentration. */
  port: number;
  hopLimit: number;
  source: number;
  destination?: number;
  pduId?: number;
  /** The repeaters that it came through, if it asked for them to be listed. */
  path: number[];
  payload: Buffer;
}

/** A message of the legacy ALERT system. With no stamp, `offsetSeconds` says how long before its arrival it was sent. */
export interface LegacyMessage {
  id: number;
  value: number;
  stamp?: Stamp;
  offsetSeconds?: number;
}

export type Frame =
  | ({ type: 'mant'; stamp?: Stamp } & Mant)
  /** `corrected` counts the symbols that each block's Reed-Solomon code fixed. It is negative where it could not. */
  | { type: 'airlink'; stamp?: Stamp; length: number; blocks: { bytes: Buffer; corrected: number }[] }
  | { type: 'legacy'; source: number; path: number[]; messages: LegacyMessage[] }
  | { type: 'status'; code: number; fields: string[] }
  /** A binary string that is none of those, such as an encoder's answer. */
  | { type: 'other'; tlvs: Tlv[]; checked: boolean }
  | { type: 'refused'; cause: string };
