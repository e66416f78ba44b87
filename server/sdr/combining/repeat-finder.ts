/**
 * Words that come again at no set time, such as the control word and the geo codes. Each block is added to the earlier one
 * that it resembles, until their sum can be read.
 */
import { OFFSET_WORD } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS } from '../../protocol/rds/group.js';
import { BLOCK_SYMBOLS, BlockDecoder } from '../rds/block-decoder.js';
import { SymbolSum } from './symbol-sum.js';

const MAX_DOUBT = 1e-4;
const MIN_MATCH_ODDS = 400;
/** Blocks of each kind: enough for the two passes of a long list of counties to meet. */
const REMEMBERED = 80;

const decoder = new BlockDecoder(MAX_DOUBT);

export class RepeatFinder {
  /** By kind and block, the latest last. */
  readonly #sums = new Map<number, SymbolSum[]>();

  /** Only words of one `kind` can be repeats of each other. A word that is already a number comes back as it is. */
  read(kind: number, word: number | Float32Array): number | undefined {
    if (typeof word === 'number') return word;
    const c = this.#readBlock(2 * kind, word.subarray(0, BLOCK_SYMBOLS), OFFSET_WORD.c);
    const d = this.#readBlock(2 * kind + 1, word.subarray(BLOCK_BITS), OFFSET_WORD.d);
    return c === undefined || d === undefined ? undefined : c * 0x10000 + d;
  }

  #readBlock(key: number, symbols: Float32Array, offset: number): number | undefined {
    const sums = this.#sums.get(key) ?? [];
    let best = { sum: new SymbolSum(BLOCK_SYMBOLS), odds: MIN_MATCH_ODDS, sign: 1 };
    for (const sum of sums) {
      const match = sum.match(symbols);
      if (match.odds > best.odds) best = { sum, ...match };
    }
    best.sum.add(symbols, best.sign);
    this.#sums.set(key, [...sums.filter((sum) => sum !== best.sum).slice(1 - REMEMBERED), best.sum]);
    const block = best.sum.decode(decoder, 0, offset);
    return block && block.doubt < MAX_DOUBT ? block.data : undefined;
  }
}
