/** The binary strings, to an encoder (IND API, section 3) and from a decoder (section 6). */
import { bitLayout } from '../bit-layout.js';
import { crc16 } from '../crc16.js';
import { InputError } from '../input-error.js';
import type { Frame, Mant, Stamp } from './frame.js';
import { Cursor, extensible, readTlvs, type Tlv, tlv, unsignedOf } from './tlv.js';

export const BINARY_PREFIX = Buffer.from('ALERT2B');
export const TYPE = {
  set: 10,
  get: 11,
  mant: 20,
  airLink: 21,
  version: 117,
  mantHeader: 1024,
  mantPayload: 1025,
  time: 1026,
  timeQuality: 1027,
  airLinkHeader: 1040,
  firstBlock: 1041,
  firstCheck: 1042,
  nextBlock: 1043,
  nextCheck: 1044,
  ack: 8187,
  nak: 8188,
  checksum: 8189,
};

const header = bitLayout({
  version: 2,
  protocol: 3,
  timeRequested: 1,
  addPath: 1,
  addressed: 1,
  port: 4,
  reserved: 3,
  ack: 1,
  added: 1,
  hopLimit: 3,
  length: 12,
  source: 16,
});

/** The specification says only "CCIT CRC-16". This is the one started at FFFF and not inverted, over all that precedes it. */
const checksumOf = (bytes: Uint8Array) => crc16(bytes) ^ 0xffff;

export function writeBinary(tlvs: Uint8Array[], { checksum = false } = {}): Buffer {
  const body = Buffer.concat([
    tlv(TYPE.version, Buffer.of(1)),
    ...tlvs,
    ...(checksum ? [tlv(TYPE.checksum, Buffer.alloc(2))] : []),
  ]);
  const string = Buffer.concat([BINARY_PREFIX, extensible(body.length), body]);
  if (checksum) string.writeUInt16BE(checksumOf(string.subarray(0, -2)), string.length - 2);
  return string;
}

/** `string` is whole, from its prefix on. */
export function readBinary(string: Buffer): Frame[] {
  const cursor = new Cursor(string.subarray(BINARY_PREFIX.length), 'the string');
  const tlvs = readTlvs(cursor.take(cursor.extensible()));
  const checked = tlvs.at(-1)?.type === TYPE.checksum;
  if (checked && unsignedOf(tlvs.at(-1)!.value) !== checksumOf(string.subarray(0, -2)))
    throw new InputError('the checksum is wrong');
  const frames = tlvs.flatMap(({ type, value }) =>
    type === TYPE.mant ? readMant(readTlvs(value)) : type === TYPE.airLink ? readAirLink(readTlvs(value)) : [],
  );
  return frames.length > 0 ? frames : [{ type: 'other', tlvs, checked }];
}

/** A MANT PDU as it goes by radio. Gives it, and how many of its bytes are header. */
export function readMantPdu(pdu: Buffer): { mant: Mant; headerLength: number } {
  const cursor = new Cursor(pdu, 'the MANT PDU');
  const { version, protocol, addPath, addressed, port, ack, hopLimit, length, source } = header.unpack(
    cursor.unsigned(6),
  );
  const destination = addressed ? cursor.unsigned(2) : undefined;
  const pduId = protocol === 1 || ack ? cursor.unsigned(1) : undefined;
  const path = addPath ? Array.from({ length: cursor.unsigned(1) }, () => cursor.unsigned(2)) : [];
  if (cursor.left !== length)
    throw new InputError(`the MANT header promises ${length} bytes, and ${cursor.left} follow`);
  return {
    headerLength: cursor.at,
    mant: { version, protocol, port, hopLimit, source, destination, pduId, path, payload: cursor.take(length) },
  };
}

export function forwardTlv(pdu: Buffer): Buffer {
  const { headerLength } = readMantPdu(pdu);
  return tlv(
    TYPE.mant,
    tlv(TYPE.mantHeader, pdu.subarray(0, headerLength)),
    tlv(TYPE.mantPayload, pdu.subarray(headerLength)),
  );
}

const valueOf = (tlvs: Tlv[], wanted: number) => tlvs.find(({ type }) => type === wanted)?.value ?? Buffer.alloc(0);

function stampOf(tlvs: Tlv[]): Stamp | undefined {
  const seconds = unsignedOf(valueOf(tlvs, TYPE.time).subarray(0, 4));
  // The examples send the flag as the character "1".
  return seconds
    ? { utcMs: seconds * 1000, locked: [1, 0x31].includes(unsignedOf(valueOf(tlvs, TYPE.timeQuality))) }
    : undefined;
}

function readMant(tlvs: Tlv[]): Frame {
  return {
    type: 'mant',
    stamp: stampOf(tlvs),
    ...readMantPdu(Buffer.concat([valueOf(tlvs, TYPE.mantHeader), valueOf(tlvs, TYPE.mantPayload)])).mant,
  };
}

function readAirLink(tlvs: Tlv[]): Frame {
  const blocks = tlvs.flatMap(({ type, value }, i) => {
    if (type !== TYPE.firstBlock && type !== TYPE.nextBlock) return [];
    const check = tlvs[i + 1];
    if (check?.type !== type + 1 || check.value.length !== 1)
      throw new InputError('an AirLink block has no error count');
    return { bytes: value, corrected: check.value.readInt8() };
  });
  return {
    type: 'airlink',
    stamp: stampOf(tlvs),
    length: unsignedOf(valueOf(tlvs, TYPE.airLinkHeader).subarray(-2)) & 0x3ff,
    blocks,
  };
}
