/** The two kinds of promise that the automatic scheduler keeps, both counted in slots. */
import { GROUP_MS } from '../../protocol/rds/group.js';

export function slotsIn(seconds: number): number {
  return (seconds * 1000) / GROUP_MS;
}

/** The beacon must come 24 times a minute, which is every 28.5 slots. */
export const BEACON_SLOTS = 28;

/** At least `count` groups in any `span` consecutive slots. A burst of something else may borrow from it and pay back. */
export class SlidingWindow {
  /** The slots of the last `count` groups, oldest first. */
  #slots: number[] = [];

  constructor(
    private readonly count: number,
    private readonly span: number,
  ) {}

  /** Starts as though groups had been going out evenly until `slot`. */
  open(slot: number): void {
    this.#slots = Array.from(
      { length: this.count },
      (_, i) => slot - this.span + Math.floor((i * this.span) / this.count),
    );
  }

  /** The slots left until a group must go. */
  slack(slot: number): number {
    return (this.#slots[0] ?? Infinity) + this.span - slot;
  }

  record(slot: number): void {
    this.#slots.shift();
    this.#slots.push(slot);
  }
}

/** A group about every `period` slots, when nothing more pressing wants the slot. */
export class Pace {
  #dueSlot = 0;

  constructor(public period: number) {}

  /** Negative while it is not due. */
  lateness(slot: number): number {
    return slot - this.#dueSlot;
  }

  postpone(slots: number): void {
    this.#dueSlot += slots;
  }

  /** A late group shortens the next wait by up to one period. An early one, in a spare slot, starts the wait anew. */
  record(slot: number): void {
    this.#dueSlot = Math.min(slot, Math.max(this.#dueSlot, slot - this.period)) + this.period;
  }
}
