// Fourier transforms in place, for convolution. A spectrum is left in bit-reversed order, and neither way is scaled.
// An array has its real parts, `bytes` long, and then its imaginary parts.
// `twiddles` has exp(−πi·k/h) at place h + k, for each power of two h and each k below it.
import { addProduct, subtractProduct } from './lanes';

export function toSpectrum(re: usize, twiddles: usize, bytes: usize): void {
  const im = re + bytes;
  for (let half = bytes / 2; half >= 16; half /= 2) {
    for (let start: usize = 0; start < bytes; start += 2 * half) {
      for (let k: usize = 0; k < half; k += 16) {
        const a = start + k;
        const b = a + half;
        const aRe = v128.load(re + a);
        const aIm = v128.load(im + a);
        const bRe = v128.load(re + b);
        const bIm = v128.load(im + b);
        const cos = v128.load(twiddles + half + k);
        const sin = v128.load(twiddles + bytes + half + k);
        const lessRe = f32x4.sub(aRe, bRe);
        const lessIm = f32x4.sub(aIm, bIm);
        v128.store(re + a, f32x4.add(aRe, bRe));
        v128.store(im + a, f32x4.add(aIm, bIm));
        v128.store(re + b, subtractProduct(f32x4.mul(lessRe, cos), lessIm, sin));
        v128.store(im + b, addProduct(f32x4.mul(lessRe, sin), lessIm, cos));
      }
    }
  }
  // The last two stages lie within the lanes. Between them, the fourth value turns by −i.
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = acrossPairs(v128.load(re + at));
    const y = acrossPairs(v128.load(im + at));
    v128.store(re + at, withinPairs(f32x4.shuffle(x, y, 0, 1, 2, 7)));
    v128.store(im + at, withinPairs(f32x4.shuffle(y, f32x4.neg(x), 0, 1, 2, 7)));
  }
}

export function fromSpectrum(re: usize, twiddles: usize, bytes: usize): void {
  const im = re + bytes;
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = withinPairs(v128.load(re + at));
    const y = withinPairs(v128.load(im + at));
    v128.store(re + at, acrossPairs(f32x4.shuffle(x, f32x4.neg(y), 0, 1, 2, 7)));
    v128.store(im + at, acrossPairs(f32x4.shuffle(y, x, 0, 1, 2, 7)));
  }
  for (let half: usize = 16; half < bytes; half *= 2) {
    for (let start: usize = 0; start < bytes; start += 2 * half) {
      for (let k: usize = 0; k < half; k += 16) {
        const a = start + k;
        const b = a + half;
        const aRe = v128.load(re + a);
        const aIm = v128.load(im + a);
        const bRe = v128.load(re + b);
        const bIm = v128.load(im + b);
        const cos = v128.load(twiddles + half + k);
        const sin = v128.load(twiddles + bytes + half + k);
        const turnedRe = addProduct(f32x4.mul(bRe, cos), bIm, sin);
        const turnedIm = subtractProduct(f32x4.mul(bIm, cos), bRe, sin);
        v128.store(re + a, f32x4.add(aRe, turnedRe));
        v128.store(im + a, f32x4.add(aIm, turnedIm));
        v128.store(re + b, f32x4.sub(aRe, turnedRe));
        v128.store(im + b, f32x4.sub(aIm, turnedIm));
      }
    }
  }
}

/** (a, b, c, d) to (a + c, b + d, a − c, b − d). */
function acrossPairs(lanes: v128): v128 {
  return addProduct(f32x4.shuffle(lanes, lanes, 2, 3, 0, 1), lanes, f32x4(1, 1, -1, -1));
}

/** (a, b, c, d) to (a + b, a − b, c + d, c − d). */
function withinPairs(lanes: v128): v128 {
  return addProduct(f32x4.shuffle(lanes, lanes, 1, 0, 3, 2), lanes, f32x4(1, -1, 1, -1));
}
