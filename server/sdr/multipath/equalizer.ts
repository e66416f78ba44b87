/**
 * The channel in, the channel out, with its echoes undone whenever that helps.
 *
 * The filter runs only while the envelope shows multipath, and its output is used only once it has proved better than
 * its input. Otherwise the samples pass untouched. Either way each keeps its place in time.
 */
import type { Complex } from '../../dsp/downconverter.js';
import { SampleQueue } from '../../dsp/sample-queue.js';
import type { Channel } from './channel.js';
import { ConstantModulusFilter } from './constant-modulus.js';
import { type Envelope, MAX_CARRIER_FLUTTER, measureEnvelope } from './envelope.js';

/** Everything is judged a stretch at a time: whole blocks of the filter, for about this long. */
const STRETCH_SECONDS = 0.01;
/** What a stretch adds to a running mean. */
const NEW_SHARE = 0.3;
/** The ripple of an echo of 5%, and of one of 10%. */
const RIPPLE = { noticeable: 0.005, harmful: 0.02 };
/** The filter helps if it takes away this much of the ripple, after making up for any noise that it adds. */
const HELPFUL_SHARE = 0.4;
/**
 * The RMS deviation of a program, and of a pause, which is little more than the pilot's. In a pause, echoes do RDS little
 * harm, and too many filters give a constant envelope for the right one to be learned.
 */
const DEVIATION_HZ = { loud: 9500, quiet: 6500 };
/** An output that lies further than this from the channel's center is a neighbor's. */
const MAX_OFFSET_HZ = 45_000;
/** In stretches, how long the filter is kept while it fails to help, has no echo to undo, or rests on what a pause taught it. */
const PATIENCE = { useless: 40, unneeded: 200, guessing: 60 };
/** A fresh filter goes over its first stretch this often, so that it is ready from the first sample. */
const REHEARSALS = 3;
/** Once nothing but noise is left to learn from. */
const SETTLED_PACE = 0.6;

/**
 * It begins with the last sample of the stretch before, as this one would have had it. So a step in phase is never taken
 * across a switch between the filter's input and its output.
 */
export interface Stretch extends Complex {
  /** The input's. */
  envelope: Envelope;
  /** The least that the station's carrier showed, with the filter or without. */
  flutter: number;
}

export class MultipathEqualizer {
  /** The filter's output is in use. */
  engaged = false;
  readonly #filter: ConstantModulusFilter;
  readonly #blocks: number;
  readonly #input = { re: new SampleQueue(), im: new SampleQueue() };
  readonly #output = { re: new SampleQueue(), im: new SampleQueue() };
  /** Running means of the filter's input and output. There is none of the output while the filter is stopped. */
  #before: Envelope | undefined;
  #after: Envelope | undefined;
  #waited = { useless: 0, unneeded: 0, guessing: 0 };

  /** Unless `enabled`, it only measures. */
  constructor(
    private readonly channel: Channel,
    private readonly enabled: boolean,
    private readonly emit: (stretch: Stretch) => void,
  ) {
    this.#filter = new ConstantModulusFilter(channel);
    this.#blocks = Math.max(1, Math.round((STRETCH_SECONDS * channel.rateHz) / this.#filter.stride));
    this.#empty();
  }

