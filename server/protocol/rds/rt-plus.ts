/** RadioText Plus (IEC 62106-6): two tags that say which part of the RadioText is what. */
import { bitLayout } from '../bit-layout.js';
import { type GroupBody, type GroupType, wordOf } from './group.js';

export const RT_PLUS_AID = 0x4bd7;

export const CONTENT = { title: 1, album: 2, artist: 4, news: 12, weather: 25, alarm: 27 } as const;

/** From bit 4 of block B. A length field holds the number of characters less one. */
const layout = bitLayout({ toggle: 1, running: 1, type1: 6, start1: 6, length1: 6, type2: 6, start2: 6, length2: 5 });

export interface Tag {
  type: number;
  start: number;
  length: number;
}

export interface RtPlus {
  toggle: number;
  running: boolean;
  tags: Tag[];
}

const NO_TAG: Tag = { type: 0, start: 0, length: 1 };
const SECOND_TAG_LENGTH = 32;

export function rtPlusGroup(type: GroupType, { toggle, running, tags }: RtPlus): GroupBody {
  let [first = NO_TAG, second = NO_TAG] = tags;
  if (second.length > SECOND_TAG_LENGTH) [first, second] = [second, first];
  const bits = layout.pack({
    toggle,
    running: Number(running),
    type1: first.type,
    start1: first.start,
    length1: first.length - 1,
    type2: second.type,
    start2: second.start,
    length2: Math.min(second.length, SECOND_TAG_LENGTH) - 1,
  });
  return { type, tail: Math.floor(bits / 2 ** 32), c: bits >>> 16, d: bits & 0xffff };
}

export function readRtPlus(body: GroupBody): RtPlus {
  const field = layout.unpack(body.tail * 2 ** 32 + wordOf(body));
  const tags = [
    { type: field.type1, start: field.start1, length: field.length1 + 1 },
    { type: field.type2, start: field.start2, length: field.length2 + 1 },
  ];
  return { toggle: field.toggle, running: field.running === 1, tags: tags.filter((tag) => tag.type !== 0) };
}

export function contentName(type: number): string {
  return Object.entries(CONTENT).find(([, code]) => code === type)?.[0] ?? `type ${type}`;
}
