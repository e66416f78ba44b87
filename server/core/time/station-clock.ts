import type { Heartbeat } from '../../protocol/cap/heartbeat.js';
import { formatTime } from '../../protocol/cap/time.js';
import type { Report } from '../report.js';
import type { Cancel, Clock } from './clock.js';
import type { Zone } from './local-time.js';

/** A Pi has no battery, and a clock that shows a time before this was never set. */
const EARLIEST_REAL_TIME_MS = Date.UTC(2020, 0);
/** A feed's time is late by its way through the satellite, so smaller differences are left alone. */
const TOLERANCE_MS = 2000;
const DISAGREEMENT_MS = 120_000;

/** What the encoder, in its own thread, needs in order to keep the same time. */
export interface TimeSetting {
  offsetMs: number;
  trusted: boolean;
  zone: Zone;
}

/** The part of the configuration that bears on the time. */
interface ClockSettings {
  station: { timeZone: string };
  clock: { source: 'auto' | 'system' | 'feed'; heartbeatZone?: string };
}

export interface TimeOptions {
  /** Starts the clock at this time, and trusts it. */
  startMs?: number;
  /** That time was set by hand, to try old alerts. */
  replaying?: boolean;
  /** Whether the system keeps its clock by NTP and has not reached a server yet. */
  awaitingSync?: () => boolean;
}

/** The station's time: the system's, corrected from a feed where the configuration allows, and whether to believe it. */
export class StationClock implements Clock {
  readonly #base: Clock;
  readonly #report: Report;
  readonly #options: TimeOptions;
  #config: ClockSettings;
  /** UTC minus monotonic time, once a feed has set the clock. A step of the system clock then changes nothing. */
  #feedOriginMs: number | undefined;
  readonly #startOffsetMs: number;
  #feedOffsetMinutes: number | undefined;
  #systemTrusted = false;

  constructor(base: Clock, config: ClockSettings, report: Report, options: TimeOptions = {}) {
    this.#base = base;
    this.#config = config;
    this.#report = report;
    this.#options = options;
    this.#startOffsetMs = options.startMs === undefined ? 0 : options.startMs - base.now();
    this.review();
  }

  configure(config: ClockSettings): void {
    this.#config = config;
    if (config.clock.source === 'system') this.#feedOriginMs = undefined;
    if (!config.clock.heartbeatZone) this.#feedOffsetMinutes = undefined;
    this.review();
  }

  now(): number {
    return this.#feedOriginMs === undefined
      ? this.#base.now() + this.#startOffsetMs
      : this.#feedOriginMs + this.monotonicMs();
  }

  monotonicMs(): number {
    return this.#base.monotonicMs();
  }

  after(delayMs: number, action: () => void): Cancel {
    return this.#base.after(delayMs, action);
  }

  get replaying(): boolean {
    return this.#options.replaying ?? false;
  }

  get trusted(): boolean {
    return this.#systemTrusted || this.#feedOriginMs !== undefined;
  }

  /** How far a feed has moved the station's time from the system's. */
  get feedCorrectionMs(): number {
    return this.#feedOriginMs === undefined ? 0 : this.now() - this.#base.now();
  }

  get zone(): Zone {
    return { name: this.#config.station.timeZone, offsetMinutes: this.#feedOffsetMinutes };
  }

  get setting(): TimeSetting {
    return { offsetMs: Math.round(this.now() - this.#base.now()), trusted: this.trusted, zone: this.zone };
  }

  /** Looks at the system clock again. Call it every few seconds. */
  review(): void {
    const { source } = this.#config.clock;
    const plausible =
      this.#base.now() >= EARLIEST_REAL_TIME_MS && (source === 'system' || !this.#options.awaitingSync?.());
    this.#systemTrusted = this.#options.startMs !== undefined || plausible;
    if (this.#systemTrusted && source === 'auto') this.#feedOriginMs = undefined;
    this.#report.faults.set(
      'clock',
      !this.trusted && {
        part: 'system',
        summary: 'The clock is not set, so alerts air whatever their expiry, and no clock time is sent',
        advice:
          'Give the station NTP or a feed with heartbeats. If it has a battery clock, set clock.source to "system".',
      },
    );
  }

  hearHeartbeat({ utcMs, zones }: Heartbeat, source: string): void {
    const wanted = this.#config.clock.heartbeatZone?.toLowerCase();
    this.#feedOffsetMinutes =
      zones.find(({ name }) => name.toLowerCase() === wanted)?.offsetMinutes ?? this.#feedOffsetMinutes;
    if (utcMs !== undefined) this.offer(utcMs, source);
  }

  /** A feed says what time it is. */
  offer(utcMs: number, source: string): void {
    const mode = this.#config.clock.source;
    const errorMs = Math.abs(utcMs - this.now());
    const follows = mode === 'feed' || (mode === 'auto' && !this.#systemTrusted);
    if (follows && (errorMs > TOLERANCE_MS || !this.trusted)) {
      this.#feedOriginMs = utcMs - this.monotonicMs();
      this.#report.log({ level: 'info', text: `Clock set to ${formatTime(utcMs)} from ${source}` });
      this.review();
    }
    this.#report.faults.set(
      `clock:${source}`,
      !follows &&
        errorMs > DISAGREEMENT_MS && {
          part: 'system',
          severity: 'warning',
          summary: `The clock differs from the time on ${source} by ${Math.round(errorMs / 60_000)} minutes`,
          advice: 'Check NTP, or set clock.source to "feed" to follow the feed.',
        },
    );
  }
}