  push({ re, im }: Complex): void {
    const { size, stride } = this.#filter;
    const input = this.#input;
    input.re.push(re);
    input.im.push(im);
    const length = size + (this.#blocks - 1) * stride;
    let at = 0;
    for (; at + length <= input.re.length; at += this.#blocks * stride)
      this.#take(part({ re: input.re.samples, im: input.im.samples }, at, length));
    input.re.drop(at);
    input.im.drop(at);
  }

  /** Gives out what is left at the end of a recording. */
  flush(): void {
    const { size, first } = this.#filter;
    const { re, im } = this.#input;
    const left = re.length - first;
    if (left < 2 || !this.#before) return;
    for (const queue of [re, im]) queue.extend(size).fill(0);
    const input = { re: re.samples, im: im.samples };
    const rest = this.engaged ? part(this.#run(input, 0), 0, left) : part(input, first, left);
    this.emit({ ...rest, envelope: this.#before, flutter: (this.engaged ? this.#after! : this.#before).flutter });
    this.#empty();
  }

  #empty(): void {
    for (const queue of Object.values(this.#input)) queue.reuse(this.#filter.first).fill(0);
  }

  #take(input: Complex): void {
    const { first, stride } = this.#filter;
    const plain = part(input, first, this.#blocks * stride + 1);
    const envelope = measureEnvelope(plain, this.channel);
    this.#before = blend(this.#before, envelope);
    const last = this.#after;
    if (!last) {
      if (!this.enabled || !hasEchoes(this.#before))
        return this.emit({ ...plain, envelope, flutter: envelope.flutter });
      this.#filter.reset();
      for (let i = 0; i < REHEARSALS; i++) this.#run(input, 1);
      this.#before = envelope;
    }

    const pace = !last || hasEchoes(last) ? 1 : last.deviationHz > DEVIATION_HZ.quiet ? SETTLED_PACE : 0;
    const equalized = this.#run(input, pace);
    const after = measureEnvelope(equalized, this.channel);
    this.#judge(this.#before, (this.#after = blend(last, after)));
    const flutter = isOurCarrier(after) ? Math.min(after.flutter, envelope.flutter) : envelope.flutter;
    this.emit({ ...(this.engaged ? equalized : plain), envelope, flutter });
  }

  #run(input: Complex, pace: number): Complex {
    const { size, stride } = this.#filter;
    const length = (Math.floor((input.re.length - size) / stride) + 1) * stride;
    const [re, im] = [this.#output.re.reuse(length + 1), this.#output.im.reuse(length + 1)];
    for (let at = 0; at < length; at += stride) {
      const block = this.#filter.process(part(input, at, size), pace);
      re.set(block.re, at);
      im.set(block.im, at);
    }
    return { re, im };
  }

  #judge(before: Envelope, after: Envelope): void {
    const needed = hasEchoes(before);
    const helps = needed && isOurCarrier(after) && after.flutter < before.flutter - HELPFUL_SHARE * before.ripple;
    // In a pause, the right filter may add noise. Only a wrong one adds ripple.
    const harms =
      !isOurCarrier(after) || after.ripple > before.ripple + RIPPLE.harmful + (after.flutter - after.ripple) / 2;
    const loud = after.deviationHz > (this.engaged ? DEVIATION_HZ.quiet : DEVIATION_HZ.loud);
    const waited = this.#waited;
    if (!this.engaged) {
      this.engaged = helps && loud;
      waited.useless = this.engaged ? 0 : waited.useless + 1;
    } else if (loud) {
      waited.useless = needed && !helps ? waited.useless + 1 : 0;
      waited.unneeded = needed ? 0 : waited.unneeded + 1;
      waited.guessing = 0;
    } else if (waited.guessing > 0 || hasEchoes(after)) waited.guessing++;

    const spent = (['useless', 'unneeded', 'guessing'] as const).some((why) => waited[why] > PATIENCE[why]);
    if (!spent && !(this.engaged && harms)) return;
    this.engaged = false;
    this.#after = undefined;
    this.#waited = { useless: 0, unneeded: 0, guessing: 0 };
  }
}

function hasEchoes({ ripple, doubt }: Envelope): boolean {
  return ripple > RIPPLE.noticeable + doubt;
}

function isOurCarrier({ flutter, offsetHz }: Envelope): boolean {
  return flutter < MAX_CARRIER_FLUTTER && Math.abs(offsetHz) < MAX_OFFSET_HZ;
}

function part({ re, im }: Complex, from: number, length: number): Complex {
  return { re: re.subarray(from, from + length), im: im.subarray(from, from + length) };
}

function blend(mean: Envelope | undefined, next: Envelope): Envelope {
  if (!mean) return next;
  const moved = (key: keyof Envelope) => mean[key] + NEW_SHARE * (next[key] - mean[key]);
  return {
    power: moved('power'),
    flutter: moved('flutter'),
    ripple: moved('ripple'),
    doubt: moved('doubt'),
    offsetHz: moved('offsetHz'),
    deviationHz: moved('deviationHz'),
  };
}
