/** How every part tells the engineer what happened (the log) and what is wrong now (faults). */
import { EventEmitter } from 'node:events';
import type { Clock } from './time/clock.js';

/** The link of the signal chain, or the part beside it, that a fault belongs to. */
export const PARTS = [
  'sources',
  'decision',
  'encoder',
  'transmitter',
  'receiver',
  'eas',
  'panel',
  'gauges',
  'system',
] as const;
export type Part = (typeof PARTS)[number];

export interface FaultDetails {
  part: Part;
  /** A fault, which is the default, endangers alerts or their proof. A warning does not yet. */
  severity?: 'fault' | 'warning';
  summary: string;
  /** What to try. */
  advice: string;
}

export interface Fault extends Required<FaultDetails> {
  id: string;
  sinceMs: number;
}

export class Faults extends EventEmitter<{ raised: [Fault]; cleared: [Fault] }> {
  readonly #active = new Map<string, Fault>();

  constructor(
    private readonly now: () => number,
    private readonly secrets: { clearMessages<Value>(value: Value): Value },
  ) {
    super();
  }

  get active(): Fault[] {
    return [...this.#active.values()];
  }

  has(id: string): boolean {
    return this.#active.has(id);
  }

  /** Raises or clears a fault. Raising it again changes its wording and tells nobody twice. */
  set(id: string, details: FaultDetails | false | undefined): void {
    const before = this.#active.get(id);
    if (details) {
      const fault = {
        id,
        sinceMs: before?.sinceMs ?? this.now(),
        ...this.secrets.clearMessages(details),
        severity: details.severity ?? 'fault',
      };
      this.#active.set(id, fault);
      if (!before) this.emit('raised', fault);
    } else if (before) {
      this.#active.delete(id);
      this.emit('cleared', before);
    }
  }

  clear(id: string): void {
    this.set(id, false);
  }
}

export interface LogEntry {
  atMs: number;
  level: 'info' | 'warning' | 'error';
  text: string;
  /** Puts the entry on an alert's timeline. */
  bulletinId?: number;
}

export interface Report {
  faults: Pick<Faults, 'set' | 'clear'>;
  log(entry: Omit<LogEntry, 'atMs'>): void;
}

/** Turns a condition that may flicker into one that must last before it is believed, in both directions. */
export class Persistence {
  #state = false;
  #differentSinceMs: number | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly raiseMs: number,
    private readonly clearMs: number,
  ) {}

  update(condition: boolean): boolean {
    const nowMs = this.clock.monotonicMs();
    this.#differentSinceMs = condition === this.#state ? undefined : (this.#differentSinceMs ?? nowMs);
    if (
      this.#differentSinceMs !== undefined &&
      nowMs - this.#differentSinceMs >= (condition ? this.raiseMs : this.clearMs)
    ) {
      this.#state = condition;
      this.#differentSinceMs = undefined;
    }
    return this.#state;
  }
}
