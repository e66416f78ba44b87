/** Four characters of an alert's text, from the sum of all their repeats in all its transmissions. */
import { OFFSET_WORD } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS } from '../../protocol/rds/group.js';
import { BlockDecoder } from '../rds/block-decoder.js';
import { SymbolSum, WORD_SYMBOLS } from './symbol-sum.js';
import { TEXT_PRIOR } from './text-prior.js';

/** The doubts of up to 2,016 blocks add up, so each is told down to very little. */
const decoder = new BlockDecoder(1e-8);

export interface Reading {
  /** Undefined where no value is likelier than not. */
  winner: number | undefined;
  /** The odds that it is wrong. */
  doubt: number;
  /** It has been heard more than once. */
  firm: boolean;
}

export class TextWord {
  readonly #sum = new SymbolSum(WORD_SYMBOLS);
  #reading: Reading | undefined;

  add(symbols: Float32Array): void {
    this.#sum.add(symbols);
    this.#reading = undefined;
  }

  resembles(symbols: Float32Array): boolean {
    return this.#sum.match(symbols).odds > 1;
  }

  get reading(): Reading {
    return (this.#reading ??= this.#decode());
  }

  #decode(): Reading {
    const c = this.#sum.decode(decoder, 0, OFFSET_WORD.c, TEXT_PRIOR);
    const d = c && this.#sum.decode(decoder, BLOCK_BITS, OFFSET_WORD.d, TEXT_PRIOR);
    if (!c || !d) return { winner: undefined, doubt: Infinity, firm: false };
    return { winner: c.data * 0x10000 + d.data, doubt: c.doubt + d.doubt, firm: this.#sum.count > 1 };
  }
}
