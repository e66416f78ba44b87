/** The line in which documents from all sources wait, so that a burst is stored in few writes and starves nothing. */
import { DANGER } from '../core/alert/event.js';
import type { Clock } from '../core/time/clock.js';
import type { Item } from '../protocol/cap/document.js';
import type { Heartbeat } from '../protocol/cap/heartbeat.js';
import type { AlertStore, CapManager, Decided, Origin } from './cap-manager.js';

/** Sockets, timers and requests get a turn this often during a burst. Each slice waits once for the disk. */
const SLICE_MS = 100;
/** In a burst the air waits this long at most for the rest, so that it starts with the most pressing. */
const LONGEST_HOLD_MS = 2000;
/** While nothing in force is pressing it waits longer, so that a slow river does not go ahead of a flash flood. */
const LONGEST_CALM_HOLD_MS = 20_000;
const MAX_WAITING_BYTES = 32_000_000;

export interface IntakeListener {
  heartbeat(heartbeat: Heartbeat, source: string): void;
  /** Called once the decision is on disk. */
  decided(decided: Decided): void;
  /** What has arrived together has been decided, and the air may act on it. */
  settled(): void;
}

interface Delivery {
  items: Iterator<Item>;
  origin: Origin;
  bytes: number;
  results: Decided[];
  done(results: Decided[]): void;
}

export class Intake {
  /** By source. Sources take turns, so that a flood on one cannot delay another. */
  readonly #lines = new Map<string, { deliveries: Delivery[]; bytes: number }>();
  #scheduled = false;
  #heldSinceMs: number | undefined;

  constructor(
    private readonly manager: CapManager,
    private readonly store: AlertStore,
    private readonly clock: Clock,
    private readonly listener: IntakeListener,
  ) {}

  /** Whether a burst is being read, for which the air should wait. */
  get holding(): boolean {
    return this.#heldSinceMs !== undefined;
  }

  /** `items` is read lazily, a slice at a time. `bytes` is the size of what it reads from. */
  deliver(items: Iterable<Item>, origin: Origin, bytes = 0): Promise<Decided[]> {
    const line = this.#lines.get(origin.name) ?? { deliveries: [], bytes: 0 };
    this.#lines.set(origin.name, line);
    const delivered = new Promise<Decided[]>((done) =>
      line.deliveries.push({ items: items[Symbol.iterator](), origin, bytes, results: [], done }),
    );
    // Past the limit the work is done on the spot, which makes the sender wait and loses nothing.
    if ((line.bytes += bytes) > MAX_WAITING_BYTES) this.#work(SLICE_MS * 2);
    this.#schedule();
    return delivered;
  }

  /** Decides everything that is waiting, now. */
  drain(): void {
    if (this.#lines.size > 0) this.#work(Infinity);
  }

  #schedule(): void {
    if (this.#scheduled || this.#lines.size === 0) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      if (this.#lines.size > 0) this.#work(SLICE_MS);
      this.#schedule();
    });
  }

  #work(budgetMs: number): void {
    const endMs = performance.now() + budgetMs;
    const decided: Decided[] = [];
    const finished: Delivery[] = [];
    this.store.transaction(() => {
      while (this.#lines.size > 0 && performance.now() < endMs) {
        for (const [name, line] of this.#lines) {
          const delivery = line.deliveries[0]!;
          if (this.#step(delivery, decided)) continue;
          finished.push(line.deliveries.shift()!);
          line.bytes -= delivery.bytes;
          if (line.deliveries.length === 0) this.#lines.delete(name);
        }
      }
    });

    const nowMs = this.clock.monotonicMs();
    const pressing = decided.some(
      ({ record, bulletin }) => record.decision.air && bulletin && bulletin.danger >= DANGER.minutesToAct,
    );
    this.#heldSinceMs ??= nowMs;
    const heldMs = nowMs - this.#heldSinceMs;
    const isCalm = () => this.manager.bulletins.open.every(({ danger }) => danger < DANGER.prompt);
    if (
      this.#lines.size === 0 ||
      pressing ||
      heldMs > LONGEST_CALM_HOLD_MS ||
      (heldMs > LONGEST_HOLD_MS && !isCalm())
    ) {
      this.#heldSinceMs = undefined;
      this.listener.settled();
    }
    decided.forEach((one) => this.listener.decided(one));
    finished.forEach(({ done, results }) => done(results));
  }

  /** Returns false when the delivery has nothing more. */
  #step({ items, origin, results }: Delivery, decided: Decided[]): boolean {
    const next = items.next();
    if (next.done) return false;
    const item = next.value.type === 'link' ? next.value.summary : next.value;
    if (item?.type === 'heartbeat') this.listener.heartbeat(item.heartbeat, origin.name);
    else if (item?.type === 'alert' || item?.type === 'refused') {
      const all = this.manager.receive(item, origin);
      results.push(...all);
      decided.push(...all);
    }
    return true;
  }
}
