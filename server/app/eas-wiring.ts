/** Joins the EAS encoder and the off-air monitors to the station's decisions. */
import { EventEmitter } from 'node:events';
import type { Bulletin } from '../core/bulletin.js';
import { tunerOf } from '../core/config/derived.js';
import { EasEncoder } from '../eas/eas-encoder.js';
import { OffAir } from '../eas/off-air.js';
import type { Info } from '../protocol/cap/alert.js';
import { Restartable } from './restartable.js';
import type { Station } from './station.js';

export class Eas extends EventEmitter<{ keyed: [closed: boolean] }> {
  readonly encoder: EasEncoder;
  readonly #offAir = new Restartable<{ offAir: OffAir; stop(): void }>();
  /** A held bulletin's blocks with their audio, until it is released. */
  readonly #heldInfos = new WeakMap<Bulletin, readonly Info[]>();

  constructor(
    private readonly station: Station,
    readonly folder: string,
    private readonly pollFeeds: () => void,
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
      folder,
      canHear,
      coverage: () => manager.coverage,
      key: (closed) => this.emit('keyed', closed),
    });

    station.on('decided', ({ record, reading, bulletin }) => {
      if (!bulletin || reading?.intent !== 'issue') return;
      if (record.decision.why === 'held') this.#heldInfos.set(bulletin, reading.infos);
      else if (record.decision.air && bulletin.state === 'active') this.#offer(bulletin, reading.infos);
    });
    manager.on('released', (bulletin) => this.#offer(bulletin, this.#heldInfos.get(bulletin)));
    manager.bulletins.on('changed', (bulletin) => {
      if (bulletin.state === 'cancelled' || bulletin.state === 'ended') this.encoder.withdraw(bulletin);
    });
    station.on('second', () => this.encoder.review());
  }

  get offAir(): OffAir | undefined {
    return this.#offAir.only?.offAir;
  }

  sync(): void {
    const { config, clock, report, intake } = this.station;
    this.encoder.configure(config);
    this.#offAir.sync([[config.eas.monitors, config.eas.capWaitSeconds, config.sources.length > 0]], () => {
      const offAir = new OffAir(config, {
        clock,
        report,
        pollFeeds: this.pollFeeds,
        isOwn: (header, by) => this.encoder.hear(header, by),
        deliver: (item, name) => void intake.deliver([item], { name, signatures: 'log' }),
      });
      return { offAir, stop: () => offAir.close() };
    });
  }

  async close(): Promise<void> {
    this.#offAir.stop();
    await this.encoder.playout.close();
  }

  #offer(bulletin: Bulletin, infos: readonly Info[] | undefined): void {
    const alert = bulletin.parts[0]?.alert;
    this.encoder.offer(
      bulletin,
      infos,
      alert?.format === 'same' ? this.offAir?.messageOf(alert.identifier) : undefined,
    );
  }
}
