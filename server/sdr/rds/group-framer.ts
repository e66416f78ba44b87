/** Symbol likelihoods in, groups out: finds where groups start, and has each block decoded. */
import { OFFSET_WORD, slideSyndrome } from '../../protocol/rds/checkword.js';
import { BLOCK_BITS, GROUP_BITS, type HeardGroup } from '../../protocol/rds/group.js';
import { BLOCK_SYMBOLS, BlockDecoder, expecting, type Prior } from './block-decoder.js';

const HISTORY = 2048;
/** Groups are decoded this long after they end, so that finding or losing the frame costs none of them. */
const LAG_GROUPS = 3;
/** Each undamaged block adds one to the score of the framing that it fits, and scores fade by this much a group. */
const FADE = 0.7;
/** Three blocks within two groups. Noise manages that about once an hour, and then yields no block. */
const LOCK_SCORE = 2.3;
const UNLOCK_SCORE = 0.1;
/** A weak signal has too few undamaged blocks for that, so a second score fades more slowly: four blocks in ten groups. */
const SLOW_FADE = 0.96;
const SLOW_LOCK_SCORE = 3.4;
/** A block comes out when the odds that it is wrong are less than this. */
const MAX_DOUBT = 0.064;
/** A PI is expected once it has been read this often running with no help, and then has this chance. */
const PI_RUN = 3;
const PI_CHANCE = 0.5;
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
export type GroupSink = (group: HeardGroup, endBit: number, symbols: Float32Array) => void;

export class GroupFramer {
  readonly #sink: GroupSink;
  readonly #decoder = new BlockDecoder(MAX_DOUBT);
  readonly #history = new Float32Array(HISTORY);
  readonly #block = new Float32Array(BLOCK_SYMBOLS);
  #count = 0;
  #bits = 0;
  #syndrome = 0;
  /** By the position, within a group's length, at which groups would end. */
  readonly #scores = new Float32Array(GROUP_BITS);
  readonly #slowScores = new Float32Array(GROUP_BITS);
  #framing: number | undefined;
  #decodedTo = 0;
  #lastSign = 0;
  #lastPi = { data: 0, run: 0 };
  #piPrior: Prior | undefined;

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
    this.#slowScores[position]! *= SLOW_FADE;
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
    const [score, slowScore] = [++this.#scores[framing]!, ++this.#slowScores[framing]!];
    if (framing === this.#framing) return;
    const rival = (scores: Float32Array) => (this.#framing === undefined ? 0 : scores[this.#framing]!);
    const winsQuickly = score >= Math.max(LOCK_SCORE, rival(this.#scores) / FADE + 0.5);
    if (!winsQuickly && slowScore < SLOW_LOCK_SCORE + rival(this.#slowScores)) return;
    this.#slowScores.fill(0)[framing] = slowScore;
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
      const a = this.#decodePi(start);
      const b = this.#decodeBlock(start + BLOCK_BITS, [OFFSET_WORD.b]);
      const third =
        b === null ? [OFFSET_WORD.c, OFFSET_WORD.cPrime] : [b & 0x0800 ? OFFSET_WORD.cPrime : OFFSET_WORD.c];
      const c = this.#decodeBlock(start + 2 * BLOCK_BITS, third);
      const d = this.#decodeBlock(start + 3 * BLOCK_BITS, [OFFSET_WORD.d]);
      this.#decodedTo = end;
      const decoded = [a, b, c, d].filter((value) => value !== null).length;
      // A weak signal has few undamaged blocks, so whole groups that were repaired, and the known PI, hold the frame too.
      if (decoded === 4 || a === this.#piPrior?.expected[0]) this.#scores[this.#framing]! += 0.5;
      if (decoded > 0) this.#sink([a, b, c, d], end, this.#copy(start, new Float32Array(GROUP_BITS + 1)));
    }
  }

  /** The PI is learned without its own help, so that a change of it is always followed. */
  #decodePi(start: number): number | null {
    const lastSign = this.#lastSign;
    const alone = this.#decodeBlock(start, [OFFSET_WORD.a]);
    if (alone !== null) {
      this.#lastPi = { data: alone, run: alone === this.#lastPi.data ? this.#lastPi.run + 1 : 1 };
      if (this.#lastPi.run === PI_RUN) this.#piPrior = expecting(new Map([[alone, PI_CHANCE]]));
    }
    if (!this.#piPrior || alone === this.#piPrior.expected[0]) return alone;
    this.#lastSign = lastSign;
    return this.#decodeBlock(start, [OFFSET_WORD.a], this.#piPrior);
  }

  #decodeBlock(start: number, offsets: number[], prior?: Prior): number | null {
    const symbols = this.#copy(start, this.#block);
    if (this.#lastSign) symbols[0] = this.#lastSign * (Math.max(0, this.#lastSign * symbols[0]!) + CARRIED_LIKELIHOOD);
    const block = this.#decoder.decode(symbols, offsets, prior);
    const isSure = block && block.doubt < MAX_DOUBT;
    this.#lastSign = isSure ? block.lastSign : 0;
    return isSure ? block.data : null;
  }

  /** From the symbol before `start`, against which the first bit is read. */
  #copy(start: number, symbols: Float32Array): Float32Array {
    for (let i = 0, at = start - 1; i < symbols.length; i++, at++)
      symbols[i] = at < 0 ? 0 : this.#history[at % HISTORY]!;
    return symbols;
  }
}
