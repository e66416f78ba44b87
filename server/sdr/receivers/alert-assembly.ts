/** One version of one alert, put together from the words heard. Each word is decided by a vote over its repeats. */
import type { HeardAlert } from '../../core/heard.js';
import type { Point } from '../../protocol/geometry.js';
import type { HeardGeoCode } from '../../protocol/oda/geo.js';
import { type OdaControl, readIdentity, readTiming } from '../../protocol/oda/message.js';
import { ADDRESS, identityEven, WORDS_PER_SEGMENT } from '../../protocol/oda/words.js';
import { END_OF_TEXT } from '../../protocol/rds/charset.js';
import { wordBytes } from '../../protocol/rds/group.js';

class Vote {
  readonly #counts = new Map<number, number>();
  /** Undefined in a tie. */
  winner: number | undefined;
  firm = false;

  add(value: number): void {
    if (this.#counts.size < 16 || this.#counts.has(value)) this.#counts.set(value, (this.#counts.get(value) ?? 0) + 1);
    const [first, second] = [...this.#counts].sort((a, b) => b[1] - a[1]);
    this.winner = first![1] > (second?.[1] ?? 0) ? first![0] : undefined;
    this.firm = this.winner !== undefined && first![1] > 1;
  }
}

const MAX_GEO_CODES = 4000;

export class AlertAssembly {
  /** By address, and for text by segment and address. */
  readonly #votes = new Map<number, Vote>();
  readonly #geo = new Map<string, HeardGeoCode | { type: 'polygon'; ring: Point[] }>();
  #ring: Point[] = [];

  constructor(readonly control: OdaControl) {}

  addWord(address: number, word: number): void {
    // The segment number changes as the text goes on, and has no part in the identity.
    this.#vote(address).add(
      address === ADDRESS.identityEven ? identityEven.pack({ ...identityEven.unpack(word), segment: 0 }) : word,
    );
  }

  addText(segment: number, index: number, word: number): void {
    this.#vote(segment * 32 + index).add(word);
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
      this.#votes.get(address),
    );
    const [even, odd, timing] = identity.map((vote) => vote?.winner);
    if (even === undefined || odd === undefined) return undefined;
    const { text, votes } = this.#text(identityEven.unpack(even).segmentCount);
    const decided = votes.filter((vote) => vote?.winner !== undefined).length;
    const agency = [ADDRESS.originatorEven, ADDRESS.originatorOdd].flatMap((address) =>
      wordBytes(this.#votes.get(address)?.winner ?? 0x20202020),
    );
    const geo = [...this.#geo.values()];
    return {
      ...this.control,
      ...readIdentity(even, odd),
      ...(timing === undefined ? {} : readTiming(timing)),
      agency: toText(agency).trim(),
      sameCodes: geo.flatMap((code) => (code.type === 'same' ? code.code : [])),
      ansiCodes: geo.flatMap((code) => (code.type === 'ansi' ? code.entity : [])),
      circles: geo.flatMap((code) => (code.type === 'circle' ? code.circle : [])),
      polygons: geo.flatMap((code) => (code.type === 'polygon' ? [code.ring] : [])),
      text,
      complete: decided === votes.length,
      firm: [...identity.slice(0, 2), ...votes].every((vote) => vote?.firm),
      fraction: votes.length > 0 ? decided / votes.length : 1,
    };
  }

  /** The text up to its first gap, and the votes on every word that belongs to it. */
  #text(segmentCount: number): { text: string; votes: (Vote | undefined)[] } {
    const votes: (Vote | undefined)[] = [];
    const codes: number[] = [];
    let gap = false;
    for (let segment = 1; segment <= segmentCount; segment++) {
      for (let index = 0; index < WORDS_PER_SEGMENT; index++) {
        const vote = this.#votes.get(segment * 32 + index);
        votes.push(vote);
        gap ||= vote?.winner === undefined;
        const bytes = wordBytes(vote?.winner ?? 0);
        const end = bytes.indexOf(END_OF_TEXT);
        if (!gap) codes.push(...(end < 0 ? bytes : bytes.slice(0, end)));
        if (end >= 0) break;
      }
    }
    return { text: toText(codes), votes };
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

function toText(codes: number[]): string {
  return Buffer.from(codes)
    .toString('latin1')
    .replace(/[^\n -~]/g, ' ');
}
