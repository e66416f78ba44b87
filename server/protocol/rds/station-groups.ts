/** The groups that carry a station's own name, text and labels (EN 50067, 3.1.5). */
import { bitLayout } from '../bit-layout.js';
import { END_OF_TEXT } from './charset.js';
import { bodyFromWord, GROUP, type GroupBody, type GroupType, wordAt } from './group.js';

export const PS_LENGTH = 8;
export const RADIOTEXT_LENGTH = 64;

/** 0A, 3.1.5.1. The four decoder bits travel one a segment, the highest first. */
export const tuningTail = bitLayout({ ta: 1, music: 1, di: 1, segment: 2 });
/** 2A, 3.1.5.3, and 10A, 3.1.5.14. */
export const textTail = bitLayout({ flag: 1, segment: 4 });
/** 1A block C, 3.1.5.2. Variant 0 holds the extended country code in its low byte. */
export const slowLabel = bitLayout({ linkage: 1, variant: 3, data: 12 });

export function textGroup(type: GroupType, codes: ArrayLike<number>, segment: number, flag: number): GroupBody {
  return bodyFromWord(type, textTail.pack({ flag, segment }), wordAt(codes, segment * 4));
}

/** A text shorter than 64 characters ends in 0D, or some radios never show it. */
export function radioTextGroups(codes: readonly number[], flag: number): GroupBody[] {
  const ended = [...codes, END_OF_TEXT].slice(0, RADIOTEXT_LENGTH);
  return Array.from({ length: Math.ceil(ended.length / 4) }, (_, i) => textGroup(GROUP.radioText, ended, i, flag));
}

/** A 3A group (3.1.5.4): the application `aid` uses groups of `type`. */
export interface Announcement {
  type: GroupType;
  message: number;
  aid: number;
}

export function announcementGroup({ type, message, aid }: Announcement): GroupBody {
  return { type: GROUP.announcement, tail: type, c: message, d: aid };
}

export function readAnnouncement({ tail, c, d }: GroupBody): Announcement {
  return { type: tail, message: c, aid: d };
}

/** 3.2.1.6.1: code 1 is 87.6 MHz, E0 + n says that n follow, and CD fills. */
export const AF = { count: 0xe0, filler: 0xcd, lowBandFollows: 0xfa, most: 25 } as const;

export function afCode(frequencyMhz: number): number {
  return Math.round((frequencyMhz - 87.5) * 10);
}

export function afFrequencyMhz(code: number): number | undefined {
  return code >= 1 && code <= 204 ? (875 + code) / 10 : undefined;
}

/** A method A list: its length, then its frequencies. */
export function afList(frequenciesMhz: readonly number[]): number[] {
  return [AF.count + frequenciesMhz.length, ...frequenciesMhz.map(afCode)];
}

/** A list of codes as the 16-bit pairs that go on air. */
export function afPairs(codes: readonly number[]): number[] {
  return Array.from(
    { length: Math.ceil(codes.length / 2) },
    (_, i) => (codes[2 * i]! << 8) | (codes[2 * i + 1] ?? AF.filler),
  );
}
