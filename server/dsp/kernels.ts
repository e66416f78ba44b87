/**
 * The SIMD loops of `assembly/kernels.ts` as plain functions on typed arrays.
 *
 * Each call copies its arguments into one scratch memory and its results out. That costs a few percent, and spares every
 * caller from managing WebAssembly memory.
 */
import { readFileSync } from 'node:fs';

type Kernel = (...parameters: number[]) => void;
type Exports = Record<
  | 'filter'
  | 'filterPair'
  | 'angleSteps'
  | 'compareMagnitudes'
  | 'moments'
  | 'fromSigned16'
  | 'fromFloat32'
  | 'fromUnsigned8',
  Kernel
>;

const wasm = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(new URL('kernels.wasm', import.meta.url))))
  .exports as Exports & { equalize: (...parameters: number[]) => number; memory: WebAssembly.Memory };

const PAGE_BYTES = 65_536;
/** Room for a loop to run past the end of its array. */
const SLACK_BYTES = 128;
let bytes = new Uint8Array(wasm.memory.buffer);

/** Runs a kernel with the addresses of copies of `inputs`, followed by those of room for `outputs`. */
function run(inputs: ArrayBufferView[], outputs: Float32Array[], kernel: (addresses: number[]) => void): void {
  let end = 0;
  const addresses = [...inputs, ...outputs].map(({ byteLength }) => {
    const address = end;
    end += (byteLength + SLACK_BYTES) & ~15;
    return address;
  });
  if (end > bytes.length) {
    wasm.memory.grow(Math.ceil((end - bytes.length) / PAGE_BYTES));
    bytes = new Uint8Array(wasm.memory.buffer);
  }
  inputs.forEach((input, i) =>
    bytes.set(new Uint8Array(input.buffer, input.byteOffset, input.byteLength), addresses[i]),
  );
  kernel(addresses);
  outputs.forEach((output, i) =>
    output.set(new Float32Array(bytes.buffer, addresses[inputs.length + i], output.length)),
  );
}

/** `output[i]` is the sum of `taps[k] * input[i + k]`. */
export function filter(input: Float32Array, taps: Float32Array, output: Float32Array): void {
  run([input, taps], [output], ([from, at, to]) => wasm.filter(from!, at!, taps.length, to!, output.length));
}

/** The same for two sets of taps, whose length is a multiple of 8, with the input stepping by `stride`. */
export function filterPair(input: Float32Array, taps: Float32Array[], stride: number, outputs: Float32Array[]): void {
  run([input, ...taps], outputs, ([from, a, b, toA, toB]) =>
    wasm.filterPair(from!, a!, b!, taps[0]!.length, stride, toA!, toB!, outputs[0]!.length),
  );
}

/** `output[i]` is the angle from value i to value i + 1, plus `turnRadians`, within ±π. */
export function angleSteps(re: Float32Array, im: Float32Array, turnRadians: number, output: Float32Array): void {
  run([re, im], [output], ([x, y, to]) =>
    wasm.angleSteps(x!, y!, Math.cos(turnRadians), Math.sin(turnRadians), to!, output.length),
  );
}

/** Little-endian 16-bit samples, at any alignment, to ±1. */
export function fromSigned16(input: ArrayBufferView, output: Float32Array): void {
  run([input], [output], ([from, to]) => wasm.fromSigned16(from!, to!, output.length));
}

/** Little-endian floats, at any alignment. Whatever is not a number below `limit` becomes 0. */
export function fromFloat32(input: ArrayBufferView, output: Float32Array, limit: number): void {
  run([input], [output], ([from, to]) => wasm.fromFloat32(from!, to!, output.length, limit));
}

export function fromUnsigned8(input: Uint8Array, output: Float32Array): void {
  run([input], [output], ([from, to]) => wasm.fromUnsigned8(from!, to!, output.length));
}

/** Fills `outputs` with the magnitude of `a`, that of `b`, and their balance: from 1 for all `a` to −1 for all `b`. */
export function compareMagnitudes(a: Record<'re' | 'im', Float32Array>, b: typeof a, outputs: Float32Array[]): void {
  run([a.re, a.im, b.re, b.im], outputs, (addresses) => wasm.compareMagnitudes(...addresses, a.re.length));
}

export interface Moments {
  power: number;
  squaredPower: number;
  /** The square of the power's second difference. */
  bend: number;
  /** The autocorrelation at lags of 1 and 2. */
  lags: { re: number; im: number }[];
}

const momentSums = new Float32Array(7);

/** Means over a complex signal of at least 6 values. */
export function moments(re: Float32Array, im: Float32Array): Moments {
  const count = (re.length - 2) & ~3;
  run([re, im], [momentSums], ([x, y, to]) => wasm.moments(x!, y!, to!, count));
  const mean = (i: number) => momentSums[i]! / count;
  return {
    power: mean(0),
    squaredPower: mean(1),
    bend: mean(2),
    lags: [3, 5].map((i) => ({ re: mean(i), im: mean(i + 1) })),
  };
}

type EqualizerArray =
  'input' | 'taps' | 'plain' | 'noiseShape' | 'twiddles' | 'window' | 'spectrum' | 'output' | 'step';

/**
 * One block of a constant-modulus equalizer, as `assembly/constant-modulus.ts` describes it. `noiseShape`, `window` and
 * `spectrum` are real, and the rest complex, with all real parts first. It fills `output` and `step`, and updates `spectrum`.
 */
export function equalize(
  { input, taps, plain, noiseShape, twiddles, window, spectrum, output, step }: Record<EqualizerArray, Float32Array>,
  { tapCount, newShare, floor }: Record<'tapCount' | 'newShare' | 'floor', number>,
): number {
  let best = 0;
  run([input, taps, plain, noiseShape, twiddles, window, spectrum], [spectrum, output, step], (addresses) => {
    best = wasm.equalize(...addresses, spectrum.length, tapCount, newShare, floor);
  });
  return best;
}
