/** The latest notices, and how far each channel has got through them. Both are stored, so a restart loses none. */
import { createHash } from 'node:crypto';
import type { Addressed } from './notice.js';

export const MAX_WAITING_NOTICES = 500;
const PROGRESS_KEY = 'notices';

export interface Memory {
  recall(key: string): unknown;
  remember(key: string, value: unknown): void;
  transaction(work: () => void): void;
}

export interface Destination {
  kind: 'syslog' | 'e-mail' | 'webhook' | 'trap';
  /** Tells it from the others of its kind. */
  address: string;
}

/** One channel's view of the journal. */
export interface Queue {
  /** The oldest notice that waits. It stays until `done` is called. */
  first(): { notice: Addressed; done(): void } | undefined;
}

interface Progress {
  /** The number of the next notice to be added. */
  end: number;
  /** For each destination, the number of the next notice to send. */
  places: Record<string, number>;
}

/** The entries are used in rotation, so adding a notice writes only that one. */
const entryKey = (number: number) => `notice ${number % MAX_WAITING_NOTICES}`;
/** An address may be a secret. */
const placeKey = ({ kind, address }: Destination) =>
  `${kind} ${createHash('sha256').update(address).digest('hex').slice(0, 16)}`;
const kindOf = (key: string) => key.split(' ')[0];

export class Journal {
  readonly #progress: Progress;

  constructor(private readonly memory: Memory) {
    this.#progress = { end: 0, places: {}, ...(memory.recall(PROGRESS_KEY) as Progress | undefined) };
  }

  add(notice: Addressed): void {
    if (Object.keys(this.#progress.places).length === 0) return;
    this.memory.transaction(() => {
      this.memory.remember(entryKey(this.#progress.end++), notice);
      this.#save();
    });
  }

  /**
   * A destination that stays keeps its place. A new one takes over from the furthest behind of its kind that has gone, since that is what
   * correcting an address looks like. Gives the number of waiting notices that are left with nowhere to go.
   */
  address(destinations: readonly Destination[]): number {
    const { end, places } = this.#progress;
    const keys = destinations.map(placeKey);
    const gone = Object.keys(places)
      .filter((key) => !keys.includes(key))
      .sort((a, b) => places[a]! - places[b]!);
    const inherit = (key: string) => {
      const at = gone.findIndex((other) => kindOf(other) === kindOf(key));
      return at < 0 ? end : this.#placeOf(gone.splice(at, 1)[0]!);
    };
    const next = Object.fromEntries([...new Set(keys)].map((key) => [key, places[key] ?? inherit(key)]));
    const abandoned = end - Math.min(end, ...gone.map((key) => this.#placeOf(key)));
    this.#progress.places = next;
    if (JSON.stringify(next) !== JSON.stringify(places)) this.#save();
    return abandoned;
  }

  queueOf(destination: Destination): Queue {
    const key = placeKey(destination);
    return {
      first: () => {
        for (let number = this.#placeOf(key); number < this.#progress.end; number++) {
          const notice = this.memory.recall(entryKey(number)) as Addressed | undefined;
          if (notice) return { notice, done: () => this.#pass(key, number) };
        }
        return undefined;
      },
    };
  }

  #placeOf(key: string): number {
    const { end, places } = this.#progress;
    return Math.max(places[key] ?? end, end - MAX_WAITING_NOTICES);
  }

  #pass(key: string, number: number): void {
    this.#progress.places[key] = Math.max(this.#placeOf(key), number + 1);
    this.#save();
  }

  #save(): void {
    this.memory.remember(PROGRESS_KEY, this.#progress);
  }
}
