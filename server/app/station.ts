/**
 * The station's spine, with no socket, thread or device of its own: intake, decision, store, plan and verifier.
 * `serve`, `render`, `check` and the tests all run this same object, and differ in the clock and the encoder they hand in.
 */
import { EventEmitter } from 'node:events';
import { CapManager, type Decided } from '../capmgr/cap-manager.js';
import { Intake } from '../capmgr/intake.js';
import { LATE_FAULT } from '../capmgr/plan/lateness.js';
import { Plan } from '../capmgr/plan/plan.js';
import { RealAlerts } from '../capmgr/real-alerts.js';
import { hearsSimulation, reachOf, stationPi } from '../config/derived.js';
import type { Config } from '../config/schema.js';
import { Secrets } from '../config/secrets.js';
import type { EncoderEvent, EncoderPort } from '../contracts/air.js';
import type { HeardAlert } from '../contracts/heard.js';
import { Faults, type LogEntry, type Report } from '../core/report.js';
import { type Cancel, type Clock, every, HOUR_MS, SECOND_MS } from '../core/time/clock.js';
import { StationClock, type TimeOptions } from '../core/time/station-clock.js';
import { Verifier } from '../sdr/verifier/verifier.js';
import { Database, IN_MEMORY } from '../store/database.js';
import { Store } from '../store/store.js';
import { keepDutyLog } from './air/duty-log.js';

export interface StationOptions extends TimeOptions {
  clock: Clock;
  /** A head-end has none. It decides as a station does, and airs nothing. */
  encoder?: EncoderPort & { pi?: number };
  databasePath?: string;
  /** Told of every log entry, from the first. */
  onLog?(entry: LogEntry): void;
}

/** Faults that record something that happened. No reading can clear them, so an operator does. */
const LATCHED_FAULTS = [
  LATE_FAULT,
  'not-heard',
  'store-damaged',
  'eas-playout',
  'eas-not-heard',
  'eas-hold',
  'foreign-eas',
  'action',
  'gss-overload',
  'internal',
];

/** An id may name one of several after a colon. */
const isLatched = ({ id }: { id: string }) => LATCHED_FAULTS.includes(id.split(':')[0]!);

