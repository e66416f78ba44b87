import { bitLayout } from '../bit-layout.js';

/** EN 50067, 1.5: the subcarrier divided by 48. */
export const BIT_RATE = 1187.5;
export const SUBCARRIER_HZ = 57_000;
/** EN 50067, 2.1: four blocks of 16 data bits and a 10-bit checkword. */
export const BLOCK_BITS = 26;
export const GROUP_BITS = 104;
export const GROUP_MS = (GROUP_BITS / BIT_RATE) * 1000;

export type Group = readonly [a: number, b: number, c: number, d: number];
/** A group from a receiver or a log, where null is a lost block. */
export type HeardGroup = readonly [a: number | null, b: number | null, c: number | null, d: number | null];

/** A group's type as five bits: its number, then 1 for version B. 3A groups and UECP name types this way. */
export type GroupType = number;

/** What a service puts in a group. The station adds PI, TP and PTY. */
export interface GroupBody {
  type: GroupType;
  /** The low five bits of block B. */
  tail: number;
  c: number;
  d: number;
}

export const GROUP = {
  tuning: 0x00,
  tuningB: 0x01,
  slowLabel: 0x02,
  radioText: 0x04,
  radioTextB: 0x05,
  announcement: 0x06,
  clockTime: 0x08,
  paging: 0x0e,
  traffic: 0x10,
  programmeTypeName: 0x14,
  fastTuning: 0x1f,
} as const;

/** EN 50067, 3.1.1. */
export const blockB = bitLayout({ type: 5, tp: 1, pty: 5, tail: 5 });

export const GROUP_NAME = /^(1[0-5]|\d)[AB]$/;

export function groupName(type: GroupType): string {
  return `${type >> 1}${type & 1 ? 'B' : 'A'}`;
}

export function groupType(name: string): GroupType {
  return (parseInt(name, 10) << 1) | Number(name.endsWith('B'));
}

export function assembleGroup(body: GroupBody, pi: number, tp: boolean, pty: number): Group {
  const b = blockB.pack({ type: body.type, tp: Number(tp), pty, tail: body.tail });
  return [pi, b, body.type & 1 ? pi : body.c, body.d];
}

/** The body of a group whose blocks B, C and D all arrived. */
export function bodyOf([, b, c, d]: HeardGroup): GroupBody | undefined {
  return b === null || c === null || d === null ? undefined : { type: b >> 11, tail: b & 0x1f, c, d };
}

/** Blocks C and D as one 32-bit word. */
export function wordOf({ c, d }: GroupBody): number {
  return c * 0x10000 + d;
}

export function bodyFromWord(type: GroupType, tail: number, word: number): GroupBody {
  return { type, tail, c: word >>> 16, d: word & 0xffff };
}

/** Four bytes as one word, padded with spaces past the end. */
export function wordAt(bytes: ArrayLike<number>, offset: number): number {
  let word = 0;
  for (let i = offset; i < offset + 4; i++) word = word * 256 + (bytes[i] ?? 0x20);
  return word;
}

export function wordBytes(word: number): number[] {
  return [word >>> 24, (word >>> 16) & 0xff, (word >>> 8) & 0xff, word & 0xff];
}
