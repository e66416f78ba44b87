// One block of a constant-modulus equalizer, by overlap-save. Arrays are laid out as in `fourier.ts`.
import { fromSpectrum, toSpectrum } from './fourier';
import { addProduct, power, subtractProduct, sum } from './lanes';

const TINY: f32 = 1e-30;
/** Where a filter has left not even noise, nothing would stop the gain from creeping up. So this much is assumed. */
const LEAST_NOISE: f32 = 0.001;

/**
 * Filters `size` values of `input` by `taps`, which are zero from `tapCount` on. `output` is good
 * from `tapCount` − 1 on. `step` is a change of the taps that makes its envelope more nearly constant, at whatever level
 * it has, and the result is the multiple of `step` that would fit this block best.
 *
 * `plain` is the spectrum of the main tap alone, to lean to where the signal is too weak to say. `window` is each tap's
 * freedom to move. `noiseShape` is the noise's spectrum, and `spectrum` the input's, as a running mean to which this
 * block adds `newShare`. Both have a mean of 1. `input`, `taps` and `plain` are overwritten.
 */
export function equalize(
  input: usize,
  taps: usize,
  plain: usize,
  noiseShape: usize,
  twiddles: usize,
  window: usize,
  oldSpectrum: usize,
  spectrum: usize,
  output: usize,
  step: usize,
  size: i32,
  tapCount: i32,
  newShare: f32,
  floor: f32,
): f32 {
  const bytes = <usize>size * 4;
  const count = <f32>size;
  const good = <f32>(size - tapCount);

  toSpectrum(input, twiddles, bytes);
  toSpectrum(taps, twiddles, bytes);
  const energy = convolve(input, taps, output, bytes);
  fromSpectrum(output, twiddles, bytes);
  const squaredError = errorsFromCircle(output, step, <usize>tapCount * 4, bytes);

  // The gradient, by correlating the errors with the input. Noise alone would draw every tap to zero, which narrows the
  // channel and takes the subcarrier with it. That pull is aimed at `plain` instead. Half of the noise is radial.
  toSpectrum(step, twiddles, bytes);
  const noiseGain = matchGain(plain, taps, noiseShape, bytes);
  const noise = f32x4.splat((squaredError / good / energy / noiseGain) * count * count * 2);
  const pullPerNoise = f32x4.splat(good / count / count / 2);
  const leak = f32x4.mul(f32x4.splat(LEAST_NOISE), pullPerNoise);
  const perEnergy = f32x4.splat(<f32>1 / energy);
  for (let at: usize = 0; at < bytes; at += 16) {
    const re = v128.load(input + at);
    const im = v128.load(input + bytes + at);
    const kept = f32x4.mul(v128.load(oldSpectrum + at), f32x4.splat(<f32>1 - newShare));
    const density = addProduct(kept, power(re, im), f32x4.splat((newShare * count) / energy));
    v128.store(spectrum + at, density);
    const pull = addProduct(leak, f32x4.pmin(density, f32x4.mul(noise, v128.load(noiseShape + at))), pullPerNoise);
    const errorRe = f32x4.mul(v128.load(step + at), perEnergy);
    const errorIm = f32x4.mul(v128.load(step + bytes + at), perEnergy);
    const slopeRe = addProduct(f32x4.mul(errorRe, re), errorIm, im);
    const slopeIm = subtractProduct(f32x4.mul(errorIm, re), errorRe, im);
    v128.store(
      step + at,
      subtractProduct(addProduct(slopeRe, pull, v128.load(plain + at)), leak, v128.load(taps + at)),
    );
    v128.store(
      step + bytes + at,
      subtractProduct(addProduct(slopeIm, pull, v128.load(plain + bytes + at)), leak, v128.load(taps + bytes + at)),
    );
  }

  // It is divided by the spectrum, so that the channel's weak edges settle as fast as its middle. The window comes
  // before as well as after, or the gradient beyond the last tap would leak in and bias the rest.
  weighInTime(step, window, twiddles, bytes);
  toSpectrum(step, twiddles, bytes);
  let slopes = f32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const weight = f32x4.div(f32x4.splat(<f32>1 / count), f32x4.add(v128.load(spectrum + at), f32x4.splat(floor)));
    const re = v128.load(step + at);
    const im = v128.load(step + bytes + at);
    slopes = addProduct(slopes, power(re, im), weight);
    v128.store(step + at, f32x4.mul(re, weight));
    v128.store(step + bytes + at, f32x4.mul(im, weight));
  }
  weighInTime(step, window, twiddles, bytes);

  // How much the step changes this block's output says how far it may go. No fixed size suits both a bass note and hiss.
  memory.copy(taps, step, 2 * bytes);
  toSpectrum(taps, twiddles, bytes);
  let curves = f32x4.splat(TINY);
  for (let at: usize = 0; at < bytes; at += 16) {
    const share = f32x4.mul(power(v128.load(input + at), v128.load(input + bytes + at)), perEnergy);
    curves = addProduct(curves, share, power(v128.load(taps + at), v128.load(taps + bytes + at)));
  }
  return sum(slopes) / sum(curves);
}

