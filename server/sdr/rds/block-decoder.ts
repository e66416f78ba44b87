/**
 * The likelihoods of one block's symbols in, its likeliest 16 bits out, with the odds that they are wrong.
 *
 * Differential coding makes 26 bits out of 27 symbols, and one wrong symbol spoils two bits, so the search is over
 * symbols. It visits every valid block that is likely enough to matter, and so knows how sure the best is.
 * A cost is the logarithm of odds against, in nats.
 */
import { syndrome } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS } from '../../protocol/rds/group.js';

export const BLOCK_SYMBOLS = BLOCK_BITS + 1;
/** The prior odds that the symbols are no block at all, as after a slip, a fade or a burst of interference. */
export const GARBAGE_ODDS = 0.002;

/** A rival that is less likely by this much than the doubt that matters, or than the doubt so far, changes nothing. */
const MARGIN = 3.7;
const MAX_FLIPS = 5;
/** How many valid blocks may be expected to fit the symbols about as well as the best does. */
const MAX_SPREAD = 30;

/** The bits that turning each symbol over changes. */
const FLIPS = Array.from(
  { length: BLOCK_SYMBOLS },
  (_, symbol) => ((3 << (BLOCK_BITS - symbol)) >> 1) & (2 ** BLOCK_BITS - 1),
);
const FLIP_SYNDROMES = FLIPS.map(syndrome);
const SYMBOL_BY_SYNDROME = new Int8Array(1024).fill(-1);
FLIP_SYNDROMES.forEach((value, symbol) => (SYMBOL_BY_SYNDROME[value] = symbol));

/** What is known of a block before it is heard. */
export interface Prior {
  /** How many times likelier this value is than if nothing were known. */
  weight(data: number): number;
  /** Values that are tried however damaged the block is. */
  expected: readonly number[];
  /** The greatest weight of any other. */
  otherWeight: number;
}

const NOTHING_KNOWN: Prior = { weight: () => 1, expected: [], otherWeight: 1 };

export interface Block {
  data: number;
  /** The odds that it is wrong. */
  doubt: number;
  /** The sign of the block's last symbol as decoded. It is the first symbol of the next block too. */
  lastSign: number;
}

export class BlockDecoder {
  readonly #costs = new Float64Array(BLOCK_SYMBOLS);
  /** Symbols from the least sure to the most, and each one's place in that order. */
  readonly #order = new Uint8Array(BLOCK_SYMBOLS);
  readonly #rank = new Uint8Array(BLOCK_SYMBOLS);
  #prior = NOTHING_KNOWN;
  /** The bits as heard, before any repair. */
  #bits = 0;
  #best = { mass: 0, data: 0, lastTurned: false };
  /** The likelihood of everything but the best, and the cost beyond which nothing can add to it. */
  #rest = 0;
  #limit = 0;

  /** Doubt is told truly down to `leastDoubt`. The less that is, the longer the search. */
  constructor(private readonly leastDoubt: number) {}

  /** `offsets` are the offset words that the block may have. Undefined where no value is likelier than not. */
  decode(
    likelihoods: ArrayLike<number>,
    offsets: readonly number[],
    prior = NOTHING_KNOWN,
    garbageOdds = GARBAGE_ODDS,
  ): Block | undefined {
    let bits = 0;
    let spread = offsets.length / 1024;
    for (let i = 0; i < BLOCK_SYMBOLS; i++) {
      const cost = (this.#costs[i] = Math.abs(likelihoods[i]!));
      if (cost < 8) spread *= 1 + Math.exp(-cost);
      if (i > 0) bits = (bits << 1) | Number(likelihoods[i]! > 0 !== likelihoods[i - 1]! > 0);
    }
    // Symbols this unsure fit any block. Searching them all would be slow and could convince nobody.
    if (spread > MAX_SPREAD) return undefined;
    this.#sortByCost();

    this.#prior = prior;
    this.#bits = bits;
    this.#best.mass = 0;
    this.#rest = garbageOdds * spread;
    this.#setLimit();
    for (const offset of offsets) {
      for (const data of prior.expected) this.#tryExpected(data, offset);
      const wrong = syndrome(bits) ^ offset;
      if (wrong === 0) this.#found(0, 0);
      this.#search(wrong, 0, 0, 0, MAX_FLIPS);
    }
    const { mass, data, lastTurned } = this.#best;
    if (mass <= this.#rest) return undefined;
    return { data, doubt: this.#rest / mass, lastSign: likelihoods[BLOCK_BITS]! > 0 !== lastTurned ? 1 : -1 };
  }

  /** Differential coding leaves two ways to have sent it, each the other upside down. */
  #tryExpected(data: number, offset: number): void {
    const wrongBits = this.#bits ^ (data << 10) ^ syndrome(data << 10) ^ offset;
    let [turned, upright, inverted] = [0, 0, this.#costs[0]!];
    for (let symbol = 1; symbol < BLOCK_SYMBOLS; symbol++) {
      turned ^= (wrongBits >> (BLOCK_BITS - symbol)) & 1;
      if (turned) upright += this.#costs[symbol]!;
      else inverted += this.#costs[symbol]!;
    }
    this.#weigh(data, Math.min(upright, inverted), Boolean(turned) === upright < inverted);
  }

  /** Finds the sets of symbols, from place `from` on, whose turning over clears `wrong`. The last of each is looked up. */
  #search(wrong: number, from: number, cost: number, flips: number, flipsLeft: number): void {
    const last = SYMBOL_BY_SYNDROME[wrong]!;
    if (last >= 0 && this.#rank[last]! >= from) this.#found(cost + this.#costs[last]!, flips | (1 << last));
    if (flipsLeft === 1) return;
    for (let place = from; place < BLOCK_SYMBOLS - 1; place++) {
      const symbol = this.#order[place]!;
      const more = cost + this.#costs[symbol]!;
      if (more + this.#costs[this.#order[place + 1]!]! > this.#limit) return;
      this.#search(wrong ^ FLIP_SYNDROMES[symbol]!, place + 1, more, flips | (1 << symbol), flipsLeft - 1);
    }
  }

  #found(cost: number, flips: number): void {
    let bits = this.#bits;
    for (let symbol = 0; symbol < BLOCK_SYMBOLS; symbol++) if ((flips >> symbol) & 1) bits ^= FLIPS[symbol]!;
    if (!this.#prior.expected.includes(bits >> 10)) this.#weigh(bits >> 10, cost, Boolean(flips >> BLOCK_BITS));
  }

  #weigh(data: number, cost: number, lastTurned: boolean): void {
    const mass = this.#prior.weight(data) * Math.exp(-cost);
    this.#rest += Math.min(mass, this.#best.mass);
    if (mass > this.#best.mass) this.#best = { mass, data, lastTurned };
    this.#setLimit();
  }

  #setLimit(): void {
    const matters = Math.max(this.#best.mass * this.leastDoubt, this.#rest);
    this.#limit = MARGIN + Math.log(this.#prior.otherWeight / matters);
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

/** A prior in which each of `chances` has its stated chance, and all other values share what is left. */
export function expecting(chances: Map<number, number>): Prior {
  let otherWeight = 1;
  for (const chance of chances.values()) otherWeight -= chance;
  return {
    weight: (data) => (chances.has(data) ? chances.get(data)! * 0x10000 : otherWeight),
    expected: [...chances.keys()],
    otherWeight,
  };
}
