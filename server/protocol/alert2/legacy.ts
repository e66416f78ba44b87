/** The four-byte messages of legacy ALERT. A link carries one format: read together, noise in one passes for another. */
import type { Frame, LegacyMessage } from './frame.js';

/** The two `iflows` formats differ in what their check covers, on which the sources disagree. */
export const LEGACY_FORMATS = ['alert-binary', 'alert-ascii', 'iflows', 'iflows-fields'] as const;
export type LegacyFormat = (typeof LEGACY_FORMATS)[number];

const bitsOf = (value: number, count: number) => Array.from({ length: count }, (_, i) => (value >> i) & 1);

/** x⁶+x⁴+x³+1, from zero. */
function check(bits: number[]): number {
  return bits.reduce((register, bit) => ((register << 1) & 0x3f) ^ ((register >> 5) ^ bit ? 0x19 : 0), 0);
}

export function readLegacy(
  format: LegacyFormat,
  [a = 0, b = 0, c = 0, d = 0]: Iterable<number>,
): LegacyMessage | undefined {
  if (format === 'alert-ascii') {
    const digits = [b, a, d, c].map((byte) => String.fromCharCode(byte)).join('');
    return /^\d{4}$/.test(digits) ? { id: Number(digits.slice(0, 2)), value: Number(digits.slice(2)) } : undefined;
  }
  if (format === 'alert-binary') {
    const marked = [a, b, c, d].map((byte) => byte >> 6).join('') === '1133';
    return marked
      ? { id: (a & 63) | ((b & 63) << 6) | ((c & 1) << 12), value: ((c & 63) >> 1) | ((d & 63) << 5) }
      : undefined;
  }
  const [id, value] = [(a & 63) | ((b & 127) << 6), (b >> 7) | (c << 1) | ((d & 3) << 9)];
  const covered =
    format === 'iflows' ? bitsOf(a | (b << 8) | (c << 16) | (d << 24), 26) : bitsOf((id << 11) | value, 24).reverse();
  const sent = bitsOf(d >> 2, 6).reduce((register, bit) => (register << 1) | bit, 0);
  return a >> 6 === 3 && check(covered) === sent ? { id, value } : undefined;
}

/** There is no framing, so after a wrong message it slides on a byte at a time. */
export class LegacyReader {
  #bytes: number[] = [];
  #inNoise = false;

  constructor(private readonly format: LegacyFormat) {}

  push(chunk: Buffer): Frame[] {
    const frames: Frame[] = [];
    for (const byte of chunk) {
      if (this.#bytes.push(byte) < 4) continue;
      const message = readLegacy(this.format, this.#bytes);
      if (message) frames.push({ type: 'legacy', source: 0, path: [], messages: [message] });
      else if (!this.#inNoise) frames.push({ type: 'refused', cause: 'line noise' });
      this.#inNoise = !message;
      this.#bytes = message ? [] : this.#bytes.slice(1);
    }
    return frames;
  }

  end(): Frame[] {
    return this.#bytes.splice(0).length > 0 && !this.#inNoise
      ? [{ type: 'refused', cause: 'the last message is cut short' }]
      : [];
  }
}
