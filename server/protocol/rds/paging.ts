/** Basic Paging (EN 50067, annex M.2): the minute's ten intervals, and alphanumeric calls in 7A groups. */
import { bitLayout } from '../bit-layout.js';
import { bodyFromWord, GROUP, type GroupBody, wordAt } from './group.js';
import { textTail } from './station-groups.js';

export const INTERVALS = 10;
export const INTERVAL_MS = 6000;
export const MAX_CALL_BYTES = 80;

/** 7A segment codes. The six data codes repeat in a cycle. */
export const SEGMENT = { header: 0x8, firstData: 0x9, dataCodes: 6, last: 0xf } as const;

/** The low five bits of a 1A group's block B. */
export const pagingTail = bitLayout({ designation: 3, sync: 1, intervalBit: 1 });

export interface Call {
  /** Six decimal digits, Y1 Y2 Z1 Z2 Z3 Z4. The last names the interval. */
  address: number;
  message: Uint8Array;
}

export function intervalAt(utcMs: number): number {
  return Math.floor(utcMs / INTERVAL_MS) % INTERVALS;
}

/** Over an interval's six seconds, `sync` marks the first two and `intervalBit` spells 0, the interval's number, 1. */
export function intervalTail(designation: number, secondOfMinute: number): number {
  const position = secondOfMinute % 6;
  const spelling = (Math.floor(secondOfMinute / 6) << 1) | 1;
  return pagingTail.pack({ designation, sync: Number(position < 2), intervalBit: (spelling >> (5 - position)) & 1 });
}

export function callGroups({ address, message }: Call, flag: number): GroupBody[] {
  const group = (segment: number, word: number) => bodyFromWord(GROUP.paging, textTail.pack({ flag, segment }), word);
  const count = Math.max(1, Math.ceil(message.length / 4));
  const data = Array.from({ length: count }, (_, i) =>
    group(i === count - 1 ? SEGMENT.last : SEGMENT.firstData + (i % SEGMENT.dataCodes), wordAt(message, i * 4)),
  );
  return [group(SEGMENT.header, toBcd(address) * 256), ...data];
}

export function toBcd(value: number): number {
  return parseInt(String(value), 16);
}

export function fromBcd(value: number): number | undefined {
  const digits = value.toString(16);
  return /^\d+$/.test(digits) ? Number(digits) : undefined;
}
