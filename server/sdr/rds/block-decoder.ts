/**
 * The likelihoods of one block's symbols in, its 16 bits out, or null where they are in doubt.
 *
 * Differential coding makes 26 bits out of 27 symbols, and one wrong symbol spoils two bits, so the search is over
 * symbols. It visits every valid block that is not far less likely than the best, and so knows how sure the best is.
 */
import { syndrome } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS } from '../../protocol/rds/group.js';

export const BLOCK_SYMBOLS = BLOCK_BITS + 1;

/** A block is accepted when the chance that it is right is at least this. */
const MIN_CONFIDENCE = 0.94;
/** Rivals that are less likely than the best by this much, in nats, cannot change the verdict. */
const MARGIN = 6.5;
/** No block that needs more than this to explain it could reach the confidence. */
const MAX_COST = 14;
const MAX_FLIPS = 5;
/** The prior odds that the symbols are no block at all, as after a slip, a fade or a burst of interference. */
const GARBAGE_ODDS = 0.002;

/** The bits that turning each symbol over changes. */
const FLIPS = Array.from(
  { length: BLOCK_SYMBOLS },
  (_, symbol) => ((3 << (BLOCK_BITS - symbol)) >> 1) & (2 ** BLOCK_BITS - 1),
);
const FLIP_SYNDROMES = FLIPS.map(syndrome);
const SYMBOL_BY_SYNDROME = new Int8Array(1024).fill(-1);
FLIP_SYNDROMES.forEach((value, symbol) => (SYMBOL_BY_SYNDROME[value] = symbol));

export interface Block {
  data: number;
  /** The sign of the block's last symbol as decoded. It is the first symbol of the next block too. */
  lastSign: number;
}

export class BlockDecoder {
  readonly #costs = new Float64Array(BLOCK_SYMBOLS);
  /** Symbols from the least sure to the most, and each one's place in that order. */
  readonly #order = new Uint8Array(BLOCK_SYMBOLS);
  readonly #rank = new Uint8Array(BLOCK_SYMBOLS);
  #bestCost = 0;
  #bestFlips = 0;
  #total = 0;

  /** `offsets` are the offset words that the block may have. */
  decode(likelihoods: Float32Array, offsets: readonly number[]): Block | null {
    let bits = 0;
    let garbage = (GARBAGE_ODDS * offsets.length) / 1024;
    for (let i = 0; i < BLOCK_SYMBOLS; i++) {
      const cost = (this.#costs[i] = Math.abs(likelihoods[i]!));
      if (cost < 8) garbage *= 1 + Math.exp(-cost);
      if (i > 0) bits = (bits << 1) | Number(likelihoods[i]! > 0 !== likelihoods[i - 1]! > 0);
    }
    // Symbols this unsure fit any block. Searching them all would be slow and could convince nobody.
    if (garbage > 1 - MIN_CONFIDENCE) return null;
    this.#sortByCost();

    this.#bestCost = MAX_COST;
    this.#total = 0;
    for (const offset of offsets) {
      const wrong = syndrome(bits) ^ offset;
      if (wrong === 0) this.#found(0, 0);
      this.#search(wrong, 0, 0, 0, MAX_FLIPS);
    }
    if (this.#bestCost >= MAX_COST || Math.exp(-this.#bestCost) < MIN_CONFIDENCE * (this.#total + garbage)) return null;

    for (let symbol = 0; symbol < BLOCK_SYMBOLS; symbol++) if ((this.#bestFlips >> symbol) & 1) bits ^= FLIPS[symbol]!;
    const lastTurned = (this.#bestFlips >> BLOCK_BITS) & 1;
    return { data: bits >> 10, lastSign: likelihoods[BLOCK_BITS]! > 0 !== Boolean(lastTurned) ? 1 : -1 };
  }

  /** Finds the sets of symbols, from place `from` on, whose turning over clears `wrong`. The last of each is looked up. */
  #search(wrong: number, from: number, cost: number, flips: number, flipsLeft: number): void {
    const last = SYMBOL_BY_SYNDROME[wrong]!;
    if (last >= 0 && this.#rank[last]! >= from) this.#found(cost + this.#costs[last]!, flips | (1 << last));
    if (flipsLeft === 1) return;
    for (let place = from; place < BLOCK_SYMBOLS - 1; place++) {
      const symbol = this.#order[place]!;
      const more = cost + this.#costs[symbol]!;
      if (more + this.#costs[this.#order[place + 1]!]! > Math.min(this.#bestCost + MARGIN, MAX_COST + 3)) return;
      this.#search(wrong ^ FLIP_SYNDROMES[symbol]!, place + 1, more, flips | (1 << symbol), flipsLeft - 1);
    }
  }

  #found(cost: number, flips: number): void {
    this.#total += Math.exp(-cost);
    if (cost >= this.#bestCost) return;
    this.#bestCost = cost;
    this.#bestFlips = flips;
  }

  #sortByCost(): void {
    for (let symbol = 0; symbol < BLOCK_SYMBOLS; symbol++) {
      let place = symbol;
      for (; place > 0 && this.#costs[this.#order[place - 1]!]! > this.#costs[symbol]!; place--)
        this.#order[place] = this.#order[place - 1]!;
      this.#order[place] = symbol;
    }
    for (let place = 0; place < BLOCK_SYMBOLS; place++) this.#rank[this.#order[place]!] = place;
  }
}
