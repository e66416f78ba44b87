/** One alert as the ODA carries it, and the words that say who and what it is. */
import type { Circle, Ring } from '../geometry.js';
import { END_OF_TEXT } from '../rds/charset.js';
import { wordAt, wordBytes } from '../rds/group.js';
import * as oda from './words.js';

export interface OdaIdentity {
  /** Three letters, or empty where the alert has no event code. */
  event: string;
  originator: keyof typeof oda.ORIGINATOR;
  certainty?: keyof typeof oda.CERTAINTY;
  severity?: keyof typeof oda.SEVERITY;
  urgency?: keyof typeof oda.URGENCY;
  category?: keyof typeof oda.CATEGORY;
  response?: keyof typeof oda.RESPONSE;
}

export interface OdaTiming {
  /** Day of the year, from 1, in UTC. */
  ordinalDay: number;
  hour: number;
  minute: number;
  durationMinutes: number;
}

export interface OdaControl {
  type: keyof typeof oda.MESSAGE_TYPE;
  alarm: boolean;
  messageId: number;
  digest: number;
}

export interface OdaContent extends OdaIdentity, OdaTiming {
  /** Up to eight characters, such as NOAA-NWS. */
  agency: string;
  sameCodes: string[];
  circles: Circle[];
  polygons: Ring[];
  /** Printable ASCII and line breaks. */
  text: string;
}

export type OdaMessage = OdaControl & OdaContent;

export function ordinalDay(utcMs: number): number {
  return Math.floor((utcMs - Date.UTC(new Date(utcMs).getUTCFullYear(), 0, 0)) / 86_400_000);
}

/** The duration rounds up to a quarter of an hour, so that no receiver forgets an alert early. */
export function odaTiming(startMs: number, endMs: number): OdaTiming {
  const start = new Date(startMs);
  const minutes = Math.max(1, Math.ceil((endMs - startMs) / 900_000)) * 15;
  return {
    ordinalDay: ordinalDay(startMs),
    hour: start.getUTCHours(),
    minute: start.getUTCMinutes(),
    durationMinutes: Math.min(minutes, oda.MAX_DURATION_MINUTES),
  };
}

export function segmentCount(text: string): number {
  return Math.ceil(text.length / oda.SEGMENT_LENGTH);
}

/** A segment's sixteen words. Segments count from 1, and 0D ends a short one. */
export function segmentWords(text: string, segment: number): number[] {
  const part = text.slice((segment - 1) * oda.SEGMENT_LENGTH, segment * oda.SEGMENT_LENGTH);
  const codes = [...Buffer.from(part, 'latin1'), END_OF_TEXT];
  return Array.from({ length: oda.WORDS_PER_SEGMENT }, (_, i) => wordAt(codes, i * 4));
}

export function controlWord(message: OdaControl, type: number = oda.MESSAGE_TYPE[message.type]): number {
  const alarm = Number(message.alarm && type !== oda.END_OF_TRANSMISSION);
  return oda.control.pack({ alarm, type, messageId: message.messageId, digest: message.digest });
}

export function timingWord({ ordinalDay, hour, minute, durationMinutes }: OdaTiming): number {
  const days = Math.floor(durationMinutes / 1440);
  const hours = Math.floor(durationMinutes / 60) % 24;
  return oda.timing.pack({ days, hours, quarters: (durationMinutes % 60) / 15, ordinalDay, hour, minute });
}

export function readTiming(word: number): OdaTiming {
  const { days, hours, quarters, ordinalDay, hour, minute } = oda.timing.unpack(word);
  return { ordinalDay, hour, minute, durationMinutes: days * 1440 + hours * 60 + quarters * 15 };
}

export function identityEvenWord(message: OdaContent, segment: number): number {
  return oda.identityEven.pack({
    certainty: message.certainty && oda.CERTAINTY[message.certainty],
    severity: message.severity && oda.SEVERITY[message.severity],
    urgency: message.urgency && oda.URGENCY[message.urgency],
    category: message.category && oda.CATEGORY[message.category],
    response: message.response && oda.RESPONSE[message.response],
    segmentCount: segmentCount(message.text),
    segment,
  });
}

export function identityOddWord({ originator, event }: OdaIdentity): number {
  return oda.identityOdd.pack({ originator: oda.ORIGINATOR[originator], event: wordAt(Buffer.from(event), 0) >>> 8 });
}

export function readIdentity(evenWord: number, oddWord: number): OdaIdentity {
  const even = oda.identityEven.unpack(evenWord);
  const odd = oda.identityOdd.unpack(oddWord);
  return {
    event: String.fromCharCode(...wordBytes(odd.event).slice(1)).trim(),
    originator: oda.nameOfCode(oda.ORIGINATOR, odd.originator) ?? 'EAS',
    certainty: oda.nameOfCode(oda.CERTAINTY, even.certainty),
    severity: oda.nameOfCode(oda.SEVERITY, even.severity),
    urgency: oda.nameOfCode(oda.URGENCY, even.urgency),
    category: oda.nameOfCode(oda.CATEGORY, even.category),
    response: oda.nameOfCode(oda.RESPONSE, even.response),
  };
}
