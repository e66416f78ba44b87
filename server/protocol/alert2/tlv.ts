/** Type, length and value, as the ALERT2 IND API has them: a type or length above 127 takes two bytes, with the top bit set. */
import { InputError } from '../input-error.js';

export interface Tlv {
  type: number;
  value: Buffer;
}

export const MAX_LENGTH = 0x7fff;

export class Cursor {
  at = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly what: string,
  ) {}

  get left(): number {
    return this.bytes.length - this.at;
  }

  take(count: number): Buffer {
    if (count > this.left) throw new InputError(`${this.what} is cut short`);
    return this.bytes.subarray(this.at, (this.at += count));
  }

  unsigned(count: number): number {
    return unsignedOf(this.take(count));
  }

  extensible(): number {
    const first = this.unsigned(1);
    return first < 0x80 ? first : (first - 0x80) * 256 + this.unsigned(1);
  }
}

export function unsignedOf(bytes: Buffer): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

export function readTlvs(bytes: Buffer): Tlv[] {
  const [cursor, tlvs] = [new Cursor(bytes, 'a field'), [] as Tlv[]];
  while (cursor.left > 0) tlvs.push({ type: cursor.extensible(), value: cursor.take(cursor.extensible()) });
  return tlvs;
}

export function extensible(value: number): Buffer {
  if (value > MAX_LENGTH) throw new InputError(`${value} bytes are more than the ${MAX_LENGTH} that a string can hold`);
  return Buffer.from(value < 0x80 ? [value] : [0x80 | (value >> 8), value & 0xff]);
}

export function tlv(type: number, ...values: Uint8Array[]): Buffer {
  const value = Buffer.concat(values);
  return Buffer.concat([extensible(type), extensible(value.length), value]);
}
