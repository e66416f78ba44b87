/** Joins the EAS encoder and the off-air monitors to the station's decisions. */
import { EventEmitter } from 'node:events';
import { hearsSimulation, tunerOf } from '../../config/derived.js';
import type { EasConfig, MonitorConfig } from '../../config/eas.js';
import { AIR_ALARM_FAULTS, type AirAlarmState, hearsOwnAir, watchesForeignEas } from '../../contracts/air-alarms.js';
import type { Activation, ActivationPhase } from '../../core/alert/activation.js';
import { Restartable } from '../../core/restartable.js';
import { localDate } from '../../core/time/local-time.js';
import { atLevel } from '../../eas/audio/assemble.js';
import { lineUpTone } from '../../eas/audio/signals.js';
import { EasEncoder } from '../../eas/eas-encoder.js';
import { describeHeader } from '../../eas/header-alert.js';
import { OffAir } from '../../eas/off-air/off-air.js';
import type { AudioOutput } from '../../eas/playout/player.js';
import { EasSoundCard } from '../../eas/playout/sound-card.js';
import { ForeignHeaders } from '../../eas/proof/foreign-headers.js';
import { receivedEntry, TextFeed } from '../../eas/unit/text-feed.js';
import type { FeedEntry } from '../../protocol/endec/feed-writer.js';
import type { Station } from '../station.js';

export interface EasOptions {
  /** Where each activation's WAV is stored. Without it, none is. */
  folder?: string;
  /** Without it, the sound card. */
  output?: AudioOutput;
  pollFeeds(): void;
}

const LINE_UP_SECONDS = 5;

