/** What an encoder can be told, whether by a UECP element or an ASCII command, and each one's UECP bytes. */
import { bitLayout } from '../bit-layout.js';
import type { GroupBody } from '../rds/group.js';
import { type Call, fromBcd, MAX_CALL_BYTES, toBcd } from '../rds/paging.js';
import type { Tag } from '../rds/rt-plus.js';
import { type Announcement, RADIOTEXT_LENGTH } from '../rds/station-groups.js';
import { ACK, type AckCode, twoBytes } from './frame.js';
import { CODE, type RawElement } from './message.js';

/** What to do with a group: send it once, add it to a cycle, or empty its type's buffer. */
export type Buffering = 'once' | 'cycle' | 'clear';

export type UecpElement =
  | { name: 'pi' | 'di' | 'ms' | 'pin' | 'pty' | 'clockTimeOn' | 'slowLabel' | 'mode'; value: number }
  | { name: 'ps' | 'ptyn'; codes: number[] }
  | { name: 'traffic'; ta?: boolean; tp?: boolean }
  | { name: 'radioText'; codes: number[]; append: boolean; times: number; keepFlag?: boolean }
  | { name: 'af'; start: number; codes: number[] }
  | { name: 'clock'; utcMs: number; offsetMinutes?: number }
  | { name: 'freeFormat' | 'odaFreeFormat'; body: GroupBody; buffering: Buffering }
  | { name: 'odaConfiguration'; announcement: Announcement; buffering: Buffering; timeoutMinutes: number }
  /** Data for an application that is already registered: a group's blocks, or its 3A message. */
  | { name: 'odaData'; aid: number; buffering: Buffering; data: Omit<GroupBody, 'type'> | number }
  | { name: 'page'; call: Call; repeats: number }
  | { name: 'request'; code: number }
  | { name: 'ack'; code: number; sequence?: number };

/** UECP has no element for these two. */
export type Element = UecpElement | { name: 'dynamicPs'; text: string } | { name: 'rtPlus'; tags: Tag[] };

export type AddressCoding = 'binary' | 'bcd';

const radioTextOptions = bitLayout({ spare: 1, buffer: 2, times: 4, toggle: 1 });
const freeFormatTail = bitLayout({ spare: 1, buffer: 2, tail: 5 });
/** Inferred from one example in the ALERT FM manual, whose address is not BCD. */
const pageAddress = bitLayout({ repeats: 4, address: 20 });
const BUFFERINGS = ['once', undefined, 'cycle', 'clear'] as const;
const OFFSET_UNCHANGED = 0xff;

/** A number is the code that acknowledges an element that cannot be acted on. */
export function readElement(raw: RawElement, addressCoding: AddressCoding = 'binary'): UecpElement | AckCode {
  const data = Buffer.from(raw.data);
  const [first = 0, second = 0] = data;
  const name = (Object.keys(CODE) as (keyof typeof CODE)[]).find((key) => CODE[key] === raw.code);
  switch (name) {
    case undefined:
      return ACK.notInterpreted;
    case 'pi':
    case 'pin':
    case 'slowLabel':
      return { name, value: data.readUInt16BE() };
    case 'di':
    case 'ms':
    case 'pty':
    case 'clockTimeOn':
    case 'mode':
      return first <= { di: 15, ms: 1, pty: 31, clockTimeOn: 1, mode: 2 }[name]
        ? { name, value: first }
        : ACK.outOfRange;
    case 'ps':
    case 'ptyn':
      return data.every((code) => code >= 0x20 && code <= 0xfe) ? { name, codes: [...data] } : ACK.outOfRange;
    case 'traffic':
      return { name, ta: Boolean(first & 1), tp: Boolean(first & 2) };
    case 'radioText': {
      const { buffer, times } = radioTextOptions.unpack(first);
      if (data.length > RADIOTEXT_LENGTH + 1) return ACK.badElementLength;
      return { name, codes: [...data.subarray(1)], append: buffer === 2, times };
    }
    case 'af':
      return data.length < 2
        ? ACK.badElementLength
        : { name, start: data.readUInt16BE(), codes: [...data.subarray(2)] };
    case 'clock':
      return readClock(data);
    case 'page':
      return readPage(data, addressCoding);
    case 'request':
      return data.length === 0 ? ACK.badElementLength : { name, code: first };
    case 'ack':
      return { name, code: first, sequence: data.length > 1 ? second : undefined };
    default:
      return readGroupElement(name, data);
  }
}

function readClock(data: Buffer): UecpElement | AckCode {
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0, centiseconds = 0, offset = 0] = data;
  const utcMs = Date.UTC(year + (year < 70 ? 2000 : 1900), month - 1, day, hour, minute, second, centiseconds * 10);
  if (new Date(utcMs).getUTCDate() !== day || month < 1 || month > 12 || minute > 59 || second > 59)
    return ACK.outOfRange;
  // Most senders put the sign in bit 5, as group 4A does. One library puts it in bit 6.
  const offsetMinutes = offset === OFFSET_UNCHANGED ? undefined : (offset & 0x1f) * (offset & 0x60 ? -30 : 30);
  return { name: 'clock', utcMs, offsetMinutes };
}

