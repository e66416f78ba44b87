/** The commands' inputs and outputs. `-` is standard input or output. */
import { closeSync, openSync, readSync } from 'node:fs';
import { writeAll } from '../dsp/wav.js';
import { InputError } from '../protocol/input-error.js';

import { decodeText } from '../protocol/text-encoding.js';

const CHUNK_BYTES = 1 << 18;

/** Each chunk is valid until the next. Reading without a stream spares a long file a thread hop for every chunk. */
export function* chunksOf(file: string): Generator<Buffer> {
  const descriptor = file === '-' ? 0 : openSync(file, 'r');
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (let length = readSome(descriptor, buffer); length > 0; length = readSome(descriptor, buffer))
      yield buffer.subarray(0, length);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** For captures, which people also paste as hexadecimal text. */
export function* binaryChunksOf(file: string): Generator<Uint8Array> {
  let text: string | undefined;
  let first = true;
  for (const chunk of chunksOf(file)) {
    if (first && /^\s*([0-9a-f]{2}[\s,:]*)+[0-9a-f]?$/i.test(decodeText(chunk.subarray(0, 512)))) text = '';
    first = false;
    if (text === undefined) yield chunk;
    else {
      text += chunk.toString('latin1').replace(/[^0-9a-f]/gi, '');
      yield Buffer.from(text, 'hex');
      text = text.slice(text.length & ~1);
    }
  }
}

function readSome(descriptor: number, buffer: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Stops reading at the limit, so that a huge file is refused at once. */
export function readWhole(file: string, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  let length = 0;
  for (const chunk of chunksOf(file)) {
    if ((length += chunk.length) > maxBytes) throw new InputError(`the file is too large: over ${maxBytes / 1e6} MB`);
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}

/** Writes lines in batches. */
export class LineWriter {
  readonly #descriptor: number;
  #lines: string[] = [];

  constructor(file = '-') {
    this.#descriptor = file === '-' ? 1 : openSync(file, 'w');
  }

  write(line: string): void {
    if (this.#lines.push(line) >= 1000) this.flush();
  }

  flush(): void {
    if (this.#lines.length > 0) writeAll(this.#descriptor, Buffer.from(`${this.#lines.join('\n')}\n`));
    this.#lines = [];
  }
}

/** Shows how far long work has come, on a terminal only, and only once it has proved long. */
export function progress(label: string): (done: string | undefined) => void {
  let shownMs = performance.now();
  let shown = false;
  return (done) => {
    if (!process.stderr.isTTY || (done === undefined ? !shown : performance.now() - shownMs < 500)) return;
    [shownMs, shown] = [performance.now(), true];
    process.stderr.write(`\r\x1b[K${done === undefined ? '' : `${label} ${done}`}`);
  };
}
