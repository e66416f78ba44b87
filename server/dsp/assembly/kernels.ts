// The inner loops, in AssemblyScript, compiled to WebAssembly SIMD by the build. `../kernels.ts` is their only caller.
// Pointers are byte offsets. Tap counts are multiples of 8, and a loop may read and write a few values past its end.

import { addProduct, power, sum } from './lanes';

export { equalize } from './constant-modulus';

/** Sixteen outputs at a time, so that no lanes need adding up. */
export function filter(input: usize, taps: usize, tapCount: i32, output: usize, count: i32): void {
  for (let i = 0; i < count; i += 16) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let k = 0; k < tapCount; k++) {
      const tap = v128.load32_splat(taps + k * 4);
      const at = input + (i + k) * 4;
      a = addProduct(a, tap, v128.load(at));
      b = addProduct(b, tap, v128.load(at, 16));
      c = addProduct(c, tap, v128.load(at, 32));
      d = addProduct(d, tap, v128.load(at, 48));
    }
    const to = output + i * 4;
    v128.store(to, a);
    v128.store(to, b, 16);
    v128.store(to, c, 32);
    v128.store(to, d, 48);
  }
}

/** Two filters over one input, evaluated every `stride` values. */
export function filterPair(
  input: usize,
  tapsA: usize,
  tapsB: usize,
  tapCount: i32,
  stride: i32,
  outputA: usize,
  outputB: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const from = input + i * stride * 4;
    let a0 = f32x4.splat(0);
    let a1 = a0;
    let b0 = a0;
    let b1 = a0;
    for (let k = 0; k < tapCount * 4; k += 32) {
      const low = v128.load(from + k);
      const high = v128.load(from + k, 16);
      a0 = addProduct(a0, low, v128.load(tapsA + k));
      a1 = addProduct(a1, high, v128.load(tapsA + k, 16));
      b0 = addProduct(b0, low, v128.load(tapsB + k));
      b1 = addProduct(b1, high, v128.load(tapsB + k, 16));
    }
    store<f32>(outputA + i * 4, sum(f32x4.add(a0, a1)));
    store<f32>(outputB + i * 4, sum(f32x4.add(b0, b1)));
  }
}

/** The angle from each complex value to the next, after turning by (`turnRe`, `turnIm`). Good to 1e-5 radians. */
export function angleSteps(re: usize, im: usize, turnRe: f32, turnIm: f32, output: usize, count: i32): void {
  const zero = f32x4.splat(0);
  for (let at = 0; at < count * 4; at += 16) {
    const re0 = v128.load(re + at);
    const im0 = v128.load(im + at);
    const re1 = v128.load(re + at, 4);
    const im1 = v128.load(im + at, 4);
    const u = addProduct(f32x4.mul(re1, re0), im1, im0);
    const v = f32x4.sub(f32x4.mul(im1, re0), f32x4.mul(re1, im0));
    const x = f32x4.sub(f32x4.mul(u, f32x4.splat(turnRe)), f32x4.mul(v, f32x4.splat(turnIm)));
    const y = addProduct(f32x4.mul(u, f32x4.splat(turnIm)), v, f32x4.splat(turnRe));

    const absX = f32x4.abs(x);
    const absY = f32x4.abs(y);
    const ratio = f32x4.div(f32x4.pmin(absX, absY), f32x4.pmax(f32x4.pmax(absX, absY), f32x4.splat(1e-30)));
    const square = f32x4.mul(ratio, ratio);
    // Abramowitz and Stegun, 4.4.47.
    let angle = addProduct(f32x4.splat(-0.085133), square, f32x4.splat(0.0208351));
    angle = addProduct(f32x4.splat(0.180141), square, angle);
    angle = addProduct(f32x4.splat(-0.3302995), square, angle);
    angle = f32x4.mul(ratio, addProduct(f32x4.splat(0.999866), square, angle));
    angle = v128.bitselect(f32x4.sub(f32x4.splat(Mathf.PI / 2), angle), angle, f32x4.gt(absY, absX));
    angle = v128.bitselect(f32x4.sub(f32x4.splat(Mathf.PI), angle), angle, f32x4.lt(x, zero));
    v128.store(output + at, v128.bitselect(f32x4.neg(angle), angle, f32x4.lt(y, zero)));
  }
}

export function fromSigned16(input: usize, output: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    const values = f32x4.convert_i32x4_s(v128.load16x4_s(input + i * 2));
    v128.store(output + i * 4, f32x4.mul(values, f32x4.splat(1.0 / 32768)));
  }
}

/** Whatever is not a number below `limit` becomes 0. */
export function fromFloat32(input: usize, output: usize, count: i32, limit: f32): void {
  for (let at = 0; at < count * 4; at += 16) {
    const values = v128.load(input + at);
    v128.store(output + at, v128.and(values, f32x4.lt(f32x4.abs(values), f32x4.splat(limit))));
  }
}

/** An RTL-SDR's bytes, whose zero is 127.5. */
export function fromUnsigned8(input: usize, output: usize, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    const values = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(input + i)));
    v128.store(output + i * 4, addProduct(f32x4.splat(-1), values, f32x4.splat(1.0 / 127.5)));
  }
}

/** The magnitudes of two complex signals, and the difference of their powers over the sum. */
export function compareMagnitudes(
  reA: usize,
  imA: usize,
  reB: usize,
  imB: usize,
  outputA: usize,
  outputB: usize,
  balance: usize,
  count: i32,
): void {
  for (let at = 0; at < count * 4; at += 16) {
    const a = power(v128.load(reA + at), v128.load(imA + at));
    const b = power(v128.load(reB + at), v128.load(imB + at));
    v128.store(outputA + at, f32x4.sqrt(a));
    v128.store(outputB + at, f32x4.sqrt(b));
    v128.store(balance + at, f32x4.div(f32x4.sub(a, b), f32x4.add(f32x4.add(a, b), f32x4.splat(1e-12))));
  }
}

/** Seven sums over a complex signal, of which two more values are read than `count`. `../kernels.ts` names them. */
export function moments(re: usize, im: usize, output: usize, count: i32): void {
  let powers = f32x4.splat(0);
  let squares = powers;
  let bends = powers;
  let nextRe = powers;
  let nextIm = powers;
  let secondRe = powers;
  let secondIm = powers;
  for (let at = 0; at < count * 4; at += 16) {
    const re0 = v128.load(re + at);
    const im0 = v128.load(im + at);
    const re1 = v128.load(re + at, 4);
    const im1 = v128.load(im + at, 4);
    const re2 = v128.load(re + at, 8);
    const im2 = v128.load(im + at, 8);
    const middle = power(re1, im1);
    const bend = addProduct(f32x4.add(power(re0, im0), power(re2, im2)), middle, f32x4.splat(-2));
    powers = f32x4.add(powers, middle);
    squares = addProduct(squares, middle, middle);
    bends = addProduct(bends, bend, bend);
    nextRe = addProduct(addProduct(nextRe, re1, re0), im1, im0);
    nextIm = f32x4.sub(addProduct(nextIm, im1, re0), f32x4.mul(re1, im0));
    secondRe = addProduct(addProduct(secondRe, re2, re0), im2, im0);
    secondIm = f32x4.sub(addProduct(secondIm, im2, re0), f32x4.mul(re2, im0));
  }
  store<f32>(output, sum(powers));
  store<f32>(output, sum(squares), 4);
  store<f32>(output, sum(bends), 8);
  store<f32>(output, sum(nextRe), 12);
  store<f32>(output, sum(nextIm), 16);
  store<f32>(output, sum(secondRe), 20);
  store<f32>(output, sum(secondIm), 24);
}
