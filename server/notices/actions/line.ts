/** The messages that wait for one destination. They leave in order, and are tried again for as long as they are true. */
import { explainSystemError } from '../../core/system-error.js';
import type { Cancel, Clock } from '../../core/time/clock.js';

export interface Errand {
  /** A later errand with the same subject takes this one's place. */
  subject: string;
  /** Past this time on the monotonic clock it would do more harm than good. */
  untilMs: number;
  send(): Promise<void>;
  /** `isOver` is whether it gets no further try. */
  outcome(problem: string | undefined, isOver: boolean): void;
  owner: object;
}

const RETRY_MS = [1000, 2000, 5000, 15_000];
const MOST_WAITING = 200;

export class Line {
  #waiting: Errand[] = [];
  readonly #failed = new WeakSet<Errand>();
  readonly #overtaken = new WeakSet<Errand>();
  #working: Promise<void> | undefined;
  #failures = 0;
  #cancelRetry: Cancel | undefined;
  #stopped = false;

  constructor(private readonly clock: Clock) {}

  add(errand: Errand): void {
    const others = this.#waiting.filter(({ subject }) => subject !== errand.subject);
    this.#waiting = [...others.slice(1 - MOST_WAITING), errand];
    this.#wake();
  }

  /** It keeps its first try, which comes in order, and gets no other. */
  stopRetrying(subject: string): void {
    for (const errand of this.#waiting) if (errand.subject === subject) this.#overtaken.add(errand);
    this.#waiting = this.#waiting.filter((errand) => !this.#overtaken.has(errand) || !this.#failed.has(errand));
  }

  dismiss(owner: object): void {
    this.#waiting = this.#waiting.filter((errand) => errand.owner !== owner);
  }

  /** Settles when all that waits has had a try. */
  async settled(): Promise<void> {
    await this.#working;
  }

  stop(): void {
    this.#stopped = true;
    this.#waiting = [];
    this.#cancelRetry?.();
  }

  #wake(): void {
    this.#cancelRetry?.();
    // Not before the next turn, so that whatever caused the errand is never kept waiting, and a burst is seen whole.
    this.#working ??= Promise.resolve().then(() => this.#work());
  }

  /** One that fails does not hold up those behind it, since a server may refuse one message and take the next. */
  async #work(): Promise<void> {
    const tried = new Set<Errand>();
    for (let errand; (errand = this.#waiting.find((one) => !tried.has(one)));) {
      tried.add(errand);
      const isLate = this.clock.monotonicMs() > errand.untilMs;
      const problem = isLate
        ? 'it could not be sent in time'
        : await errand.send().then(() => undefined, explainSystemError);
      if (this.#stopped) return;
      if (problem && !isLate && !this.#overtaken.has(errand)) this.#failed.add(errand);
      else this.#waiting = this.#waiting.filter((other) => other !== errand);
      errand.outcome(problem, !this.#waiting.includes(errand));
    }
    this.#working = undefined;
    if (this.#waiting.length === 0) this.#failures = 0;
    else this.#cancelRetry = this.clock.after(RETRY_MS[this.#failures++] ?? RETRY_MS.at(-1)!, () => this.#wake());
  }
}
