/** Joins the EAS encoder and the off-air monitors to the station's decisions. */
import { EventEmitter } from 'node:events';
import { tunerOf } from '../core/config/derived.js';
import type { MonitorConfig } from '../core/config/eas.js';
import { EasEncoder } from '../eas/eas-encoder.js';
import { OffAir } from '../eas/off-air.js';
import type { AudioOutput } from '../eas/player.js';
import { EasSoundCard } from '../eas/sound-card.js';
import { Restartable } from './restartable.js';
import type { Station } from './station.js';

export interface EasOptions {
  /** Where each activation's WAV is stored. Without it, none is. */
  folder?: string;
  /** Without it, the sound card. */
  output?: AudioOutput;
  pollFeeds(): void;
}

export class Eas extends EventEmitter<{ keyed: [closed: boolean]; monitors: [] }> {
  readonly encoder: EasEncoder;
  /** The monitors that are running, which during a live national message may not yet be the configured ones. */
  monitors: MonitorConfig[] = [];
  readonly #offAir = new Restartable<{ offAir: OffAir; stop(): void }>();
  /** Monitors that stop hand over the headers that they were holding, whose recordings are asked for later. */
  #stoppedOffAir: OffAir | undefined;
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
        !['none', 'bench'].includes(tunerOf(config).type) ||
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
    });

    station.real.on('news', (bulletin, change) => this.encoder.follow(bulletin, change));
    station.real.on('decided', ({ reading, bulletin }) => {
      if (bulletin && reading?.alert.format === 'same' && reading.eventCode === 'EAN')
        this.encoder.relayLive(bulletin, reading.alert);
    });
    station.on('second', () => {
      this.encoder.review();
      this.#soundCard?.review();
      if (this.offAir && this.monitors !== station.config.eas.monitors) this.#syncMonitors();
    });
  }

  get offAir(): OffAir | undefined {
    return this.#offAir.only?.offAir;
  }

  sync(): void {
    this.encoder.configure(this.station.config);
    this.#soundCard?.check();
    this.#syncMonitors();
  }

  async close(): Promise<void> {
    this.#offAir.stop();
    await Promise.all([this.encoder.playout.close(), this.#soundCard?.close()]);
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
        isOwn: (header, by) => encoder.hear(header, by),
        deliver: (item, name) => void intake.deliver([item], { name, signatures: 'log' }),
      });
      return { offAir, stop: () => (this.#stoppedOffAir = offAir).close() };
    });
    this.emit('monitors');
  }
}
