/** Paces a one-way link: new alerts first, then repeats, within a rate. */
import type { RelayConfig } from '../config/headend.js';
import type { Cancel, Clock } from '../core/time/clock.js';
import type { Relayed } from './alerts-in-force.js';

const FIRST_REPEAT_MS = 2000;

interface Turn {
  alert: Relayed;
  sent: number;
  dueMs: number;
}

export class Carousel {
  #turns: Turn[] = [];
  #freeMs = 0;
  #cancel: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly settings: Pick<RelayConfig, 'repeatSeconds' | 'kilobitsPerSecond'>,
    /** False if it could not be sent, which then does not count as a turn. */
    private readonly send: (datagram: Uint8Array) => boolean,
  ) {}

  add(alert: Relayed): void {
    this.#turns.push({ alert, sent: 0, dueMs: 0 });
    this.#step();
  }

  remove(alert: Relayed): void {
    this.#turns = this.#turns.filter((turn) => turn.alert !== alert);
  }

  stop(): void {
    this.#cancel?.();
  }

  #step(): void {
    const { clock, settings } = this;
    const nowMs = clock.monotonicMs();
    this.#cancel?.();
    this.#turns = this.#turns.filter(({ alert }) => alert.expiresMs > clock.now());
    // One that has never gone is due at 0, and so comes before every repeat.
    const next = this.#turns.reduce<Turn | undefined>(
      (first, turn) => (first && first.dueMs <= turn.dueMs ? first : turn),
      undefined,
    );
    if (!next) return;
    if (nowMs >= Math.max(next.dueMs, this.#freeMs)) {
      const went = this.send(next.alert.datagram);
      this.#freeMs = nowMs + (went ? (8 * next.alert.datagram.length) / settings.kilobitsPerSecond : 250);
      if (went) next.dueMs = nowMs + Math.min(FIRST_REPEAT_MS * 2 ** next.sent++, settings.repeatSeconds * 1000);
      this.#cancel = clock.after(this.#freeMs - nowMs, () => this.#step());
    } else this.#cancel = clock.after(Math.max(next.dueMs, this.#freeMs) - nowMs, () => this.#step());
  }
}
