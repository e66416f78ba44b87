/** A group's symbols in, its type and address out, read with the help of what the groups before it make likely. */
import { OFFSET_WORD } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS, blockB, type GroupType, type HeardGroup } from '../../protocol/rds/group.js';
import { BLOCK_SYMBOLS, BlockDecoder, type Prior } from '../rds/block-decoder.js';
import { MAX_LIKELIHOOD } from './symbol-sum.js';

/** A repeat at the wrong address is only noise there, and one with no address is lost, so the bar is low. */
const MAX_DOUBT = 0.02;
const FLAGS_MASK = blockB.pack({ type: 0, tp: 1, pty: 31, tail: 0 });

/** Each chance, over the share of all blocks that it is spread across. */
const WEIGHT = {
  otherFlags: 0.01,
  otherType: (0.3 * 0x10000) / (31 * 32),
  otherAddress: (0.1 * 0x10000) / 32,
  likeliest: 0.4 * 0x10000,
  awaited: 0.1 * 0x10000,
};

/** The groups that are expected to come next, the likeliest first. */
export interface Awaited {
  type: GroupType | undefined;
  tails: number[];
}

export interface Addressed {
  type: GroupType;
  tail: number;
  /** Blocks C and D, turned so that every repeat is the same way up. */
  word: Float32Array;
}

export class AddressReader {
  readonly #decoder = new BlockDecoder(MAX_DOUBT);
  /** TP and PTY, which every group has alike. They are taken from blocks that were read with no help, twice running. */
  #flags: number | undefined;
  #lastFlags: number | undefined;

  read([, b]: HeardGroup, symbols: Float32Array, next: Awaited): Addressed | undefined {
    if (b !== null) {
      if ((b & FLAGS_MASK) === this.#lastFlags) this.#flags = this.#lastFlags;
      this.#lastFlags = b & FLAGS_MASK;
    }
    const own = symbols.subarray(BLOCK_BITS, BLOCK_BITS + BLOCK_SYMBOLS);
    const block = this.#decoder.decode(own, [OFFSET_WORD.b], this.#prior(next));
    if (!block || block.doubt > MAX_DOUBT) return undefined;
    const word = symbols.slice(2 * BLOCK_BITS).map((likelihood) => block.lastSign * likelihood);
    word[0] = MAX_LIKELIHOOD;
    const { type, tail } = blockB.unpack(block.data);
    return { type, tail, word };
  }

  #prior({ type, tails }: Awaited): Prior | undefined {
    const flags = this.#flags;
    if (flags === undefined || type === undefined) return undefined;
    const expected = tails.map((tail) => flags | blockB.pack({ type, tp: 0, pty: 0, tail }));
    const weight = (data: number) => {
      if ((data & FLAGS_MASK) !== flags) return WEIGHT.otherFlags;
      if (expected.includes(data)) return data === expected[0] ? WEIGHT.likeliest : WEIGHT.awaited;
      return data >> 11 === type ? WEIGHT.otherAddress : WEIGHT.otherType;
    };
    return { weight, expected, otherWeight: WEIGHT.otherAddress };
  }
}
