export type Cancel = () => void;

/** Time is handed in, so that a day of air can run in seconds. */
export interface Clock {
  /** UTC. It may step, so only expiry and clock time depend on it. */
  now(): number;
  /** Never steps. Everything that is paced or timed out uses this. */
  monotonicMs(): number;
  after(delayMs: number, action: () => void): Cancel;
}

export const SECOND_MS = 1000;
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

export const systemClock: Clock = {
  now: () => Date.now(),
  // Unlike performance.now(), this has the same zero in every thread.
  monotonicMs: () => Number(process.hrtime.bigint() / 1000n) / 1000,
  after(delayMs, action) {
    const timer = setTimeout(action, Math.min(Math.max(0, delayMs), 2 ** 31 - 1));
    return () => clearTimeout(timer);
  },
};

export function every(clock: Clock, periodMs: number, action: () => void): Cancel {
  const tick = () => {
    cancel = clock.after(periodMs, tick);
    action();
  };
  let cancel = clock.after(periodMs, tick);
  return () => cancel();
}

/** A clock that moves only when told to. */
export class VirtualClock implements Clock {
  #monotonicMs = 0;
  #originMs: number;
  /** Soonest first. */
  #timers: { dueMs: number; action: () => void }[] = [];

  constructor(startMs: number) {
    this.#originMs = startMs;
  }

  now(): number {
    return this.#originMs + this.#monotonicMs;
  }

  monotonicMs(): number {
    return this.#monotonicMs;
  }

  after(delayMs: number, action: () => void): Cancel {
    const timer = { dueMs: this.#monotonicMs + delayMs, action };
    this.#timers.splice(this.#timers.findLastIndex(({ dueMs }) => dueMs <= timer.dueMs) + 1, 0, timer);
    return () => void (this.#timers = this.#timers.filter((other) => other !== timer));
  }

  /** Runs the timers that fall due on the way. */
  advanceTo(monotonicMs: number): void {
    for (let timer = this.#timers[0]; timer && timer.dueMs <= monotonicMs; timer = this.#timers[0]) {
      this.#timers.shift();
      this.#monotonicMs = Math.max(this.#monotonicMs, timer.dueMs);
      timer.action();
    }
    this.#monotonicMs = Math.max(this.#monotonicMs, monotonicMs);
  }

  advance(byMs: number): void {
    this.advanceTo(this.#monotonicMs + byMs);
  }

  /** Steps the wall clock, as NTP or an operator would. */
  set(utcMs: number): void {
    this.#originMs = utcMs - this.#monotonicMs;
  }
}
