/**
 * Matched-filter output in, one complex value a bit out.
 *
 * The signal's power rises and falls at the bit rate and at twice it. The phase of those two lines, averaged both
 * backward and forwards in time, gives the sampling instant with no loop to pull in or to lose.
 */
import type { Complex } from '../../dsp/downconverter.js';
import { interpolate } from '../../dsp/resampler.js';
import { SampleQueue } from '../../dsp/sample-queue.js';

const CHUNK_BITS = 32;
/** Chunks on each side of the one being sampled: a third of a second, in which 100 ppm drifts by 4% of a bit. */
const REACH = 12;
/** How much better the instant half a bit away must look before the clock jumps to it. */
const JUMP_MARGIN = 0.015;

interface Lines {
  power: number;
  onceRe: number;
  onceIm: number;
  twiceRe: number;
  twiceIm: number;
}

export type SymbolSink = (re: number, im: number, position: number) => void;

export class SymbolTiming {
  readonly #samplesPerBit: number;
  readonly #chunkLength: number;
  readonly #sink: SymbolSink;
  readonly #re = new SampleQueue();
  readonly #im = new SampleQueue();
  /** The position of the queues' first sample in the whole stream. */
  #origin = 0;
  /** The lines of the chunks up to `#measured`. Those up to `#sampled` have been read. */
  readonly #lines: Lines[] = [];
  #measured = 0;
  #sampled = 0;
  /** The next instant, in bits from the stream's start. */
  #nextBit = 0;

  constructor(samplesPerBit: number, sink: SymbolSink) {
    this.#samplesPerBit = samplesPerBit;
    this.#chunkLength = Math.round(CHUNK_BITS * samplesPerBit);
    this.#sink = sink;
  }

  push({ re, im }: Complex): void {
    this.#re.push(re);
    this.#im.push(im);
    const stream = { re: this.#re.samples, im: this.#im.samples };
    while ((this.#measured + 1) * this.#chunkLength <= this.#origin + stream.re.length) {
      this.#lines.push(this.#measure(stream, this.#measured++ * this.#chunkLength));
      if (this.#lines.length > 2 * REACH + 1) this.#lines.shift();
      if (this.#measured > this.#sampled + REACH) this.#sampleChunk(stream);
    }
    const spent = Math.max(0, (this.#sampled - 1) * this.#chunkLength - this.#origin);
    this.#re.drop(spent);
    this.#im.drop(spent);
    this.#origin += spent;
  }

  /** Reads what was waiting for its future. */
  flush(): void {
    const stream = { re: this.#re.samples, im: this.#im.samples };
    while (this.#sampled <= this.#measured) this.#sampleChunk(stream);
  }

  #measure({ re, im }: Complex, start: number): Lines {
    const step = (2 * Math.PI) / this.#samplesPerBit;
    const stepRe = Math.cos(step);
    const stepIm = Math.sin(step);
    let cos = Math.cos(step * (start % this.#samplesPerBit));
    let sin = Math.sin(step * (start % this.#samplesPerBit));
    let [power, onceRe, onceIm, twiceRe, twiceIm] = [0, 0, 0, 0, 0];
    for (let i = start - this.#origin, end = i + this.#chunkLength; i < end; i++) {
      const p = re[i]! * re[i]! + im[i]! * im[i]!;
      power += p;
      onceRe += p * cos;
      onceIm += p * sin;
      twiceRe += p * (cos * cos - sin * sin);
      twiceIm += p * 2 * cos * sin;
      const next = cos * stepRe - sin * stepIm;
      sin = cos * stepIm + sin * stepRe;
      cos = next;
    }
    // Each chunk has one vote, so that a burst of noise cannot outvote the rest.
    const scale = power > 0 ? 1 / power : 0;
    return {
      power: power * scale,
      onceRe: onceRe * scale,
      onceIm: onceIm * scale,
      twiceRe: twiceRe * scale,
      twiceIm: twiceIm * scale,
    };
  }

  #sampleChunk({ re, im }: Complex): void {
    const sum = { power: 0, onceRe: 0, onceIm: 0, twiceRe: 0, twiceIm: 0 };
    this.#lines.forEach((lines, i) => {
      const weight = Math.max(0, REACH + 1 - Math.abs(this.#measured - this.#lines.length + i - this.#sampled));
      sum.power += weight * lines.power;
      sum.onceRe += weight * lines.onceRe;
      sum.onceIm += weight * lines.onceIm;
      sum.twiceRe += weight * lines.twiceRe;
      sum.twiceIm += weight * lines.twiceIm;
    });

    // The line at twice the bit rate is the sharper, but fits two instants half a bit apart. The other tells them apart.
    const phase = Math.atan2(sum.twiceIm, sum.twiceRe) / (4 * Math.PI);
    this.#nextBit = phase + Math.round((this.#nextBit - phase) * 2) / 2;
    const angle = 2 * Math.PI * (this.#nextBit % 1);
    const agreement = sum.onceRe * Math.cos(angle) + sum.onceIm * Math.sin(angle);
    if (agreement < (this.#sampled === 0 ? 0 : -JUMP_MARGIN * sum.power)) this.#nextBit += 0.5;

    const end = Math.min(++this.#sampled * this.#chunkLength, this.#origin + re.length);
    for (let at = this.#nextBit * this.#samplesPerBit; at < end; at = ++this.#nextBit * this.#samplesPerBit) {
      this.#sink(interpolate(re, at - this.#origin), interpolate(im, at - this.#origin), at);
    }
  }
}