export class Eas extends EventEmitter<{
  keyed: [closed: boolean];
  phase: [ActivationPhase, Activation];
  monitors: [];
}> {
  readonly encoder: EasEncoder;
  /** The monitors that are running, which during a live national message may not yet be the configured ones. */
  monitors: MonitorConfig[] = [];
  readonly #offAir = new Restartable<{ offAir: OffAir; stop(): void }>();
  /** Monitors that stop hand over the headers that they were holding, whose recordings are asked for later. */
  #stoppedOffAir: OffAir | undefined;
  readonly #textFeeds = new Restartable<TextFeed>();
  readonly #foreign: ForeignHeaders;
  #soundCard: EasSoundCard | undefined;

  constructor(
    private readonly station: Station,
    private readonly options: EasOptions,
  ) {
    super();
    const { clock, report, store, manager } = station;
    const canHear = () => {
      const { config } = station;
      return (
        (tunerOf(config).type !== 'none' && !hearsSimulation(config)) ||
        config.eas.monitors.some(({ role }) => role === 'air-check')
      );
    };
    this.encoder = new EasEncoder(station.config, {
      clock,
      report,
      store,
      folder: options.folder,
      output: options.output ?? (this.#soundCard = new EasSoundCard(clock, report, () => station.config)),
      canHear,
      coverage: () => manager.coverage,
      accountsOf: (parts) => manager.bulletins.editor.accounts(parts),
      bulletin: (id) => manager.bulletins.get(id),
      recordingOf: (identity) => this.offAir?.messageOf(identity) ?? this.#stoppedOffAir?.messageOf(identity),
      key: (closed) => this.emit('keyed', closed),
      phase: (phase, activation) => this.emit('phase', phase, activation),
    });
    this.#foreign = new ForeignHeaders({
      clock,
      faults: station.faults,
      log: (entry) => report.log(entry),
      config: () => station.config,
      activations: () => this.encoder.recent,
    });

    this.on('phase', (phase, { header, bulletinId = 0 }) => {
      if (phase === 'sounding')
        this.#writeFeeds({
          type: 'local',
          header,
          text: manager.bulletins.get(bulletinId)?.text ?? describeHeader(header),
        });
    });
    station.real.on('news', (bulletin, change) => this.encoder.follow(bulletin, change));
    station.real.on('decided', ({ record, reading, bulletin }) => {
      if (!reading) return;
      const { alert, eventCode } = reading;
      if (this.#textFeeds.only && !(bulletin && manager.isForBench(bulletin)))
        this.#writeFeeds(receivedEntry(record, alert));
      if (!bulletin || alert.format !== 'same') return;
      if (alert.unit?.sent) this.encoder.joinUnitSent(bulletin, alert.identifier);
      else if (eventCode === 'EAN' && !alert.unit) this.encoder.relayLive(bulletin, alert);
    });
    station.on('second', () => {
      this.encoder.review();
      this.#foreign.review();
      this.#soundCard?.review();
      if (this.offAir && this.monitors !== station.config.eas.monitors) this.#syncMonitors();
    });
  }

  get offAir(): OffAir | undefined {
    return this.#offAir.only?.offAir;
  }

  /** Whether an activation, Capstan's or another's, may have taken the program's place. */
  get isOnAir(): boolean {
    return this.encoder.playout.keyed !== undefined || this.#foreign.mayBeOnAir;
  }

  get foreignState(): AirAlarmState {
    const { config, faults, verifier } = this.station;
    const airChecks = this.offAir?.states.filter(({ name }) => this.#isAirCheck(name)) ?? [];
    if (faults.has(AIR_ALARM_FAULTS.foreignEas)) return 'raised';
    if (!watchesForeignEas(config) || (!hearsOwnAir(config) && airChecks.length === 0)) return 'off';
    const hears = hearsOwnAir(config) && verifier.measurement?.carrier && !faults.has('wrong-pi');
    return hears || airChecks.some(({ light }) => light !== 'red') ? 'clear' : 'blind';
  }

  /** The station's receiver has decoded a header. */
  hearReceiver(header: string): void {
    this.encoder.hear(header, 'the receiver');
    if (hearsOwnAir(this.station.config) && !this.station.faults.has('wrong-pi'))
      this.#foreign.hear(header, 'the receiver');
  }

  sync(): void {
    this.encoder.configure(this.station.config);
    this.#soundCard?.check();
    this.#syncMonitors();
    const { config, clock, faults } = this.station;
    this.#textFeeds.sync(config.eas.textFeeds, (settings) => new TextFeed(settings, clock, faults));
  }

  /** Plays a plain tone with the keying relay open. Settles with why, if it did not play. */
  async lineUp(settings: EasConfig): Promise<string | undefined> {
    if (this.encoder.playout.isPending) return 'an EAS activation is under way';
    return this.#soundCard?.audition(settings.device, atLevel([lineUpTone(LINE_UP_SECONDS)], settings));
  }

  async close(): Promise<void> {
    this.#textFeeds.stop();
    this.#offAir.stop();
    await Promise.all([this.encoder.playout.close(), this.#soundCard?.close()]);
  }

  #isAirCheck(monitor: string): boolean {
    return this.monitors.some(({ name, role }) => name === monitor && role === 'air-check');
  }

  #writeFeeds(entry: Omit<FeedEntry, 'localTime'> | undefined): void {
    const { clock } = this.station;
    if (entry)
      this.#textFeeds.all.forEach((feed) => feed.write({ ...entry, localTime: localDate(clock.zone, clock.now()) }));
  }

  /** Restarting the monitors would cut a live national message, so that waits for its end. */
  #syncMonitors(): void {
    const { station, encoder } = this;
    const { clock, report, intake } = station;
    if (encoder.isRelayingLive || this.offAir?.isHearingNational) return;
    this.monitors = station.config.eas.monitors;
    this.#offAir.sync([this.monitors], (monitors) => {
      const offAir = new OffAir(monitors, {
        clock,
        report,
        config: () => station.config,
        pollFeeds: this.options.pollFeeds,
        isOwn: (header, by) => {
          if (this.#isAirCheck(by)) this.#foreign.hear(header, by);
          return encoder.hear(header, by);
        },
        deliver: (item, name) => void intake.deliver([item], { name, signatures: 'log' }),
      });
      return { offAir, stop: () => (this.#stoppedOffAir = offAir).close() };
    });
    this.emit('monitors');
  }
}
