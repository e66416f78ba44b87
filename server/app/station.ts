/**
 * The station's spine, with no socket, thread or device of its own: intake, decision, store, air queue and verifier.
 * `serve`, `render`, `check` and the tests all run this same object, and differ in the clock and the encoder they hand in.
 */
import { EventEmitter } from 'node:events';
import { AirQueue } from '../capmgr/air-queue.js';
import { CapManager, type Decided } from '../capmgr/cap-manager.js';
import { Intake } from '../capmgr/intake.js';
import type { EncoderEvent, EncoderPort, Transmission } from '../core/air.js';
import type { Evidence } from '../core/bulletin.js';
import { type Cancel, type Clock, every, HOUR_MS, SECOND_MS } from '../core/clock.js';
import { stationPi, tunerOf } from '../core/config/derived.js';
import type { Config } from '../core/config/schema.js';
import type { HeardAlert } from '../core/heard.js';
import { Faults, type LogEntry, type Report } from '../core/report.js';
import { StationClock, type TimeOptions } from '../core/station-clock.js';
import { Verifier } from '../sdr/verifier/verifier.js';
import { Database, IN_MEMORY } from '../store/database.js';
import { Store } from '../store/store.js';

export interface StationOptions extends TimeOptions {
  clock: Clock;
  encoder: EncoderPort & { pi?: number };
  databasePath?: string;
  /** Told of every log entry, from the first. */
  onLog?(entry: LogEntry): void;
}

/** Faults that record something that happened. No reading can clear them, so an operator does. */
const LATCHED_FAULTS = ['not-heard', 'store-damaged', 'eas-playout', 'eas-not-heard', 'gss-overload', 'internal'];

export class Station extends EventEmitter<{
  decided: [Decided];
  log: [LogEntry];
  heard: [HeardAlert];
  second: [];
  acknowledged: [];
}> {
  readonly faults: Faults;
  readonly report: Report;
  readonly store: Store;
  readonly clock: StationClock;
  readonly manager: CapManager;
  readonly intake: Intake;
  readonly queue: AirQueue;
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
    this.faults = new Faults(now);
    this.report = { faults: this.faults, log: (entry) => void this.emit('log', { ...entry, atMs: now() }) };
    this.store = new Store(new Database(options.databasePath ?? IN_MEMORY, this.faults));
    this.clock = new StationClock(options.clock, config, this.report, options);
    this.#logEverything();

    this.manager = new CapManager(config, this.store, this.clock, this.report);
    this.verifier = new Verifier(config, this.clock, this.report, {
      verified: (evidence) => this.#verified(evidence),
      notHeard: (transmission, heard) => this.#notHeard(transmission, heard),
      summaryHeard: (text) => this.#summaryHeard(text),
      alertHeard: (alert) => this.emit('heard', alert),
    });
    this.queue = new AirQueue(config.air, this.manager.bulletins, this.clock, options.encoder, this.verifier.alerts);
    this.intake = new Intake(this.manager, this.store, this.clock, {
      heartbeat: (heartbeat, source) => {
        this.clock.hearHeartbeat(heartbeat, source);
        this.#tellTime();
      },
      decided: (decided) => this.emit('decided', decided),
      settled: () => this.queue.review(),
    });
    this.#stops = [
      every(this.clock, SECOND_MS, () => this.#tick()),
      every(this.clock, HOUR_MS, () => this.manager.forgetOldMessages()),
    ];
  }

  /** Tells a newly started encoder the time and what to air. */
  resume(): void {
    this.#timeTold = '';
    this.#tellTime();
    this.manager.sweep();
    this.queue.restart();
  }

  /** Throws, and changes nothing, if a file that the configuration names cannot be used. */
  configure(config: Config): void {
    this.manager.configure(config);
    this.config = config;
    this.clock.configure(config);
    this.verifier.configure(config);
    this.queue.settings = config.air;
    this.#encoder.send({ type: 'configure', config });
    this.#tellTime();
  }

  hearEncoder(event: EncoderEvent): void {
    this.verifier.sent(event);
    this.queue.hear(event);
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
    const done =
      action === 'cancel'
        ? this.manager.cancel(id, by)
        : this.manager.settle(id, action === 'approve' ? 'air' : 'drop', by);
    this.queue.review();
    return done;
  }

  acknowledge(): void {
    LATCHED_FAULTS.forEach((id) => this.faults.clear(id));
    this.emit('acknowledged');
  }

  get hasLatchedFault(): boolean {
    return LATCHED_FAULTS.some((id) => this.faults.has(id));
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
    if (!this.intake.holding) this.queue.review();
    this.verifier.review(this.#encoder.pi ?? stationPi(this.config));
    this.store.database.flush();
    this.emit('second');
  }

  #tellTime(): void {
    const { setting } = this.clock;
    // The offset is rounded, so that a millisecond of jitter is no news.
    const told = JSON.stringify({ ...setting, offsetMs: Math.round(setting.offsetMs / 20) });
    if (told !== this.#timeTold) this.#encoder.send({ type: 'time', setting });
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

  #verified(heard: Omit<Evidence, 'bench'>): void {
    const { bulletins } = this.manager;
    const bench = tunerOf(this.config).type === 'bench';
    const bulletin = bulletins.get(heard.bulletinId);
    const note = `verified ${bench ? 'on the bench' : 'off air'}: its identity and whole text were heard ${(heard.delayMs / 1000).toFixed(1)} s after it started`;
    this.store.transaction(() => {
      if (bulletin?.message.digest === heard.digest)
        bulletins.save(Object.assign(bulletin, { proof: 'verified', bench }), note);
      this.store.saveEvidence({ ...heard, bench });
    });
    if (!bulletins.open.some(({ proof }) => proof === 'not-heard')) this.faults.clear('not-heard');
  }

  #notHeard({ bulletinId, message }: Transmission, heard: HeardAlert | undefined): void {
    const bulletin = this.manager.bulletins.get(bulletinId);
    // With no receiver running, nothing is known either way: the alert stays "sent, not verified".
    if (bulletin?.message !== message || bulletin.proof === 'verified' || !this.verifier.measurement) return;
    const how = !heard
      ? 'nothing of it was heard'
      : heard.complete
        ? 'what was heard differs from what was sent'
        : `only ${Math.floor(100 * heard.fraction)}% of its text was heard`;
    this.manager.bulletins.save(
      Object.assign(bulletin, { proof: 'not-heard' }),
      `${how}, so it will be sent again`,
      'warning',
    );
    this.faults.set('not-heard', {
      part: 'transmitter',
      summary: `The ${bulletin.name} was sent and not heard: ${how}`,
      advice: 'Listeners may not have it. Look at the other faults, and at the block error rate.',
    });
    this.queue.resend(bulletin);
  }

  #summaryHeard(text: string): void {
    const bulletin = this.manager.bulletins.open.find(
      ({ headline, transmissions }) => headline.trimEnd() === text && transmissions === 0,
    );
    if (bulletin)
      this.report.log({
        level: 'info',
        text: `${bulletin.name}: its summary was heard in RadioText`,
        bulletinId: bulletin.id,
      });
  }
}
