/** Raw sample bytes to numbers from −1 to 1. */
import { fromFloat32, fromSigned16 } from './kernels.js';
import { SampleQueue } from './sample-queue.js';

export interface PcmFormat {
  rateHz: number;
  channels: number;
  bits: number;
  float: boolean;
}

const MAX_FLOAT = 1e6;

export function mono16(rateHz: number): PcmFormat {
  return { rateHz, channels: 1, bits: 16, float: false };
}

/** Decodes one channel of a stream that may be cut anywhere. */
export class PcmDecoder {
  readonly #output = new SampleQueue();
  #partial = Buffer.alloc(0);

  constructor(
    readonly format: PcmFormat,
    readonly channel = 0,
  ) {}

  /** Valid until the next call. */
  decode(chunk: Uint8Array): Float32Array {
    const { channels, bits, float } = this.format;
    const bytes =
      this.#partial.length > 0
        ? Buffer.concat([this.#partial, chunk])
        : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const width = bits / 8;
    const frame = width * channels;
    const output = this.#output.reuse(Math.floor(bytes.length / frame));
    this.#partial = Buffer.from(bytes.subarray(output.length * frame));

    if (bits === 16 && channels === 1) fromSigned16(bytes, output);
    else if (bits === 32 && float && channels === 1) fromFloat32(bytes, output, MAX_FLOAT);
    else {
      const scale = 2 ** (1 - bits);
      for (let i = 0, at = this.channel * width; i < output.length; i++, at += frame) {
        if (float) output[i] = finite(bits === 32 ? bytes.readFloatLE(at) : bytes.readDoubleLE(at));
        else output[i] = (bits === 8 ? bytes[at]! - 128 : bytes.readIntLE(at, width)) * scale;
      }
    }
    return output;
  }
}

/** One NaN would stay in a receiver's averages for good. */
function finite(value: number): number {
  return Math.abs(value) < MAX_FLOAT ? value : 0;
}

export function toSigned16(samples: Float32Array): Int16Array {
  const output = new Int16Array(samples.length);
  for (let i = 0; i < samples.length; i++)
    output[i] = Math.max(-32_767, Math.min(32_767, Math.round(samples[i]! * 32_768)));
  return output;
}

export function bytesOf(samples: ArrayBufferView): Buffer {
  return Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
}
