/** Slows guessing: after a few failures, each doubles the wait before the next try is even looked at. */
const FREE_TRIES = 4;
const MAX_KEYS = 10_000;
const FORGET_MS = 3_600_000;

export class Throttle {
  readonly #failures = new Map<string, { count: number; atMs: number }>();

  constructor(private readonly longestWaitSeconds: number) {}

  waitSeconds(key: string): number {
    const { count = 0, atMs = 0 } = this.#failures.get(key) ?? {};
    const waitMs = count > FREE_TRIES ? 1000 * Math.min(2 ** (count - FREE_TRIES), this.longestWaitSeconds) : 0;
    return Math.max(0, Math.ceil((atMs + waitMs - performance.now()) / 1000));
  }

  /** Called before the guess is checked, so that many at once cannot all slip through. Gives what takes it back. */
  count(key: string): () => void {
    const before = this.#failures.get(key);
    const count = before && performance.now() - before.atMs < FORGET_MS ? before.count : 0;
    this.#failures.delete(key);
    this.#failures.set(key, { count: count + 1, atMs: performance.now() });
    if (this.#failures.size > MAX_KEYS) this.#failures.delete(this.#failures.keys().next().value!);
    return () => {
      const now = this.#failures.get(key);
      if (now) Object.assign(now, { count: now.count - 1, atMs: before?.atMs ?? now.atMs });
    };
  }

  forgive(key: string): void {
    this.#failures.delete(key);
  }
}
