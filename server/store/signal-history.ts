/**
 * A month of the receiver's readings. Each range is a ring of steps that overwrites itself, so nothing is ever pruned,
 * and a clock that is years out spoils only the steps that it runs through.
 */
import type { Measurement } from '../contracts/heard.js';
import {
  SIGNAL_RANGES,
  SIGNAL_READINGS,
  type SignalPoint,
  type SignalRange,
  type SignalReading,
} from '../contracts/views/signal-history.js';
import { type Clock, MINUTE_MS } from '../core/time/clock.js';
import type { Database } from './database.js';

/** A power cut loses this much. Each write costs the card some 40 kB, however little it holds. */
const WRITE_EVERY_MS = 5 * MINUTE_MS;
const RANGES = Object.keys(SIGNAL_RANGES) as SignalRange[];

type Tally = [least: number, most: number, sum: number, count: number];

interface Step {
  range: SignalRange;
  simulated: boolean;
  atMs: number;
  /** In the order of `SIGNAL_READINGS`, to which new ones are added at the end. */
  tallies: (Tally | null)[];
}

export class SignalHistory {
  /** The steps that have changed since the last write, by their place in their ring. */
  readonly #unwritten = new Map<string, Step>();
  readonly #startedMs: number;
  #writtenMs: number;
  #wasDated: boolean;

  /** What the bench's channel or a recording gave is kept apart, so that it never passes for the air. */
  constructor(
    private readonly database: Database,
    private readonly clock: Clock & { trusted: boolean; replaying: boolean },
    private readonly isSimulated: () => boolean,
  ) {
    this.#startedMs = this.#writtenMs = clock.monotonicMs();
    this.#wasDated = this.#isDated;
  }

  /** Under any other clock, readings stay in memory. */
  get #isDated(): boolean {
    return this.clock.trusted && !this.clock.replaying;
  }

  add(measurement: Measurement): void {
    if (this.#isDated && !this.#wasDated) this.#unwritten.clear();
    this.#wasDated = this.#isDated;
    // A lost pilot is the worst reading, and not a gap.
    const values = { ...measurement, pilotPercent: measurement.pilotPercent ?? (measurement.carrier ? 0 : undefined) };
    for (const range of RANGES) {
      const { tallies } = this.#stepAt(range, this.clock.now());
      SIGNAL_READINGS.forEach((name, i) => {
        const value = values[name];
        if (value === undefined || !Number.isFinite(value)) return;
        const [least, most, sum, count] = tallies[i] ?? [value, value, 0, 0];
        tallies[i] = [Math.min(least, value), Math.max(most, value), rounded(sum + value), count + 1];
      });
    }
  }

  /** Call it every second. */
  review(): void {
    if (this.clock.monotonicMs() - this.#writtenMs >= WRITE_EVERY_MS) this.write();
  }

  write(): void {
    const { database } = this;
    this.#writtenMs = this.clock.monotonicMs();
    if (!this.#wasDated) return;
    // While the disk fails the steps wait here, where they cannot crowd alerts' records out of the database's queue.
    if (!database.isStored || this.#unwritten.size === 0) return;
    const steps = [...this.#unwritten.values()];
    database.write(() => {
      for (const { range, simulated, atMs, tallies } of steps)
        database
          .statement('REPLACE INTO signal_history VALUES (?, ?, ?, ?, ?)')
          .run(Number(simulated), SIGNAL_RANGES[range].stepMs, slotOf(range, atMs), atMs, JSON.stringify(tallies));
    });
    if (database.isStored) this.#unwritten.clear();
  }

  /** One point a step, oldest first, from the first that is known. A step with no readings has only its time. */
  points(range: SignalRange, sinceMs = -Infinity): SignalPoint[] {
    const { stepMs, points } = SIGNAL_RANGES[range];
    const simulated = this.isSimulated();
    const lastMs = startOf(range, this.clock.now());
    const fromMs = Math.max(lastMs - (points - 1) * stepMs, startOf(range, sinceMs));
    const known = new Map(this.#stored(range, simulated, fromMs, lastMs));
    for (const step of this.#unwritten.values())
      if (step.range === range && step.simulated === simulated) known.set(step.atMs, step.tallies);

    const startedMs = startOf(range, this.clock.now() - (this.clock.monotonicMs() - this.#startedMs));
    const firstMs = Math.max(fromMs, Math.min(startedMs, ...known.keys()));
    return Array.from({ length: Math.max(0, (lastMs - firstMs) / stepMs + 1) }, (_, i) =>
      pointOf(firstMs + i * stepMs, known.get(firstMs + i * stepMs) ?? []),
    );
  }

  /** A step that was begun before a write or a restart goes on from what is stored. */
  #stepAt(range: SignalRange, nowMs: number): Step {
    const [atMs, simulated] = [startOf(range, nowMs), this.isSimulated()];
    const key = `${simulated} ${range} ${slotOf(range, atMs)}`;
    const open = this.#unwritten.get(key);
    if (open?.atMs === atMs) return open;
    const sql = 'SELECT json FROM signal_history WHERE simulated = ? AND step_ms = ? AND slot = ? AND at_ms = ?';
    const place = [Number(simulated), SIGNAL_RANGES[range].stepMs, slotOf(range, atMs), atMs];
    const [tallies = []] = this.database.documents<Step['tallies']>(sql, ...place);
    const step = { range, simulated, atMs, tallies };
    this.#unwritten.set(key, step);
    return step;
  }

  #stored(range: SignalRange, simulated: boolean, fromMs: number, toMs: number): [number, Step['tallies']][] {
    const sql = `SELECT '[' || at_ms || ',' || json || ']' AS json FROM signal_history
                 WHERE simulated = ? AND step_ms = ? AND at_ms BETWEEN ? AND ?`;
    return this.database.documents(sql, Number(simulated), SIGNAL_RANGES[range].stepMs, fromMs, toMs);
  }
}

function startOf(range: SignalRange, atMs: number): number {
  const { stepMs } = SIGNAL_RANGES[range];
  return Math.floor(atMs / stepMs) * stepMs;
}

function slotOf(range: SignalRange, atMs: number): number {
  const { stepMs, points } = SIGNAL_RANGES[range];
  return (atMs / stepMs) % points;
}

function pointOf(atMs: number, tallies: Step['tallies']): SignalPoint {
  const point: SignalPoint = { atMs };
  SIGNAL_READINGS.forEach((name: SignalReading, i) => {
    const tally = tallies[i];
    if (!tally) return;
    const [least, most, sum, count] = tally;
    point[name] = rounded(sum / count);
    (point.extremes ??= {})[name] = [least, most];
  });
  return point;
}

function rounded(value: number): number {
  return Math.round(100 * value) / 100;
}
