/** The required weekly test: once a week, on a random day and at a random time within set hours. */
import { stationId } from '../config/derived.js';
import type { EasConfig } from '../config/eas.js';
import type { Config } from '../config/schema.js';
import type { Activation } from '../core/alert/activation.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../core/time/clock.js';
import { localDate, offsetMinutesAt, type Zone } from '../core/time/local-time.js';
import type { StationClock } from '../core/time/station-clock.js';
import { formatHeader, formatIssued, MAX_LOCATIONS } from '../protocol/same/header.js';
import type { Request } from './activation-rules.js';

interface Context {
  clock: StationClock;
  store: { recall(key: string): unknown; remember(key: string, value: unknown): void };
  config(): Config;
  coverage(): { sameCodes: string[] };
}

/** `key` names the week and the hours that it was picked for. With no `atMs`, nothing more is due that week. */
interface Plan {
  key: string;
  atMs?: number;
}

const VALID_MINUTES = 15;

export class WeeklyTest {
  constructor(private readonly context: Context) {}

  get nextMs(): number | undefined {
    const { enabled, weeklyTest } = this.context.config().eas;
    return enabled && weeklyTest ? this.#plan?.atMs : undefined;
  }

  /** Header and end markers only, as 47 CFR 11.61(a)(2) allows. */
  request(): Request {
    const nowMs = this.context.clock.now();
    const header = formatHeader({
      originator: 'EAS',
      event: 'RWT',
      locations: this.context.coverage().sameCodes.slice(0, MAX_LOCATIONS),
      durationMinutes: VALID_MINUTES,
      issued: formatIssued(nowMs),
      stationId: stationId(this.context.config()),
    });
    const expiresMs = nowMs + VALID_MINUTES * MINUTE_MS;
    return { kind: 'weekly', header, event: 'RWT', scripts: [], priority: 0, expiresMs };
  }

  /** Call it every second. It says yes once a week, unless one of the `recent` activations has been that week's test. */
  isDue(recent: readonly Activation[]): boolean {
    const { clock } = this.context;
    const { enabled, weeklyTest } = this.context.config().eas;
    if (!enabled || !weeklyTest || !clock.trusted) return false;
    const nowMs = clock.now();
    const week = weekStart(clock.zone, nowMs);
    const key = JSON.stringify([week, weeklyTest]);
    const plan = this.#plan;
    // A time that passed while the station was down is picked again, or the test could fall outside its hours.
    if (plan?.key !== key || nowMs - (plan.atMs ?? Infinity) > MINUTE_MS) {
      this.#plan = { key, atMs: pickWeeklyTime(weeklyTest, clock.zone, nowMs) };
      return false;
    }
    if (plan.atMs === undefined || nowMs < plan.atMs) return false;
    this.#plan = { key };
    return !recent.some(
      ({ event, state, createdMs }) =>
        ['RWT', 'RMT', 'NPT'].includes(event) && state === 'sent' && createdMs >= fromLocal(clock.zone, week),
    );
  }

  get #plan(): Plan | undefined {
    return this.context.store.recall('weeklyTest') as Plan | undefined;
  }

  set #plan(plan: Plan) {
    this.context.store.remember('weeklyTest', plan);
  }
}

/** A local time, given as though it were UTC, as the true instant. */
export function fromLocal(zone: Zone, localMs: number): number {
  return localMs - offsetMinutesAt(zone, localMs - offsetMinutesAt(zone, localMs) * 60_000) * 60_000;
}

/** The local midnight, as though it were UTC, of the Sunday on which the week starts. */
export function weekStart(zone: Zone, utcMs: number): number {
  const date = localDate(zone, utcMs);
  return Math.floor(date.getTime() / DAY_MS) * DAY_MS - date.getUTCDay() * DAY_MS;
}

/** A time in what is left of this week's hours, or undefined if nothing is. */
export function pickWeeklyTime(
  hours: NonNullable<EasConfig['weeklyTest']>,
  zone: Zone,
  nowMs: number,
  random = Math.random,
): number | undefined {
  const windows = Array.from({ length: 7 }, (_, day) => {
    const at = (hour: number) => fromLocal(zone, weekStart(zone, nowMs) + day * DAY_MS + hour * HOUR_MS);
    return { fromMs: Math.max(nowMs, at(hours.fromHour)), toMs: at(hours.toHour) - 60_000 };
  }).filter(({ fromMs, toMs }) => fromMs < toMs);
  const window = windows[Math.floor(random() * windows.length)];
  return window && Math.round(window.fromMs + random() * (window.toMs - window.fromMs));
}
