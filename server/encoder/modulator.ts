/** Groups in, 57 kHz subcarrier out: checkwords, differential coding, shaped biphase symbols, suppressed carrier. */
import { biphasePulse, PULSE_SPAN_BITS, PULSE_TRAIN_PEAK } from '../dsp/biphase-pulse.js';
import { type Pilot, pilotCyclesAt } from '../dsp/pilot-tracker.js';
import { encodeBlocks } from '../protocol/rds/checkword.js';
import { BIT_RATE, BLOCK_BITS, GROUP_BITS, type HeardGroup, SUBCARRIER_HZ } from '../protocol/rds/group.js';

const CYCLES_PER_BIT = SUBCARRIER_HZ / BIT_RATE;
/** Linear interpolation between this many points a bit errs by less than −90 dB. */
const POINTS_PER_BIT = 1024;
const PATTERNS = 2 ** PULSE_SPAN_BITS;
/** At 192 kHz a bit starts at one of 19 offsets from a sample. An odd rate with more than this is not worth a cache. */
const MAX_CACHED_OFFSETS = 100;
/** The share of a phase error that one group makes up, and the furthest from 57 kHz that a pilot may pull. */
const LOCK_GAIN = 0.3;
const MAX_PULL = 300e-6;

export class Modulator {
  /** How many samples have been produced. */
  position = 0;
  readonly #rateHz: number;
  #amplitude = 0;
  /** The last `PULSE_SPAN_BITS` symbols, the newest lowest. Each one's pulse reaches into the bit being drawn. */
  #pattern = 0;
  /** How many of those have been sent at all, so that the subcarrier fades in without a click. */
  #sentMask = 0;
  /** How far into its bit the next sample falls, and a sample's length, in units of 1 / (2 × rate) of a bit. */
  #offset = 0;
  #step = 2 * BIT_RATE;
  /** Running free, the same few thousand bits recur sample for sample, so each is drawn once. */
  #cache: Map<number, Int16Array> | undefined;
  readonly #output: Int16Array;

  constructor(rateHz: number, levelDb: number) {
    this.#rateHz = rateHz;
    this.#output = new Int16Array(Math.ceil((rateHz / BIT_RATE) * GROUP_BITS * (1 + 2 * MAX_PULL)) + 1);
    if (this.#step / greatestCommonDivisor(this.#step, 2 * rateHz) <= MAX_CACHED_OFFSETS) this.#cache = new Map();
    this.setLevel(levelDb);
  }

  /** The subcarrier's peak, in dB below full scale. */
  setLevel(levelDb: number): void {
    this.#amplitude = (32_767 * 10 ** (levelDb / 20)) / PULSE_TRAIN_PEAK;
    this.#cache?.clear();
  }

  /**
   * Steers the next group toward three times the pilot's phase, plus `phaseDegrees`. The pilot's sample count and this
   * modulator's must run from one clock. Returns the error that remains, in degrees. Without a pilot it runs free.
   */
  follow(pilot: Pilot | undefined, phaseDegrees: number): number | undefined {
    this.#cache = undefined;
    this.#step = 2 * BIT_RATE;
    if (!pilot) return undefined;
    const ahead =
      3 * pilotCyclesAt(pilot, this.position) +
      phaseDegrees / 360 -
      (CYCLES_PER_BIT * this.#offset) / (2 * this.#rateHz);
    const errorCycles = ahead - Math.round(ahead);
    const cyclesPerSample = 3 * pilot.cyclesPerSample * (1 + (LOCK_GAIN * errorCycles) / (CYCLES_PER_BIT * GROUP_BITS));
    const pull = (cyclesPerSample * this.#rateHz) / SUBCARRIER_HZ - 1;
    this.#step *= 1 + Math.max(-MAX_PULL, Math.min(MAX_PULL, pull));
    return errorCycles * 360;
  }

  /** One group's length of samples, valid until the next call. They lag the group by half of `PULSE_SPAN_BITS`. */
  modulate(group: HeardGroup): Int16Array {
    let length = 0;
    for (const block of encodeBlocks(group)) {
      for (let bit = BLOCK_BITS - 1; bit >= 0; bit--)
        length = this.#send(((block >> bit) ^ this.#pattern) & 1, 1, length);
    }
    return this.#take(length);
  }

  /** The last group's tail, fading to silence. */
  flush(): Int16Array {
    let length = 0;
    for (let bit = 0; bit < PULSE_SPAN_BITS; bit++) length = this.#send(0, 0, length);
    return this.#take(length);
  }

  #take(length: number): Int16Array {
    this.position += length;
    return this.#output.subarray(0, length);
  }

  #send(symbol: number, sent: number, at: number): number {
    this.#pattern = ((this.#pattern << 1) | symbol) % PATTERNS;
    this.#sentMask = ((this.#sentMask << 1) | sent) % PATTERNS;
    const count = Math.ceil((2 * this.#rateHz - this.#offset) / this.#step);
    const key = (this.#offset * PATTERNS + this.#sentMask) * PATTERNS + this.#pattern;
    const drawn = this.#cache?.get(key);
    if (drawn) this.#output.set(drawn, at);
    else {
      this.#draw(at, count);
      this.#cache?.set(key, this.#output.slice(at, at + count));
    }
    this.#offset += count * this.#step - 2 * this.#rateHz;
    return at + count;
  }

  #draw(at: number, count: number): void {
    const shape = basebandOfBit(this.#pattern, this.#sentMask);
    const start = this.#offset / (2 * this.#rateHz);
    const step = this.#step / (2 * this.#rateHz);
    const radiansPerBit = 2 * Math.PI * CYCLES_PER_BIT;
    const twiceCosine = 2 * Math.cos(radiansPerBit * step);
    let carrier = this.#amplitude * Math.sin(radiansPerBit * start);
    let previous = this.#amplitude * Math.sin(radiansPerBit * (start - step));
    for (let i = 0; i < count; i++) {
      const point = (start + i * step) * POINTS_PER_BIT;
      const below = Math.floor(point);
      this.#output[at + i] = Math.round(
        carrier * (shape[below]! + (point - below) * (shape[below + 1]! - shape[below]!)),
      );
      const next = twiceCosine * carrier - previous;
      previous = carrier;
      carrier = next;
    }
  }
}

let pulse: Float32Array | undefined;
const basebands = new Map<number, Float32Array>();

/** The sum, over one bit, of the pulses of the symbols around it. */
function basebandOfBit(pattern: number, sentMask: number): Float32Array {
  let shape = basebands.get(sentMask * PATTERNS + pattern);
  if (shape) return shape;
  pulse ??= Float32Array.from({ length: PULSE_SPAN_BITS * POINTS_PER_BIT + 2 }, (_, i) =>
    biphasePulse(i / POINTS_PER_BIT - PULSE_SPAN_BITS / 2),
  );
  shape = new Float32Array(POINTS_PER_BIT + 2);
  for (let age = 0; age < PULSE_SPAN_BITS; age++) {
    const sign = ((sentMask >> age) & 1) * (((pattern >> age) & 1) * 2 - 1);
    for (let i = 0; i < shape.length; i++) shape[i]! += sign * pulse[age * POINTS_PER_BIT + i]!;
  }
  basebands.set(sentMask * PATTERNS + pattern, shape);
  return shape;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
