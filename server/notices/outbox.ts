/** Sends one channel's notices in order, each until it has gone. Nothing waits for it. */
import type { Report } from '../core/report.js';
import { explainSystemError } from '../core/system-error.js';
import { blameClock, type JudgedClock } from '../core/time/certificate-dates.js';
import type { Cancel, Clock } from '../core/time/clock.js';
import type { Queue } from './journal.js';
import type { Channel } from './notice.js';

const RETRY_MS = { first: 1000, longest: 60_000 };
const FAILURES_FOR_FAULT = 3;

export class Outbox {
  #busy = false;
  #stopped = false;
  #failures = 0;
  #cancelRetry: Cancel | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly queue: Queue,
    private readonly clock: Clock & JudgedClock,
    private readonly faults: Report['faults'],
  ) {}

  get #faultId(): string {
    return `notify:${this.channel.name}`;
  }

  /** Call it when there may be something to send. */
  wake(): void {
    if (!this.#busy) void this.#drain();
  }

  stop(): void {
    this.#stopped = true;
    this.#cancelRetry?.();
    this.channel.close?.();
    this.faults.clear(this.#faultId);
  }

  async #drain(): Promise<void> {
    this.#busy = true;
    for (let first; !this.#stopped && (first = this.queue.first());) {
      if (first.notice.id === this.#faultId) {
        first.done();
        continue;
      }
      try {
        await this.channel.send(first.notice);
        // The queue has passed to another outbox, or its store is closed. Twice is better than never.
        if (this.#stopped) return;
        first.done();
        this.#failures = 0;
        this.faults.clear(this.#faultId);
      } catch (error) {
        return this.#retry(error);
      }
    }
    this.#busy = false;
  }

  #retry(error: unknown): void {
    if (this.#stopped) return;
    this.#cancelRetry = this.clock.after(
      Math.min(RETRY_MS.first * 2 ** this.#failures, RETRY_MS.longest),
      () => void this.#drain(),
    );
    if (++this.#failures < FAILURES_FOR_FAULT) return;
    const usual =
      'They wait and are tried again. Check the network, and send a test from Settings, under Notifications.';
    const { problem, advice } = blameClock(explainSystemError(error), usual, this.clock);
    this.faults.set(this.#faultId, {
      part: 'system',
      severity: 'warning',
      summary: `Notices are not getting out by ${this.channel.name}: ${problem}`,
      advice,
    });
  }
}
