/** Whether a rule fires. The live station and the rule editor's look at history run this same object. */
import type { RuleConfig } from '../config/gauges.js';
import type { Firing } from '../contracts/views/gauges.js';
import { MINUTE_MS } from '../core/time/clock.js';
import type { Point } from './series.js';

/** Scaled counts are not exact, and 0.04 × 50 must reach 2. */
const ROUNDING = 1e-9;

export class Rule {
  firing = false;
  /** What was last compared with the threshold. */
  measure = 0;
  #agreeing = 0;
  /** Earlier values, each the median of itself and its neighbors, so that one wild low reading makes no rise. */
  readonly #baseline: Point[] = [];
  /** Those of the baseline that are lower than all after them, so that the first is its lowest. */
  readonly #lows: Point[] = [];
  #previous: Point | undefined;
  #beforeThat: Point | undefined;

  constructor(readonly config: RuleConfig) {}

  /** Returns whether `firing` has changed. */
  push(point: Point): boolean {
    const { when, threshold, hysteresis, confirmations } = this.config;
    this.measure = when === 'level' ? point[1] : this.#rise(point);
    const crossed = this.firing
      ? this.measure + ROUNDING < threshold - hysteresis
      : this.measure + ROUNDING >= threshold;
    this.#agreeing = crossed ? this.#agreeing + 1 : 0;
    if (this.#agreeing < confirmations) return false;
    [this.firing, this.#agreeing] = [!this.firing, 0];
    return true;
  }

  #rise(point: Point): number {
    const [baseline, lows, previous] = [this.#baseline, this.#lows, this.#previous];
    if (previous) {
      const [a, b, c] = [(this.#beforeThat ?? previous)[1], previous[1], point[1]];
      const median: Point = [previous[0], Math.max(Math.min(a, b), Math.min(Math.max(a, b), c))];
      while (lows.length > 0 && lows.at(-1)![1] >= median[1]) lows.pop();
      baseline.push(median);
      lows.push(median);
    }
    [this.#beforeThat, this.#previous] = [previous, point];
    const startMs = point[0] - this.config.windowMinutes * MINUTE_MS;
    while (baseline[1] && baseline[1][0] <= startMs) baseline.shift();

    // The oldest may lie before the window, so the value at the window's start is read off the line to the next.
    const [first = point, second = point] = baseline;
    const atStart =
      first[0] >= startMs
        ? first[1]
        : first[1] + ((second[1] - first[1]) * (startMs - first[0])) / (second[0] - first[0]);
    while (lows[0] && lows[0][0] <= first[0]) lows.shift();
    return Math.max(0, point[1] - Math.min(atStart, lows[0]?.[1] ?? Infinity));
  }
}

export function firingsOf(config: RuleConfig, points: Point[]): Firing[] {
  const [rule, firings] = [new Rule(config), [] as Firing[]];
  for (const point of points) {
    const changed = rule.push(point);
    if (changed && rule.firing) firings.push({ fromMs: point[0], peak: rule.measure });
    else if (changed) firings.at(-1)!.toMs = point[0];
    else if (rule.firing) firings.at(-1)!.peak = Math.max(firings.at(-1)!.peak, rule.measure);
  }
  return firings;
}
