/** The segment number in address 2. It must be read from one hearing, but the rest of its block is known, and so is its order. */
import { identityEven } from '../../protocol/oda/words.js';
import { OFFSET_WORD } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS } from '../../protocol/rds/group.js';
import { BlockDecoder, expecting } from '../rds/block-decoder.js';

/** A wrong number misplaces sixteen words. */
const MAX_DOUBT = 1e-3;
const CHANCE = { same: 0.5, next: 0.3, anyOther: 0.19 };

const decoder = new BlockDecoder(MAX_DOUBT);

/** `identity` is the alert's address 2, and `last` the segment before this one. */
export function readSegment(word: Float32Array, identity: number, last: number): number | undefined {
  const fields = identityEven.unpack(identity);
  const chances = new Map<number, number>();
  for (let segment = 0; segment <= fields.segmentCount; segment++) {
    const inOrder = segment === last ? CHANCE.same : segment === last + 1 ? CHANCE.next : 0;
    chances.set(
      identityEven.pack({ ...fields, segment }) & 0xffff,
      inOrder + CHANCE.anyOther / (fields.segmentCount + 1),
    );
  }
  const block = decoder.decode(word.subarray(BLOCK_BITS), [OFFSET_WORD.d], expecting(chances));
  return block && block.doubt < MAX_DOUBT && chances.has(block.data)
    ? identityEven.unpack(block.data).segment
    : undefined;
}
