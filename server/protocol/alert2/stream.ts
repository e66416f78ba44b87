/** Finds the strings of both interfaces in a stream. After anything wrong, it picks up at the next prefix. */
import { InputError } from '../input-error.js';
import { readAscii, readBareMant } from './ascii.js';
import { BINARY_PREFIX, readBinary } from './binary.js';
import type { Frame } from './frame.js';

/** The longest payload is 4,095 bytes, at three characters each. */
export const MAX_LINE_BYTES = 16_384;
const START = /ALERT2(?:A,|B)|(?<=[\r\n])N,\d/g;
const LINE_END = /[\r\n]|ALERT2[AB]/g;
/** A whole prefix with the version field after it. Inside a string, it means that the string was cut. */
// eslint-disable-next-line no-control-regex
const RESTART = /ALERT2(?:A,\d+,|B[^]{1,2}\x75\x01)/g;
const PARTIAL_START = /(?:A(?:L(?:E(?:R(?:T(?:2A?)?)?)?)?)?|[\r\n](?:N,?)?)$/;

function find(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index ?? Infinity;
}

export class Alert2Reader {
  /** As Latin-1, so that a character is a byte. */
  #text = '\n';
  #inNoise = false;

  push(chunk: Buffer): Frame[] {
    return this.#read(this.#text + chunk.toString('latin1'), false);
  }

  /** At the end of a file, which may lack its last line break. */
  end(): Frame[] {
    return this.#read(this.#text, true);
  }

  #read(text: string, ended: boolean): Frame[] {
    const frames: Frame[] = [];
    for (let at = 0; ;) {
      const found = find(START, text, at);
      const start =
        found < Infinity
          ? found
          : text.length -
            (ended ? 0 : (PARTIAL_START.exec(text.slice(Math.max(at, text.length - 7)))?.[0].length ?? 0));
      if (!this.#inNoise && /\S/.test(text.slice(at, start))) {
        frames.push({ type: 'refused', cause: 'line noise' });
        this.#inNoise = true;
      }
      const binary = text.startsWith('ALERT2B', start);
      const end =
        found < Infinity ? Math.min(this.#endOf(text, start, binary), ended ? text.length : Infinity) : Infinity;
      if (end > text.length) {
        this.#text = text.slice(start);
        return frames;
      }
      this.#inNoise = false;
      const string = text.slice(start, (at = end));
      try {
        if (!binary && string.length >= MAX_LINE_BYTES)
          throw new InputError(`a string is over ${MAX_LINE_BYTES} bytes long`);
        frames.push(
          ...(binary
            ? readBinary(Buffer.from(string, 'latin1'))
            : [string.startsWith('N') ? readBareMant(string) : readAscii(string)]),
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        frames.push({ type: 'refused', cause: error.message });
        this.#inNoise = true;
        // A cut string may have swallowed the start of the next.
        if (binary) at = start + 1;
      }
    }
  }

  #endOf(text: string, start: number, binary: boolean): number {
    if (!binary) return Math.min(find(LINE_END, text, start + 1), start + MAX_LINE_BYTES);
    const at = start + BINARY_PREFIX.length;
    const [first, second] = [text.charCodeAt(at), text.charCodeAt(at + 1)];
    const end = (first < 0x80 ? at + 1 + first : at + 2 + (first - 0x80) * 256 + second) || Infinity;
    return Math.min(end, start + find(RESTART, text.slice(start, end + 16), 1));
  }
}
