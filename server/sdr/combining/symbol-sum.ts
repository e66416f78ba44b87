/** The symbols of one thing that was sent several times, added up. Three repeats are as good as a signal 4.8 dB stronger. */
import { BLOCK_BITS } from '../../protocol/rds/group.js';
import { type Block, BLOCK_SYMBOLS, type BlockDecoder, GARBAGE_ODDS, type Prior } from '../rds/block-decoder.js';

/** Blocks C and D of a group, with the last symbol of block B before them. */
export const WORD_SYMBOLS = 2 * BLOCK_BITS + 1;
/** No one hearing counts for more, so that a click cannot outvote two clean repeats. */
export const MAX_LIKELIHOOD = 20;

/** A sum takes a byte a symbol, since the receiver keeps one for each word of many alerts. */
const STEPS_PER_NAT = 2;
const MAX_STEPS = 127;
/** By steps: the mean of a symbol that is ±1. */
const MEANS = Float64Array.from({ length: 2 * MAX_STEPS + 1 }, (_, i) =>
  Math.tanh((i - MAX_STEPS) / STEPS_PER_NAT / 2),
);

const clamp = (value: number, limit: number) => Math.max(-limit, Math.min(limit, value));
const stepsOf = (likelihood: number) => Math.round(STEPS_PER_NAT * clamp(likelihood, MAX_LIKELIHOOD));
const scratch = new Float32Array(BLOCK_SYMBOLS);

export class SymbolSum {
  count = 0;
  readonly #steps: Int8Array;

  constructor(length: number) {
    this.#steps = new Int8Array(length);
  }

  /** `sign` is −1 for a repeat that came upside down. */
  add(symbols: Float32Array, sign = 1): void {
    for (let i = 0; i < symbols.length; i++)
      this.#steps[i] = clamp(this.#steps[i]! + stepsOf(sign * symbols[i]!), MAX_STEPS);
    this.count++;
  }

  /** How many times likelier it is that `symbols`, either way up, are a repeat than that they are something else. */
  match(symbols: Float32Array): { odds: number; sign: number } {
    let [upright, inverted] = [0.5, 0.5];
    for (let i = 0; i < symbols.length; i++) {
      const agreement = MEANS[this.#steps[i]! + MAX_STEPS]! * MEANS[stepsOf(symbols[i]!) + MAX_STEPS]!;
      upright *= 1 + agreement;
      inverted *= 1 - agreement;
    }
    return { odds: upright + inverted, sign: upright >= inverted ? 1 : -1 };
  }

  /** Decodes the block that starts at symbol `from`. */
  decode(decoder: BlockDecoder, from: number, offset: number, prior?: Prior): Block | undefined {
    for (let i = 0; i < BLOCK_SYMBOLS; i++) scratch[i] = this.#steps[from + i]! / STEPS_PER_NAT;
    // Garbage does not come twice alike.
    return decoder.decode(scratch, [offset], prior, GARBAGE_ODDS ** Math.min(2, this.count));
  }
}
