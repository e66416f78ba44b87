/** UECP frames (SPB 490): FE, address, sequence, length, message, CRC, FF, with FD escaping what lies between. */
import { bitLayout } from '../bit-layout.js';
import { crc16 } from '../crc16.js';

export const START = 0xfe;
const STOP = 0xff;
const ESCAPE = 0xfd;
export const MAX_MESSAGE_BYTES = 255;
const OVERHEAD_BYTES = 6;

const address = bitLayout({ site: 10, encoder: 6 });

/** The codes of an acknowledgement, element 18. */
export const ACK = {
  ok: 0,
  crcError: 1,
  frameMissed: 2,
  unknownElement: 3,
  badDataSet: 4,
  badService: 5,
  outOfRange: 6,
  badElementLength: 7,
  badFieldLength: 8,
  notAcceptable: 9,
  noEndOfFrame: 10,
  bufferOverflow: 11,
  badStuffing: 12,
  earlyEndOfFrame: 13,
  notInterpreted: 14,
} as const;
export type AckCode = (typeof ACK)[keyof typeof ACK];

export function ackName(code: number): string {
  const name = Object.entries(ACK).find(([, value]) => value === code)?.[0] ?? `code ${code}`;
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

export interface EncoderAddress {
  site: number;
  encoder: number;
}

export interface Frame extends EncoderAddress {
  /** 1 to 255, or 0 where the sender does not count. */
  sequence: number;
  message: Uint8Array;
}

/** `bytes` is the frame as it arrived. */
export type ReadFrame = { frame: Frame; bytes: Uint8Array } | { error: AckCode; sequence: number; bytes: Uint8Array };

/** 0 in a frame's site or encoder means every one. */
export function isAddressedTo(frame: EncoderAddress, sites: readonly number[], encoders: readonly number[]): boolean {
  return (frame.site === 0 || sites.includes(frame.site)) && (frame.encoder === 0 || encoders.includes(frame.encoder));
}

export function nextSequence(sequence: number): number {
  return (sequence % 255) + 1;
}

export function encodeFrame({ site, encoder, sequence, message }: Frame): Uint8Array {
  if (message.length > MAX_MESSAGE_BYTES)
    throw new RangeError(`a UECP message of ${message.length} bytes does not fit a frame`);
  const body = [...twoBytes(address.pack({ site, encoder })), sequence, message.length, ...message];
  const stuffed = [...body, ...twoBytes(crc16(body))].flatMap((byte) =>
    byte >= ESCAPE ? [ESCAPE, byte - ESCAPE] : byte,
  );
  return Uint8Array.from([START, ...stuffed, STOP]);
}

export function twoBytes(value: number): number[] {
  return [value >> 8, value & 0xff];
}

/** FE never occurs inside a frame, so whatever went before, the next frame is read whole. */
export class FrameReader {
  #pending: number[] | undefined;

  push(chunk: Uint8Array): ReadFrame[] {
    const frames: ReadFrame[] = [];
    for (const byte of chunk) {
      if (byte === START) {
        frames.push(...this.end());
        this.#pending = [];
      }
      if (!this.#pending) continue;
      this.#pending.push(byte);
      if (byte === STOP) {
        frames.push(readFrame(Uint8Array.from(this.#pending)));
        this.#pending = undefined;
      } else if (this.#pending.length > 2 * (MAX_MESSAGE_BYTES + OVERHEAD_BYTES) + 1) frames.push(...this.end());
    }
    return frames;
  }

  end(): ReadFrame[] {
    const bytes = this.#pending && Uint8Array.from(this.#pending);
    this.#pending = undefined;
    return bytes ? [{ error: ACK.noEndOfFrame, sequence: unstuff(bytes.subarray(1)).body[2] ?? 0, bytes }] : [];
  }
}

function readFrame(bytes: Uint8Array): ReadFrame {
  const { body, sound } = unstuff(bytes.subarray(1, -1));
  const sequence = body[2] ?? 0;
  const expectedLength = (body[3] ?? 0) + OVERHEAD_BYTES;
  const failed = (error: AckCode) => ({ error, sequence, bytes });
  if (!sound) return failed(ACK.badStuffing);
  if (body.length < OVERHEAD_BYTES) return failed(ACK.earlyEndOfFrame);
  if (body.length !== expectedLength)
    return failed(body.length < expectedLength ? ACK.earlyEndOfFrame : ACK.badFieldLength);
  if (crc16(body.subarray(0, -2)) !== body.readUInt16BE(body.length - 2)) return failed(ACK.crcError);
  return { frame: { ...address.unpack(body.readUInt16BE(0)), sequence, message: body.subarray(4, -2) }, bytes };
}

function unstuff(bytes: Uint8Array): { body: Buffer; sound: boolean } {
  const body: number[] = [];
  for (let i = 0; i < bytes.length; i++) {
    const added = bytes[i] === ESCAPE ? bytes[++i] : undefined;
    if (added === undefined && i < bytes.length) body.push(bytes[i]!);
    else if (added !== undefined && added <= 2) body.push(ESCAPE + added);
    else return { body: Buffer.from(body), sound: false };
  }
  return { body: Buffer.from(body), sound: true };
}