export class Station extends EventEmitter<{
  decided: [Decided];
  log: [LogEntry];
  heard: [HeardAlert];
  second: [];
  acknowledged: [];
  /** More can reach a transmitter than could before, so what was shown until now no longer holds. */
  wentLive: [];
}> {
  readonly secrets = new Secrets();
  readonly faults: Faults;
  readonly report: Report;
  readonly store: Store;
  readonly clock: StationClock;
  readonly manager: CapManager;
  readonly real: RealAlerts;
  readonly intake: Intake;
  readonly plan: Plan;
  readonly verifier: Verifier;
  readonly #encoder: StationOptions['encoder'];
  readonly #stops: Cancel[];
  #timeTold = '';

  constructor(
    public config: Config,
    options: StationOptions,
  ) {
    super();
    this.setMaxListeners(0);
    this.#encoder = options.encoder;
    if (options.onLog) this.on('log', (entry) => options.onLog?.(entry));
    // The store and the clock can each raise a fault while they are being made.
    const now = () => (this.clock ?? options.clock).now();
    this.secrets.learn(config);
    this.faults = new Faults(now, this.secrets);
    this.report = {
      faults: this.faults,
      log: (entry) => void this.emit('log', { ...this.secrets.clearMessages(entry), atMs: now() }),
    };
    this.store = new Store(new Database(options.databasePath ?? IN_MEMORY, this.faults));
    this.clock = new StationClock(options.clock, config, this.report, options);
    this.#logEverything();

    this.manager = new CapManager(config, this.store, this.clock, this.report);
    this.real = new RealAlerts(this.manager, this);
    this.verifier = new Verifier(config, this.clock, this.report, {
      briefHeard: (transmission) => this.plan.proofs.briefHeard(transmission),
      verified: (evidence, transmission) =>
        this.plan.proofs.verified({ ...evidence, bench: hearsSimulation(this.config) }, transmission),
      // With no receiver running, nothing is known either way: the alert stays "sent, not verified".
      notHeard: (transmission, heard) => this.verifier.measurement && this.plan.proofs.notHeard(transmission, heard),
      pageHeard: (text) => this.store.transaction(() => this.plan.pageHeard(text)),
      alertHeard: (alert) => this.emit('heard', alert),
    });
    const { store, clock, faults } = this;
    const encoder = options.encoder ?? { send: () => undefined };
    this.plan = new Plan(config, {
      bulletins: this.manager.bulletins,
      store,
      clock,
      faults,
      encoder,
      listener: this.verifier.alerts,
    });
    this.intake = new Intake(this.manager, this.store, this.clock, {
      heartbeat: (heartbeat, source) => {
        this.clock.hearHeartbeat(heartbeat, source);
        this.#tellTime();
      },
      decided: (decided) => this.emit('decided', decided),
      settled: () => this.#settle(),
    });
    this.store.transaction(() => this.manager.sweep());
    keepDutyLog(this);
    this.#stops = [
      every(this.clock, SECOND_MS, () => this.#tick()),
      every(this.clock, HOUR_MS, () => this.manager.forgetOldMessages()),
    ];
  }

  /** Tells a newly started encoder the time and what to air. */
  resume(): void {
    this.#timeTold = '';
    this.#tellTime();
    this.store.transaction(() => this.manager.sweep());
    this.plan.restart();
    if (!this.intake.holding) this.plan.review();
  }

  /** Throws, and changes nothing, if a file that the configuration names cannot be used. */
  configure(config: Config): void {
    const goesLive = reachOf(config) > reachOf(this.config);
    this.secrets.learn(config);
    this.manager.configure(config);
    this.config = config;
    this.clock.configure(config);
    this.verifier.configure(config);
    this.plan.configure(config);
    this.#encoder?.send({ type: 'configure', config });
    this.#tellTime();
    this.store.transaction(() => this.manager.sweep());
    if (!goesLive) return;
    this.verifier.alerts.forget();
    this.plan.restart();
    this.emit('wentLive');
  }

  hearEncoder(event: EncoderEvent): void {
    this.verifier.sent(event);
    this.plan.hear(event);
    if (event.type !== 'page-dropped') return;
    const advice = 'Too many addresses or areas are sent to this encoder at once. Acknowledge to clear this.';
    this.faults.set('gss-overload', {
      part: 'encoder',
      severity: 'warning',
      summary: 'The ALERT FM buffer was full, and a page was dropped',
      advice,
    });
  }

  /** An operator's verdict on a bulletin. Returns false if it is in no state for it. */
  act(id: number, action: 'approve' | 'drop' | 'cancel', by: string): boolean {
    let done = false;
    this.store.transaction(() => (done = this.manager.judge(id, action, by)));
    this.#settle();
    return done;
  }

  acknowledge(): void {
    this.faults.active.filter(isLatched).forEach(({ id }) => this.faults.clear(id));
    this.emit('acknowledged');
  }

  get hasLatchedFault(): boolean {
    return this.faults.active.some(isLatched);
  }

  close(): void {
    this.#stops.forEach((stop) => stop());
    this.intake.drain();
    this.verifier.alerts.close();
    this.store.database.close();
  }

  #tick(): void {
    this.clock.review();
    this.#tellTime();
    this.store.transaction(() => this.manager.sweep());
    if (!this.intake.holding) this.#settle();
    this.verifier.review(this.#encoder?.pi ?? stationPi(this.config));
    this.store.database.flush();
    this.emit('second');
  }

  #settle(): void {
    this.store.transaction(() => this.manager.bulletins.announce());
    if (this.#encoder) this.plan.review();
  }

  #tellTime(): void {
    const { setting } = this.clock;
    // The offset is rounded, so that a millisecond of jitter is no news.
    const told = JSON.stringify({ ...setting, offsetMs: Math.round(setting.offsetMs / 20) });
    if (told !== this.#timeTold) this.#encoder?.send({ type: 'time', setting });
    this.#timeTold = told;
  }

  #logEverything(): void {
    const { faults, report } = this;
    const raised = ({ severity, summary }: (typeof faults.active)[number]) =>
      report.log({ level: severity === 'fault' ? 'error' : 'warning', text: summary });
    this.on('log', (entry) => this.store.log(entry));
    faults.active.forEach(raised);
    faults
      .on('raised', raised)
      .on('cleared', ({ summary }) => report.log({ level: 'info', text: `Cleared: ${summary}` }));
  }
}
