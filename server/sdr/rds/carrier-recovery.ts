/**
 * Complex symbols in, a log-likelihood ratio for each out.
 *
 * Squaring a symbol removes its sign and leaves twice the carrier's phase. Like the timing, that is averaged over the
 * past and the future, so it needs no pilot and holds at ±100 ppm from the first group.
 */
import { wrapRadians } from '../../dsp/pilot-tracker.js';

/** Short enough that a carrier 18 Hz off turns by less than a quarter cycle from one chunk to the next. */
const CHUNK = 16;
const REACH = 10;
/** However clean the signal, no symbol counts for more: real noise has clicks that a Gaussian does not foresee. */
const MAX_SIGNAL_TO_NOISE = 8;
/** Estimates this close to their running mean differ from it only by chance, so the mean is the better one. */
const STEADY_WITHIN = 0.3;
const STEADY_CHUNKS = 100;

interface Chunk {
  re: number[];
  im: number[];
  /** Where its first symbol was sampled. */
  position: number;
  squareRe: number;
  squareIm: number;
  power: number;
}

export interface Carrier {
  /** Where this was measured, as a position in the matched filter's output. */
  position: number;
  /** Against a cosine at 57 kHz. Known only to within half a turn. */
  radians: number;
  /** The subcarrier's peak. */
  amplitude: number;
  /** Eb/N0, as a ratio. */
  signalToNoise: number;
}

export class CarrierRecovery {
  carrier: Carrier = { position: 0, radians: 0, amplitude: 0, signalToNoise: 0 };
  readonly #sink: (likelihood: number) => void;
  readonly #chunks: Chunk[] = [];
  /** The index in `#chunks` of the next to be read. */
  #next = 0;
  #filling: Chunk | undefined;
  #steady = { scale: 0, chunks: 0 };

  constructor(sink: (likelihood: number) => void) {
    this.#sink = sink;
  }

  push(re: number, im: number, position: number): void {
    const chunk = (this.#filling ??= { re: [], im: [], position, squareRe: 0, squareIm: 0, power: 0 });
    chunk.squareRe += re * re - im * im;
    chunk.squareIm += 2 * re * im;
    chunk.power += re * re + im * im;
    chunk.im.push(im);
    if (chunk.re.push(re) < CHUNK) return;
    this.#filling = undefined;
    if (this.#chunks.push(chunk) > this.#next + REACH) this.#readChunk();
  }

  flush(): void {
    if (this.#filling) this.#chunks.push(this.#filling);
    this.#filling = undefined;
    while (this.#next < this.#chunks.length) this.#readChunk();
  }

  #readChunk(): void {
    const turn = this.#turnPerChunk();
    let [re, im, power, symbols] = [0, 0, 0, 0];
    this.#chunks.forEach((chunk, i) => {
      const distance = i - this.#next;
      const weight = REACH + 1 - Math.abs(distance);
      const cos = weight * Math.cos(turn * distance);
      const sin = weight * Math.sin(turn * distance);
      re += chunk.squareRe * cos + chunk.squareIm * sin;
      im += chunk.squareIm * cos - chunk.squareRe * sin;
      power += weight * chunk.power;
      symbols += weight * chunk.re.length;
    });

    const expected = this.carrier.radians + turn / 2;
    const radians = wrapRadians(expected + wrapRadians(Math.atan2(im, re) - 2 * expected) / 2);
    const shortening = turn === 0 ? 1 : Math.sin(turn / 2) / (turn / 2);
    const signal = Math.hypot(re, im) / shortening / symbols;
    const noise = Math.max(power / symbols - signal, signal / 1e4, 1e-30);
    const chunk = this.#chunks[this.#next]!;
    const amplitude = Math.sqrt(signal);
    this.carrier = {
      position: chunk.position,
      radians: radians - (turn / 2) * (0.5 - 0.5 / CHUNK),
      amplitude,
      signalToNoise: signal / noise,
    };

    const scale = this.#steadied((4 * amplitude) / Math.max(noise, (2 * signal) / MAX_SIGNAL_TO_NOISE));
    for (let i = 0; i < chunk.re.length; i++) {
      const angle = this.carrier.radians + (turn / 2 / CHUNK) * i;
      this.#sink(scale * (chunk.re[i]! * Math.cos(angle) + chunk.im[i]! * Math.sin(angle)));
    }
    if (this.#next < REACH) this.#next++;
    else this.#chunks.shift();
  }

  /** A scale that wanders makes some symbols seem surer than they are, which costs a weak signal 0.1 dB. */
  #steadied(scale: number): number {
    const steady = this.#steady;
    steady.chunks = Math.abs(scale / steady.scale - 1) < STEADY_WITHIN ? Math.min(steady.chunks + 1, STEADY_CHUNKS) : 1;
    return (steady.scale += (scale - steady.scale) / steady.chunks);
  }

  /** How far the squared symbols turn from one chunk to the next. */
  #turnPerChunk(): number {
    const coarse = this.#turnOver(1);
    const lag = 4;
    return this.#chunks.length > lag ? coarse + wrapRadians(this.#turnOver(lag) - coarse * lag) / lag : coarse;
  }

  #turnOver(lag: number): number {
    let [re, im] = [0, 0];
    for (let i = lag; i < this.#chunks.length; i++) {
      const a = this.#chunks[i - lag]!;
      const b = this.#chunks[i]!;
      re += b.squareRe * a.squareRe + b.squareIm * a.squareIm;
      im += b.squareIm * a.squareRe - b.squareRe * a.squareIm;
    }
    return Math.atan2(im, re);
  }
}
