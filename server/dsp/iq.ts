/** Raw IQ bytes, cut anywhere, to numbers from −1 to 1: I and Q in turn. */
import { fromUnsigned8 } from './kernels.js';
import { PcmDecoder, type PcmFormat } from './pcm.js';
import { SampleQueue } from './sample-queue.js';

/** How each of I and Q is stored. */
export type IqEncoding = Pick<PcmFormat, 'bits' | 'float'>;

export const IQ_ENCODINGS = {
  cu8: { bits: 8, float: false },
  cs16: { bits: 16, float: false },
  cf32: { bits: 32, float: true },
} satisfies Record<string, IqEncoding>;

export class IqDecoder {
  readonly #output = new SampleQueue();
  readonly #pcm: PcmDecoder | undefined;

  constructor({ bits, float }: IqEncoding) {
    // An RTL-SDR's zero is 127.5, not the 128 of 8-bit audio.
    this.#pcm = bits === 8 ? undefined : new PcmDecoder({ bits, float, channels: 1, rateHz: 0 });
  }

  /** Valid until the next call. */
  decode(bytes: Uint8Array): Float32Array {
    if (this.#pcm) return this.#pcm.decode(bytes);
    const output = this.#output.reuse(bytes.length);
    fromUnsigned8(bytes, output);
    return output;
  }
}
