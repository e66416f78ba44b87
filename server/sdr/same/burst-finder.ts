/** Tone balance in, the starts of bursts out: the preamble opens a gate, and ZCZC or NNNN after it fixes the place. */
import { burstBits } from '../../protocol/same/burst.js';
import type { ToneFilters } from './tone-filters.js';

export interface BurstStart {
  kind: 'ZCZC' | 'NNNN';
  /** Where the last bit of those four letters is. */
  position: number;
}

const PREAMBLE_BYTES_MATCHED = 3;
const signs = (text: string) =>
  burstBits(text)
    .slice(-8 * (text.length + PREAMBLE_BYTES_MATCHED))
    .map((bit) => 2 * bit - 1);
const PATTERNS = (['ZCZC', 'NNNN'] as const).map((kind) => ({ kind, signs: signs(kind) }));

/** The gate is the preamble's match, averaged over about five bytes. Noise gives 0 ± 0.07. */
const GATE = { memory: 0.8, level: 0.3, openBits: 80 };
/** One end marker is acted on alone, so it must be the clearer. A header is proved by its other bursts. */
const MIN_SCORE = { ZCZC: 0.36, NNNN: 0.46 };
/** A clear signal must match clearly. A header's own text matches by up to a half. */
const MIN_AGREEMENT = 0.74;
/** A match two bytes early is fair too, so the best is taken only when this long has brought no better. */
const SETTLE_BITS = 20;

export class BurstFinder {
  readonly #tones: ToneFilters;
  readonly #byteOffsets: number[];
  /** The gate's value one byte ago, for each place in the byte. */
  readonly #gates: Float32Array;
  #next: number;
  #openUntil = 0;
  #best: (BurstStart & { score: number }) | undefined;

  constructor(tones: ToneFilters) {
    this.#tones = tones;
    this.#byteOffsets = Array.from({ length: 8 }, (_, bit) => Math.round((7 - bit) * tones.samplesPerBit));
    this.#gates = new Float32Array(Math.round(8 * tones.samplesPerBit));
    this.#next = this.#gates.length;
  }

  /** Reads on to the next burst, or to the end of what the filters have. */
  find(): BurstStart | undefined {
    const { origin, end, samplesPerBit } = this.#tones;
    const balance = this.#tones.balance.samples;
    const gates = this.#gates;
    const [o0 = 0, o1 = 0, o2 = 0, o3 = 0, o4 = 0, o5 = 0, o6 = 0] = this.#byteOffsets;
    let place = this.#next % gates.length;
    for (let at = this.#next; at < end; at++) {
      const i = at - origin;
      // 0xAB, least significant bit first. This loop runs on every sample, so it is written out.
      const match =
        balance[i - o0]! +
        balance[i - o1]! -
        balance[i - o2]! +
        balance[i - o3]! -
        balance[i - o4]! +
        balance[i - o5]! -
        balance[i - o6]! +
        balance[i]!;
      const gate = (gates[place] = GATE.memory * gates[place]! + ((1 - GATE.memory) / 8) * match);
      if (++place === gates.length) place = 0;
      if (gate > GATE.level) this.#openUntil = at + GATE.openBits * samplesPerBit;
      if (at < this.#openUntil) this.#score(balance, i, at);

      const best = this.#best;
      if (best && at - best.position > SETTLE_BITS * samplesPerBit) {
        this.#best = undefined;
        this.#openUntil = 0;
        this.#next = at + 1;
        gates.fill(0);
        return best;
      }
    }
    this.#next = Math.max(this.#next, end);
    return undefined;
  }

  #score(balance: Float32Array, index: number, position: number): void {
    const { samplesPerBit } = this.#tones;
    for (const { kind, signs } of PATTERNS) {
      let [preamble, letters, clarity] = [0, 0, 0];
      for (let bit = 0; bit < signs.length; bit++) {
        const match = signs[bit]! * (balance[index - Math.round((signs.length - 1 - bit) * samplesPerBit)] ?? 0);
        clarity += Math.abs(match) / signs.length;
        if (bit < 8 * PREAMBLE_BYTES_MATCHED) preamble += match / (8 * PREAMBLE_BYTES_MATCHED);
        else letters += match / 32;
      }
      // The preamble alone matches the letters by up to a half, so they must do nearly as well as it does.
      const score = (preamble + 2 * letters) / 3;
      const fits =
        letters > 0.62 * preamble &&
        preamble > 0.4 * letters &&
        score > Math.max(MIN_SCORE[kind], MIN_AGREEMENT * clarity);
      if (fits && score > (this.#best?.score ?? 0)) this.#best = { kind, position, score };
    }
  }
}
