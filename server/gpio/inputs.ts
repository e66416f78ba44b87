/** Levels into events. Every input closes to ground, so `true` is closed. */

/** A level, once it has lasted. */
export class Debouncer {
  level: boolean | undefined;
  #candidate: { closed: boolean; sinceMs: number } | undefined;

  constructor(private readonly settleMs: number) {}

  /** Tells of a closure. One that is there from the start is a stuck switch, and no closure. */
  closes(closed: boolean, nowMs: number): boolean {
    if (closed !== this.#candidate?.closed) this.#candidate = { closed, sinceMs: nowMs };
    if (nowMs - this.#candidate.sinceMs < this.settleMs) return false;
    const was = this.level;
    this.level = closed;
    return closed && was === false;
  }
}

/** A quadrature knob. Bounce steps back and forth and cancels, so only a whole turn of four states is a click. */
export class Knob {
  #phase = 0;
  #quarters = 0;

  turn(a: boolean, b: boolean): 'up' | 'down' | undefined {
    const phase = a ? (b ? 2 : 1) : b ? 3 : 0;
    this.#quarters += [0, 1, 0, -1][(phase - this.#phase + 4) % 4]!;
    this.#phase = phase;
    if (phase !== 0) return undefined;
    const quarters = this.#quarters;
    this.#quarters = 0;
    return quarters >= 2 ? 'down' : quarters <= -2 ? 'up' : undefined;
  }
}