/** Multiplies two spectra, scaled for the way back. Gives the energy of the first. */
function convolve(input: usize, taps: usize, output: usize, bytes: usize): f32 {
  const scale = f32x4.splat(<f32>4 / <f32>bytes);
  let powers = f32x4.splat(TINY);
  for (let at: usize = 0; at < bytes; at += 16) {
    const re = v128.load(input + at);
    const im = v128.load(input + bytes + at);
    const gainRe = f32x4.mul(v128.load(taps + at), scale);
    const gainIm = f32x4.mul(v128.load(taps + bytes + at), scale);
    powers = f32x4.add(powers, power(re, im));
    v128.store(output + at, subtractProduct(f32x4.mul(re, gainRe), im, gainIm));
    v128.store(output + bytes + at, addProduct(f32x4.mul(re, gainIm), im, gainRe));
  }
  return sum(powers);
}

/** Scales `plain` to the mean gain of `taps` within the channel. Gives their gain for the power of its noise. */
function matchGain(plain: usize, taps: usize, noiseShape: usize, bytes: usize): f32 {
  let sumRe = f32x4.splat(0);
  let sumIm = sumRe;
  let powers = f32x4.splat(TINY);
  for (let at: usize = 0; at < bytes; at += 16) {
    const weight = f32x4.mul(v128.load(noiseShape + at), f32x4.splat(<f32>4 / <f32>bytes));
    const re = v128.load(taps + at);
    const im = v128.load(taps + bytes + at);
    const plainRe = f32x4.mul(v128.load(plain + at), weight);
    const plainIm = f32x4.mul(v128.load(plain + bytes + at), weight);
    sumRe = addProduct(addProduct(sumRe, re, plainRe), im, plainIm);
    sumIm = subtractProduct(addProduct(sumIm, im, plainRe), re, plainIm);
    powers = addProduct(powers, power(re, im), weight);
  }
  const gainRe = f32x4.splat(sum(sumRe));
  const gainIm = f32x4.splat(sum(sumIm));
  for (let at: usize = 0; at < bytes; at += 16) {
    const re = v128.load(plain + at);
    const im = v128.load(plain + bytes + at);
    v128.store(plain + at, subtractProduct(f32x4.mul(re, gainRe), im, gainIm));
    v128.store(plain + bytes + at, addProduct(f32x4.mul(re, gainIm), im, gainRe));
  }
  return sum(powers);
}

/**
 * The way from each value, from `from` on, to a circle. Gives the sum of their squares. The radius is their RMS magnitude.
 * Their mean would ask for ever less gain, and making up for that would raise it without end outside the channel.
 */
function errorsFromCircle(values: usize, errors: usize, from: usize, bytes: usize): f32 {
  let powers = f32x4.splat(0);
  for (let at = from; at < bytes; at += 16) {
    const squared = f32x4.add(power(v128.load(values + at), v128.load(values + bytes + at)), f32x4.splat(TINY));
    v128.store(errors + at, f32x4.sqrt(squared));
    powers = f32x4.add(powers, squared);
  }
  const radius = f32x4.sqrt(f32x4.splat(sum(powers) / <f32>((bytes - from) / 4)));
  memory.fill(errors, 0, from);
  memory.fill(errors + bytes, 0, from);
  let squares = f32x4.splat(0);
  for (let at = from; at < bytes; at += 16) {
    const magnitude = v128.load(errors + at);
    const error = f32x4.sub(radius, magnitude);
    const stretch = f32x4.div(error, magnitude);
    squares = addProduct(squares, error, error);
    v128.store(errors + at, f32x4.mul(stretch, v128.load(values + at)));
    v128.store(errors + bytes + at, f32x4.mul(stretch, v128.load(values + bytes + at)));
  }
  return sum(squares);
}

/** Takes a spectrum back to time, and multiplies it by a real window. */
function weighInTime(array: usize, window: usize, twiddles: usize, bytes: usize): void {
  fromSpectrum(array, twiddles, bytes);
  for (let at: usize = 0; at < bytes; at += 16) {
    const weight = v128.load(window + at);
    v128.store(array + at, f32x4.mul(v128.load(array + at), weight));
    v128.store(array + bytes + at, f32x4.mul(v128.load(array + bytes + at), weight));
  }
}
