/** Levels into events. Every input closes to ground, so `true` is closed. */

/** Tells of a closure once it has lasted. One that is there from the start is a stuck switch, and no closure. */
export class Debouncer {
  #state = true;
  #differentSinceMs: number | undefined;

  constructor(private readonly settleMs: number) {}

  closes(closed: boolean, nowMs: number): boolean {
    this.#differentSinceMs = closed === this.#state ? undefined : (this.#differentSinceMs ?? nowMs);
    if (nowMs - (this.#differentSinceMs ?? Infinity) < this.settleMs) return false;
    [this.#state, this.#differentSinceMs] = [closed, undefined];
    return closed;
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
