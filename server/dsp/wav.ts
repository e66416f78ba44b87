import { closeSync, openSync, writeSync } from 'node:fs';
import { bytesOf, type PcmFormat } from './pcm.js';

export class WavError extends Error {}

export interface WavHeader {
  format: PcmFormat;
  dataOffset: number;
  /** Infinity where the writer did not know, as when it wrote to a pipe. */
  dataBytes: number;
}

const FORMAT = { pcm: 1, float: 3, extensible: 0xfffe };
const HEADER_BYTES = 44;
const UNKNOWN_SIZE = 0xffffffff;

export function isWav(bytes: Buffer): boolean {
  return /^(RIFF|RF64).{4}WAVE/s.test(bytes.toString('latin1', 0, 12));
}

/** Undefined if `bytes` ends before the samples begin. */
export function readWavHeader(bytes: Buffer): WavHeader | undefined {
  if (bytes.length >= 12 && !isWav(bytes)) throw new WavError('not a WAV file: it does not start with RIFF');
  let format: PcmFormat | undefined;
  /** RF64 gives the size of its samples in a chunk of its own. */
  let longSize = 0;
  for (let at = 12; at + 8 <= bytes.length;) {
    const id = bytes.toString('latin1', at, at + 4);
    const size = bytes.readUInt32LE(at + 4);
    at += 8;
    if (id === 'data') {
      if (!format) throw new WavError('the WAV file has no format chunk before its samples');
      return { format, dataOffset: at, dataBytes: size === 0 || size >= 0x7fff0000 ? longSize || Infinity : size };
    }
    if (at + size > bytes.length) return undefined;
    if (id === 'fmt ') format = readFormat(bytes.subarray(at, at + size));
    if (id === 'ds64' && size >= 16) longSize = Number(bytes.readBigUInt64LE(at + 8));
    at += size + (size % 2);
  }
  return undefined;
}

function readFormat(chunk: Buffer): PcmFormat {
  if (chunk.length < 16) throw new WavError('the WAV file has a damaged format chunk');
  const tag = chunk.readUInt16LE(chunk.readUInt16LE() === FORMAT.extensible && chunk.length >= 26 ? 24 : 0);
  const format = {
    channels: chunk.readUInt16LE(2),
    rateHz: chunk.readUInt32LE(4),
    bits: chunk.readUInt16LE(14),
    float: tag === FORMAT.float,
  };
  const depths = format.float ? [32, 64] : tag === FORMAT.pcm ? [8, 16, 24, 32] : [];
  if (!depths.includes(format.bits)) {
    throw new WavError(`the WAV file is not plain PCM (format ${tag}, ${format.bits} bits). Convert it to 16-bit PCM.`);
  }
  if (format.channels === 0 || format.rateHz === 0)
    throw new WavError('the WAV file has no channels or no sample rate');
  return format;
}

/** For mono 16-bit samples. */
export function wavHeader(rateHz: number, dataBytes = Infinity): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('RIFF    WAVEfmt ');
  header.writeUInt32LE(Math.min(dataBytes + HEADER_BYTES - 8, UNKNOWN_SIZE), 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(FORMAT.pcm, 20);
  header.writeUInt16LE(1, 22);
  header.writeUInt32LE(rateHz, 24);
  header.writeUInt32LE(rateHz * 2, 28);
  header.writeUInt16LE(2, 32);
  header.writeUInt16LE(16, 34);
  header.write('data', 36);
  header.writeUInt32LE(Math.min(dataBytes, UNKNOWN_SIZE), 40);
  return header;
}

export function encodeWav(samples: Int16Array, rateHz: number): Buffer {
  return Buffer.concat([wavHeader(rateHz, samples.byteLength), bytesOf(samples)]);
}

/** Writes mono 16-bit samples to a file, or to standard output for `-`. The file is readable even if never closed. */
export class WavWriter {
  readonly #descriptor: number;
  #dataBytes = 0;

  constructor(
    path: string,
    readonly rateHz: number,
  ) {
    this.#descriptor = path === '-' ? 1 : openSync(path, 'w');
    writeAll(this.#descriptor, wavHeader(rateHz));
  }

  write(samples: Int16Array): void {
    writeAll(this.#descriptor, bytesOf(samples));
    this.#dataBytes += samples.byteLength;
  }

  close(): void {
    if (this.#descriptor === 1) return;
    try {
      writeSync(this.#descriptor, wavHeader(this.rateHz, this.#dataBytes), 0, HEADER_BYTES, 0);
    } catch (error) {
      // A pipe cannot be rewound, and its reader does not need the length.
      if ((error as NodeJS.ErrnoException).code !== 'ESPIPE') throw error;
    } finally {
      closeSync(this.#descriptor);
    }
  }
}

/** A pipe may take part of a write, or none for now. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
