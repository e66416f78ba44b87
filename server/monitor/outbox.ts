/** Keeps one channel's notices in order until they have gone. Nothing waits for it. */
import { blameClock, type JudgedClock } from '../core/certificate-dates.js';
import type { Cancel, Clock } from '../core/clock.js';
import type { Report } from '../core/report.js';
import { explainSystemError } from '../core/system-error.js';
import type { Channel, Notice } from './notice.js';

export const MAX_WAITING_NOTICES = 500;
const RETRY_MS = { first: 1000, longest: 60_000 };
const FAILURES_FOR_FAULT = 3;

export class Outbox {
  readonly #waiting: Notice[] = [];
  #busy = false;
  #stopped = false;
  #failures = 0;
  #cancelRetry: Cancel | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly clock: Clock & JudgedClock,
    private readonly faults: Report['faults'],
  ) {}

  get #faultId(): string {
    return `notify:${this.channel.name}`;
  }

  add(notice: Notice): void {
    if (notice.id === this.#faultId) return;
    // The first may be on its way, so the oldest that can be given up is the second.
    if (this.#waiting.push(notice) > MAX_WAITING_NOTICES) this.#waiting.splice(1, 1);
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
    for (let notice; !this.#stopped && (notice = this.#waiting[0]);) {
      try {
        await this.channel.send(notice);
        this.#waiting.shift();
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
    const usual = 'They wait and are tried again. Check the network and the monitor settings.';
    const { problem, advice } = blameClock(explainSystemError(error), usual, this.clock);
    this.faults.set(this.#faultId, {
      part: 'system',
      severity: 'warning',
      summary: `Notices are not getting out by ${this.channel.name}: ${problem}`,
      advice,
    });
  }
}
