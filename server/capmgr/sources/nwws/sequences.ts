/** Each of NWS's ingest processes numbers its products, so a number that is passed over is a product lost. */
import { HOUR_MS } from '../../../core/time/clock.js';
import type { Product } from './product.js';

/** The least recently heard first. */
export type Marks = [process: string, { sequence: number; atMs: number }][];

export interface Gap {
  /** Absent when the numbers cannot say how many products were missed, or whether any were. */
  count?: number;
  detail: string;
}

const MOST_PROCESSES = 32;
/** A live number that is further back than this is a count that has started again, and not a product out of turn. */
const MOST_OUT_OF_TURN = 100;

export class Sequences {
  readonly #last: Map<string, Marks[number][1]>;
  #afterBreak = true;

  constructor(marks: Marks = []) {
    this.#last = new Map(marks);
  }

  get marks(): Marks {
    return [...this.#last];
  }

  /** When the newest product came. */
  get heardMs(): number | undefined {
    return this.marks.at(-1)?.[1].atMs;
  }

  /** The next product comes after a break in the connection. */
  interrupt(): void {
    this.#afterBreak = true;
  }

  /** Gives the gap before a product, if there is one. */
  follow({ id, replayed }: Pick<Product, 'id' | 'replayed'>, nowMs: number): Gap | undefined {
    const [, process, digits] = /^(\d{1,15})\.(\d{1,15})$/.exec(id) ?? [];
    if (!process) return undefined;
    const sequence = Number(digits);
    const last = this.#last.get(process)?.sequence;
    const lostTrack = this.#afterBreak && last === undefined && this.#last.size > 0;
    this.#afterBreak = false;
    if (last !== undefined && sequence <= last && (replayed || last - sequence <= MOST_OUT_OF_TURN)) return undefined;

    this.#mark(process, sequence, nowMs);
    if (lostTrack) return { detail: `the numbering changed to ${id} during a break` };
    if (last === undefined || sequence <= last + 1) return undefined;
    const count = sequence - last - 1;
    return { count, detail: `${process}.${last + 1}${count > 1 ? ` to ${process}.${sequence - 1}` : ''}` };
  }

  #mark(process: string, sequence: number, atMs: number): void {
    // Only time spent listening ages a process, or a long outage would erase the evidence of itself.
    const heardMs = this.heardMs ?? atMs;
    this.#last.delete(process);
    this.#last.set(process, { sequence, atMs });
    if (atMs - heardMs > HOUR_MS) for (const mark of this.#last.values()) mark.atMs = atMs;
    for (const [other, mark] of this.#last)
      if (this.#last.size > MOST_PROCESSES || atMs - mark.atMs > HOUR_MS) this.#last.delete(other);
  }
}
