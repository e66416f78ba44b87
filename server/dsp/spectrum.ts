import { kaiser } from './filter-design.js';

/** An FFT in place. The length is a power of two. */
export function fft(re: Float64Array, im: Float64Array): void {
  const size = re.length;
  for (let i = 1, j = 0; i < size; i++) {
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j]!, re[i]!, im[j]!, im[i]!];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = -Math.sin((Math.PI * k) / half);
      for (let a = k, b = k + half; b < size; a += 2 * half, b += 2 * half) {
        const x = re[b]! * cos - im[b]! * sin;
        const y = re[b]! * sin + im[b]! * cos;
        re[b] = re[a]! - x;
        im[b] = im[a]! - y;
        re[a]! += x;
        im[a]! += y;
      }
    }
  }
}

/** An averaged power spectrum of a real signal. */
export class Spectrum {
  readonly #window: Float64Array;
  readonly #power: Float64Array;
  #frames = 0;

  constructor(readonly size: number) {
    const window = Float64Array.from({ length: size }, (_, i) => kaiser((2 * i + 1) / size - 1, 13));
    const gain = window.reduce((sum, value) => sum + value) / 2;
    this.#window = window.map((value) => value / gain);
    this.#power = new Float64Array(size / 2);
  }

  /** Takes the first `size` samples. */
  add(samples: ArrayLike<number>): void {
    const re = this.#window.map((weight, i) => weight * (samples[i] ?? 0));
    const im = new Float64Array(this.size);
    fft(re, im);
    for (let i = 0; i < this.#power.length; i++) this.#power[i]! += re[i]! ** 2 + im[i]! ** 2;
    this.#frames++;
  }

  /** Each bin in dB, where a sine of amplitude 1 reads 0. Starts a new average. */
  take(): number[] {
    const levels = Array.from(this.#power, (power) => 10 * Math.log10(power / Math.max(1, this.#frames) + 1e-20));
    this.#power.fill(0);
    this.#frames = 0;
    return levels;
  }
}