function readPage(data: Buffer, coding: AddressCoding): UecpElement | AckCode {
  if (data.length < 3 || data.length > 3 + MAX_CALL_BYTES) return ACK.badElementLength;
  const field = data.readUIntBE(0, 3);
  const { repeats, address } = coding === 'bcd' ? { repeats: 0, address: fromBcd(field) } : pageAddress.unpack(field);
  if (address === undefined || address > 999_999) return ACK.outOfRange;
  return { name: 'page', call: { address, message: Uint8Array.from(data.subarray(3)) }, repeats };
}

function readGroupElement(
  name: 'freeFormat' | 'odaFreeFormat' | 'odaConfiguration' | 'odaData',
  data: Buffer,
): UecpElement | AckCode {
  if (name === 'odaData' && ![5, 6, 8].includes(data.length)) return ACK.badElementLength;
  const options = { freeFormat: data[1]! >> 5, odaFreeFormat: data[1], odaConfiguration: data[3], odaData: data[2] }[
    name
  ];
  const buffering = BUFFERINGS[options! & 3];
  const type = data[0]!;
  if (!buffering || (name !== 'odaData' && type > 0x1f)) return ACK.outOfRange;
  const lastWords = { c: data.readUInt16BE(data.length - 4), d: data.readUInt16BE(data.length - 2) };

  if (name === 'odaConfiguration') {
    const announcement = { type, aid: data.readUInt16BE(1), message: data.readUInt16BE(4) };
    return { name, announcement, buffering, timeoutMinutes: data[6]! };
  }
  if (name !== 'odaData') return { name, body: { type, tail: data[data.length - 5]! & 0x1f, ...lastWords }, buffering };
  return {
    name,
    aid: data.readUInt16BE(),
    buffering,
    data: data.length === 5 ? lastWords.d : { tail: data[3]! & 0x1f, ...lastWords },
  };
}

export function writeElement(element: UecpElement, addressCoding: AddressCoding = 'binary'): RawElement {
  return { code: CODE[element.name], data: Uint8Array.from(elementData(element, addressCoding)) };
}

function elementData(element: UecpElement, addressCoding: AddressCoding): Iterable<number> {
  const buffer = 'buffering' in element ? BUFFERINGS.indexOf(element.buffering) : 0;
  const blocks = ({ c, d }: Omit<GroupBody, 'type'>) => [...twoBytes(c), ...twoBytes(d)];
  switch (element.name) {
    case 'pi':
    case 'pin':
    case 'slowLabel':
      return twoBytes(element.value);
    case 'ps':
    case 'ptyn':
      return element.codes;
    case 'traffic':
      return [Number(element.ta ?? 0) | (Number(element.tp ?? 0) << 1)];
    case 'radioText':
      return [
        radioTextOptions.pack({
          buffer: element.append ? 2 : 0,
          times: element.times,
          toggle: element.keepFlag ? 0 : 1,
        }),
        ...element.codes,
      ];
    case 'af':
      return [...twoBytes(element.start), ...element.codes];
    case 'clock':
      return clockData(element.utcMs, element.offsetMinutes);
    case 'freeFormat':
      return [element.body.type, freeFormatTail.pack({ buffer, tail: element.body.tail }), ...blocks(element.body)];
    case 'odaFreeFormat':
      return [element.body.type, buffer, element.body.tail, ...blocks(element.body)];
    case 'odaConfiguration': {
      const { type, aid, message } = element.announcement;
      return [type, ...twoBytes(aid), buffer, ...twoBytes(message), element.timeoutMinutes];
    }
    case 'odaData': {
      const { aid, data } = element;
      return [
        ...twoBytes(aid),
        ...(typeof data === 'number' ? [0x40 | buffer, ...twoBytes(data)] : [buffer, data.tail, ...blocks(data)]),
      ];
    }
    case 'page': {
      const { call, repeats } = element;
      const field =
        addressCoding === 'bcd' ? toBcd(call.address) : pageAddress.pack({ repeats, address: call.address });
      return [field >> 16, ...twoBytes(field & 0xffff), ...call.message];
    }
    case 'request':
      return [element.code];
    case 'ack':
      return element.code === ACK.ok ? [ACK.ok] : [element.code, element.sequence ?? 0];
    default:
      return [element.value];
  }
}

function clockData(utcMs: number, offsetMinutes: number | undefined): number[] {
  const date = new Date(utcMs);
  const offset =
    offsetMinutes === undefined
      ? OFFSET_UNCHANGED
      : (offsetMinutes < 0 ? 0x20 : 0) | Math.round(Math.abs(offsetMinutes) / 30);
  const time = [
    date.getUTCHours(),
    date.getUTCMinutes(),
    date.getUTCSeconds(),
    Math.floor(date.getUTCMilliseconds() / 10),
  ];
  return [date.getUTCFullYear() % 100, date.getUTCMonth() + 1, date.getUTCDate(), ...time, offset];
}
