/**
 * One version of one alert, put together from the words heard.
 * Where the demodulator gives symbols, a text word is the sum of its repeats. Otherwise each word is decided by a vote.
 */
import type { HeardAlert } from '../../contracts/heard.js';
import type { Point } from '../../protocol/geometry.js';
import { evidenceOf } from '../../protocol/oda/digest.js';
import type { HeardGeoCode } from '../../protocol/oda/geo.js';
import { type OdaControl, readIdentity, readTiming } from '../../protocol/oda/message.js';
import { ADDRESS, identityEven, WORDS_PER_SEGMENT } from '../../protocol/oda/words.js';
import { END_OF_TEXT } from '../../protocol/rds/charset.js';
import { wordBytes } from '../../protocol/rds/group.js';
import { RepeatFinder } from '../combining/repeat-finder.js';
import { type Reading, TextWord } from '../combining/text-word.js';

/** A word is shown, and a text is called whole, when the odds that it is wrong are less than these. */
const MAX_WORD_DOUBT = 1e-3;
const MAX_TEXT_DOUBT = 3e-5;

const UNHEARD: Reading = { winner: undefined, doubt: Infinity, firm: false };

class Vote {
  readonly #counts = new Map<number, number>();
  /** A tie has no winner. */
  reading = UNHEARD;

  add(value: number): void {
    if (this.#counts.size < 16 || this.#counts.has(value)) this.#counts.set(value, (this.#counts.get(value) ?? 0) + 1);
    const [first, second] = [...this.#counts].sort((a, b) => b[1] - a[1]);
    this.reading = first![1] > (second?.[1] ?? 0) ? { winner: first![0], doubt: 0, firm: first![1] > 1 } : UNHEARD;
  }
}

const MAX_GEO_CODES = 4000;

export class AlertAssembly {
  readonly repeats = new RepeatFinder();
  /** By address, and for text by segment and address. */
  readonly #votes = new Map<number, Vote>();
  readonly #sums = new Map<number, TextWord>();
  readonly #geo = new Map<string, HeardGeoCode | { type: 'polygon'; ring: Point[] }>();
  #ring: Point[] = [];

  constructor(readonly control: OdaControl) {}

  /** Address 2, with segment 0. */
  get identity(): number | undefined {
    return this.#reading(ADDRESS.identityEven).winner;
  }

  addWord(address: number, word: number): void {
    this.#vote(address).add(address === ADDRESS.identityEven ? withoutSegment(word) : word);
  }

  /** Whether an address 2 differs from this alert's. */
  isAnother(word: number): boolean {
    return this.identity !== undefined && withoutSegment(word) !== this.identity;
  }

  addText(segment: number, index: number, word: number | Float32Array): void {
    const key = segment * 32 + index;
    if (typeof word === 'number') return this.#vote(key).add(word);
    if (!this.#sums.has(key)) this.#sums.set(key, new TextWord());
    this.#sums.get(key)!.add(word);
  }

  /** Whether a word is a repeat of the one in this place. Undefined where there are no symbols to tell by. */
  resembles(segment: number, index: number, word: number | Float32Array): boolean | undefined {
    return typeof word === 'number' ? undefined : this.#sums.get(segment * 32 + index)?.resembles(word);
  }

  addGeoCode(code: HeardGeoCode): void {
    if (code.type !== 'vertex') return this.#keepGeo(code);
    if (code.counter !== this.#ring.length % 8) this.#ring = [];
    if (code.counter === this.#ring.length % 8) this.#ring.push(code.point);
    if (!code.last) return;
    if (this.#ring.length === code.points) this.#keepGeo({ type: 'polygon', ring: this.#ring });
    this.#ring = [];
  }

  /** Undefined until both halves of the identity have arrived. */
  result(): HeardAlert | undefined {
    const identity = [ADDRESS.identityEven, ADDRESS.identityOdd, ADDRESS.timing].map((address) =>
      this.#reading(address),
    );
    const [even, odd, timing] = identity.map(({ winner }) => winner);
    if (even === undefined || odd === undefined) return undefined;
    const words = this.#textWords(identityEven.unpack(even).segmentCount);
    const doubt = words.reduce((sum, word) => sum + word.doubt, 0);
    const complete =
      doubt < Infinity && doubt < MAX_TEXT_DOUBT * evidenceOf(this.control.digest, textOf(words), timing);
    const isShown = (word: Reading) => complete || word.doubt < MAX_WORD_DOUBT;
    const gap = words.findIndex((word) => !isShown(word));
    const agency = [ADDRESS.originatorEven, ADDRESS.originatorOdd].flatMap((address) =>
      wordBytes(this.#reading(address).winner ?? 0x20202020),
    );
    const geo = [...this.#geo.values()];
    return {
      ...this.control,
      ...readIdentity(even, odd),
      ...(timing === undefined ? {} : readTiming(timing)),
      agency: printable(String.fromCharCode(...agency)).trim(),
      sameCodes: geo.flatMap((code) => (code.type === 'same' ? code.code : [])),
      ansiCodes: geo.flatMap((code) => (code.type === 'ansi' ? code.entity : [])),
      circles: geo.flatMap((code) => (code.type === 'circle' ? code.circle : [])),
      polygons: geo.flatMap((code) => (code.type === 'polygon' ? [code.ring] : [])),
      text: printable(textOf(gap < 0 ? words : words.slice(0, gap))),
      complete,
      firm: complete && [...identity.slice(0, 2), ...words].every(({ firm }) => firm),
      fraction: words.length > 0 ? words.filter(isShown).length / words.length : 1,
    };
  }

  /** Every word that belongs to the text: a segment ends with the word that has its end mark. */
  #textWords(segmentCount: number): Reading[] {
    const words: Reading[] = [];
    for (let segment = 1; segment <= segmentCount; segment++) {
      for (let index = 0; index < WORDS_PER_SEGMENT; index++) {
        const word = this.#reading(segment * 32 + index);
        words.push(word);
        if (wordBytes(word.winner ?? 0).includes(END_OF_TEXT)) break;
      }
    }
    return words;
  }

  #reading(key: number): Reading {
    return (this.#sums.get(key) ?? this.#votes.get(key))?.reading ?? UNHEARD;
  }

  #vote(key: number): Vote {
    const vote = this.#votes.get(key) ?? new Vote();
    this.#votes.set(key, vote);
    return vote;
  }

  #keepGeo(code: HeardGeoCode | { type: 'polygon'; ring: Point[] }): void {
    if (this.#geo.size < MAX_GEO_CODES) this.#geo.set(JSON.stringify(code), code);
  }
}

/** The segment number changes as the text goes on, and has no part in the identity. */
function withoutSegment(word: number): number {
  return identityEven.pack({ ...identityEven.unpack(word), segment: 0 });
}

function textOf(words: Reading[]): string {
  const codes = words.flatMap(({ winner = 0 }) => {
    const bytes = wordBytes(winner);
    return bytes.includes(END_OF_TEXT) ? bytes.slice(0, bytes.indexOf(END_OF_TEXT)) : bytes;
  });
  return Buffer.from(codes).toString('latin1');
}

function printable(text: string): string {
  return text.replace(/[^\n -~]/g, ' ');
}
