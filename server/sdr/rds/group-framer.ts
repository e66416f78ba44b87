/** Symbol likelihoods in, groups out: finds where groups start, and has each block decoded. */
import { OFFSET_WORD, slideSyndrome } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS, GROUP_BITS, type HeardGroup } from '../../protocol/rds/group.js';
import { BLOCK_SYMBOLS, BlockDecoder } from './block-decoder.js';

const HISTORY = 2048;
/** Groups are decoded this long after they end, so that finding or losing the frame costs none of them. */
const LAG_GROUPS = 3;
/** Each undamaged block adds one to the score of the framing that it fits, and scores fade by this much a group. */
const FADE = 0.7;
/** Three blocks within two groups. Noise manages that about once an hour, and then yields no block. */
const LOCK_SCORE = 2.3;
const UNLOCK_SCORE = 0.1;
/** What a decoded block adds to the certainty of the symbol that it shares with the next. */
const CARRIED_LIKELIHOOD = 5;

const BLOCK_BY_OFFSET = new Int8Array(1024).fill(-1);
for (const [offset, block] of [
  [OFFSET_WORD.a, 0],
  [OFFSET_WORD.b, 1],
  [OFFSET_WORD.c, 2],
  [OFFSET_WORD.cPrime, 2],
  [OFFSET_WORD.d, 3],
] as const) {
  BLOCK_BY_OFFSET[offset] = block;
}

/** `endBit` counts symbols from the stream's start. */
export type GroupSink = (group: HeardGroup, endBit: number) => void;

export class GroupFramer {
  readonly #sink: GroupSink;
  readonly #decoder = new BlockDecoder();
  readonly #history = new Float32Array(HISTORY);
  readonly #block = new Float32Array(BLOCK_SYMBOLS);
  #count = 0;
  #bits = 0;
  #syndrome = 0;
  /** By the position, within a group's length, at which groups would end. */
  readonly #scores = new Float32Array(GROUP_BITS);
  #framing: number | undefined;
  #decodedTo = 0;
  #lastSign = 0;

  constructor(sink: GroupSink) {
    this.#sink = sink;
  }

  push(likelihood: number): void {
    const bit = Number(likelihood > 0 !== this.#history[(this.#count + HISTORY - 1) % HISTORY]! > 0);
    this.#history[this.#count++ % HISTORY] = likelihood;
    this.#syndrome = slideSyndrome(this.#syndrome, bit, this.#bits >> (BLOCK_BITS - 1));
    this.#bits = ((this.#bits << 1) | bit) & 0x3ffffff;

    const block = BLOCK_BY_OFFSET[this.#syndrome]!;
    if (block >= 0) this.#vote((this.#count + (3 - block) * BLOCK_BITS) % GROUP_BITS);
    const position = this.#count % GROUP_BITS;
    this.#scores[position]! *= FADE;
    if (position !== this.#framing) return;
    if (this.#scores[position]! < UNLOCK_SCORE) this.#framing = undefined;
    else this.#decodeUpTo(this.#count - LAG_GROUPS * GROUP_BITS);
  }

  /** Decodes the groups that were waiting, and what there is of the last. */
  flush(): void {
    const end = this.#count;
    for (let i = 0; i < GROUP_BITS; i++) this.#history[this.#count++ % HISTORY] = 0;
    this.#decodeUpTo(end + 3 * BLOCK_BITS);
  }

  #vote(framing: number): void {
    const score = ++this.#scores[framing]!;
    const rival = this.#framing === undefined ? 0 : this.#scores[this.#framing]! / FADE;
    if (framing === this.#framing || score < Math.max(LOCK_SCORE, rival + 0.5)) return;
    this.#framing = framing;
    this.#lastSign = 0;
  }

  #decodeUpTo(limit: number): void {
    if (this.#framing === undefined) return;
    const earliest = Math.max(
      this.#decodedTo + GROUP_BITS / 2,
      this.#count - (LAG_GROUPS + 3) * GROUP_BITS,
      BLOCK_BITS,
    );
    for (
      let end = earliest + ((((this.#framing - earliest) % GROUP_BITS) + GROUP_BITS) % GROUP_BITS);
      end <= limit;
      end += GROUP_BITS
    ) {
      const start = end - GROUP_BITS;
      const a = this.#decodeBlock(start, [OFFSET_WORD.a]);
      const b = this.#decodeBlock(start + BLOCK_BITS, [OFFSET_WORD.b]);
      const third =
        b === null ? [OFFSET_WORD.c, OFFSET_WORD.cPrime] : [b & 0x0800 ? OFFSET_WORD.cPrime : OFFSET_WORD.c];
      const c = this.#decodeBlock(start + 2 * BLOCK_BITS, third);
      const d = this.#decodeBlock(start + 3 * BLOCK_BITS, [OFFSET_WORD.d]);
      this.#decodedTo = end;
      const decoded = [a, b, c, d].filter((value) => value !== null).length;
      // A weak signal has few undamaged blocks, so whole groups that were repaired hold the frame too.
      if (decoded === 4) this.#scores[this.#framing]! += 0.5;
      if (decoded > 0) this.#sink([a, b, c, d], end);
    }
  }

  #decodeBlock(start: number, offsets: number[]): number | null {
    for (let i = 0, at = start - 1; i < BLOCK_SYMBOLS; i++, at++)
      this.#block[i] = at < 0 ? 0 : this.#history[at % HISTORY]!;
    if (this.#lastSign)
      this.#block[0] = this.#lastSign * (Math.max(0, this.#lastSign * this.#block[0]!) + CARRIED_LIKELIHOOD);
    const block = this.#decoder.decode(this.#block, offsets);
    this.#lastSign = block?.lastSign ?? 0;
    return block?.data ?? null;
  }
}
