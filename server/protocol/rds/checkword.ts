import { BLOCK_BITS, type HeardGroup } from './group.js';

/** EN 50067, 2.3: x¹⁰+x⁸+x⁷+x⁵+x⁴+x³+1. */
const GENERATOR = 0x5b9;

/** EN 50067, annex A. Version B groups mark their third block with C′. */
export const OFFSET_WORD = { a: 0x0fc, b: 0x198, c: 0x168, cPrime: 0x350, d: 0x1b4 } as const;

/** The remainder of a 26-bit block. For an undamaged block it is the offset word. */
export function syndrome(block: number): number {
  for (let bit = BLOCK_BITS - 1; bit >= 10; bit--) {
    if (block & (1 << bit)) block ^= GENERATOR << (bit - 10);
  }
  return block;
}

/** The syndrome after the block's window slides on by one bit. */
export function slideSyndrome(previous: number, entering: number, leaving: number): number {
  const shifted = ((leaving ? previous ^ TOP_BIT_SYNDROME : previous) << 1) | entering;
  return shifted & 0x400 ? shifted ^ GENERATOR : shifted;
}

const TOP_BIT_SYNDROME = syndrome(1 << (BLOCK_BITS - 1));

/** No burst of five bits or fewer has this syndrome, so no receiver repairs a block that was sent as lost. */
const SPOILED = 0x3ff;

/** A group's four 26-bit blocks. A lost block keeps its place in time and gets a checkword that cannot pass. */
export function encodeBlocks(group: HeardGroup): number[] {
  const versionB = Boolean((group[1] ?? 0) & 0x0800);
  const offsets = [OFFSET_WORD.a, OFFSET_WORD.b, versionB ? OFFSET_WORD.cPrime : OFFSET_WORD.c, OFFSET_WORD.d];
  return offsets.map((offset, i) => {
    const data = (group[i] ?? 0) << 10;
    return data | (syndrome(data) ^ offset ^ (group[i] === null ? SPOILED : 0));
  });
}
