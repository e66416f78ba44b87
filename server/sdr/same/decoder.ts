/** Audio in, SAME headers and end markers out, as they happen. */
import type { SameEvent } from '../../contracts/heard.js';
import { InputError } from '../../protocol/input-error.js';
import { BAUD, PREAMBLE_BYTES } from '../../protocol/same/burst.js';
import { MAX_HEADER_LENGTH } from '../../protocol/same/header.js';
import { BurstFinder, type BurstStart } from './burst-finder.js';
import { BurstReader, KNOWN_BITS } from './burst-reader.js';
import { combine } from './combiner.js';
import { ToneFilters } from './tone-filters.js';

export const MIN_AUDIO_RATE_HZ = 7000;
const MAX_AUDIO_RATE_HZ = 768_000;
/** From one burst to the next but one: two of the longest headers with their pauses, and some slack. */
const BURSTS_WITHIN_SECONDS = 2 * ((8 * (MAX_HEADER_LENGTH + PREAMBLE_BYTES)) / BAUD + 1) + 2;
const END_MARKERS_WITHIN_SECONDS = 4;
const SHORTEST_HEADER_LENGTH = 35;
const HISTORY_BITS = 2 * KNOWN_BITS;
const PIECE_SAMPLES = 32_768;

export class SameDecoder {
  readonly #rateHz: number;
  readonly #tones: ToneFilters;
  readonly #finder: BurstFinder;
  /** The bursts of the header under way. The last is still being read. */
  #bursts: BurstReader[] = [];
  #reading: BurstReader | undefined;
  #reported: { text: string; bursts: number } | undefined;
  #endMarkerSeconds = -Infinity;
  #events: SameEvent[] = [];

  constructor(rateHz: number) {
    if (!(rateHz >= MIN_AUDIO_RATE_HZ && rateHz <= MAX_AUDIO_RATE_HZ)) {
      throw new InputError(
        `a sample rate of ${rateHz} Hz cannot be used. SAME needs ${MIN_AUDIO_RATE_HZ} to ${MAX_AUDIO_RATE_HZ} Hz.`,
      );
    }
    this.#rateHz = rateHz;
    this.#tones = new ToneFilters(rateHz);
    this.#finder = new BurstFinder(this.#tones);
  }

  push(audio: Float32Array): SameEvent[] {
    const tones = this.#tones;
    for (let at = 0; at < audio.length; at += PIECE_SAMPLES) {
      tones.push(audio.subarray(at, at + PIECE_SAMPLES));
      for (let start = this.#finder.find(); start; start = this.#finder.find()) {
        this.#readUpTo(start.position - KNOWN_BITS * tones.samplesPerBit);
        this.#begin(start);
      }
      this.#readUpTo(tones.end);
      tones.keep(Math.ceil(HISTORY_BITS * tones.samplesPerBit));
    }
    return this.#events.splice(0);
  }

  /** For a recording that ends on its last bit. */
  flush(): SameEvent[] {
    return this.push(new Float32Array(Math.ceil(this.#rateHz / 10)));
  }

  #begin({ kind, position }: BurstStart): void {
    const seconds = this.#seconds(position);
    const startSeconds = seconds - (8 * (PREAMBLE_BYTES + kind.length)) / BAUD;
    this.#bursts = this.#bursts
      .filter((burst) => kind === 'ZCZC' && seconds - this.#seconds(burst.start) < BURSTS_WITHIN_SECONDS)
      .slice(-2);
    if (this.#bursts.length === 0) this.#reported = undefined;
    this.#reading = kind === 'ZCZC' ? new BurstReader(this.#tones, position) : undefined;
    if (this.#reading) {
      this.#bursts.push(this.#reading);
      this.#events.push({ type: 'burst', seconds: startSeconds });
      return;
    }
    if (seconds - this.#endMarkerSeconds > END_MARKERS_WITHIN_SECONDS)
      this.#events.push({ type: 'end', seconds: startSeconds });
    this.#endMarkerSeconds = seconds;
  }

  #readUpTo(limit: number): void {
    for (let reading = this.#reading; reading?.readCharacter(limit); reading = this.#reading) {
      if (this.#bursts.length < 2 || reading.likelihoods.length < 8 * (SHORTEST_HEADER_LENGTH - 4)) continue;
      const all = this.#bursts;
      // The first of three may be the last of another header, or damaged past use, and so may the second.
      const choices = all.length > 2 ? [all, all.slice(1), [all[0]!, all[2]!]] : [all];
      for (const bursts of choices) {
        const text = combine(bursts);
        if (!text || 8 * (text.length - 4) > reading.likelihoods.length) continue;
        this.#report(text, reading);
        break;
      }
    }
  }

  #report(text: string, reading: BurstReader): void {
    this.#reading = undefined;
    const repeat = text === this.#reported?.text;
    const bursts = repeat ? this.#reported!.bursts + 1 : this.#bursts.length;
    this.#reported = { text, bursts };
    // After three, the next burst starts a new message, even if no end marker came.
    if (bursts >= 3) this.#bursts = [];
    if (repeat) return;
    this.#endMarkerSeconds = -Infinity;
    this.#events.push({ type: 'header', text, seconds: this.#seconds(reading.position) });
  }

  #seconds(position: number): number {
    return (position * this.#tones.decimation) / this.#rateHz + 1 / BAUD;
  }
}
