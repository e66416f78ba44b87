/** The running box: the station's spine, with its threads, sources, inputs and EAS around it. */
import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FleetReporter } from '../capmgr/fleet-reporter.js';
import { findDoubts } from '../config/consistency.js';
import { displayNames, isAudioOnly } from '../config/derived.js';
import { settingsSchema } from '../config/json-schema.js';
import { describeProblem } from '../config/load.js';
import type { LogEntry } from '../core/report.js';
import { Restartable } from '../core/restartable.js';
import { type Cancel, every, MINUTE_MS, systemClock } from '../core/time/clock.js';
import { GssFeed } from '../encoder/inputs/gss-feed.js';
import { InputPort } from '../encoder/inputs/input-port.js';
import { AirFaults } from '../health/air-faults.js';
import type { Actions } from '../notices/actions/actions.js';
import { messageOf } from '../protocol/input-error.js';
import { keepHouse } from '../store/housekeeping.js';
import { Records } from '../store/records.js';
import { keepAirLog } from './air/air-log.js';
import { AirWatch } from './air/air-watch.js';
import { Eas } from './air/eas.js';
import { Listening } from './air/listening.js';
import { Feeds } from './inputs/feeds.js';
import { Gauges } from './inputs/gauges.js';
import { startActions } from './plant/actions.js';
import { ConfigFile } from './settings/config-file.js';
import { Station } from './station.js';
import { Threads } from './threads/threads.js';

export interface ApplianceOptions {
  configFile?: string;
  dataFolder: string;
  startMs?: number;
  onLog?(entry: LogEntry): void;
}

const TIMESYNC_FOLDER = '/run/systemd/timesync';
const HOUSEKEEPING_EVERY_MS = 10 * MINUTE_MS;

export class Appliance extends EventEmitter<{ configured: []; closing: [] }> {
  readonly dataFolder: string;
  readonly file: ConfigFile;
  readonly threads = new Threads();
  readonly station: Station;
  readonly records: Records;
  readonly feeds: Feeds;
  readonly inputs = new Restartable<InputPort>();
  readonly gss = new Restartable<GssFeed>();
  readonly listening: Listening;
  readonly eas: Eas;
  readonly airWatch: AirWatch;
  readonly actions: Actions;
  readonly gauges: Gauges;
  readonly #stopHousekeeping: Cancel;

  constructor({ configFile, dataFolder, startMs, onLog }: ApplianceOptions) {
    super();
    this.dataFolder = dataFolder;
    this.file = new ConfigFile(configFile, dataFolder);
    const awaitingSync = () => existsSync(TIMESYNC_FOLDER) && !existsSync(join(TIMESYNC_FOLDER, 'synchronized'));
    const databasePath = join(dataFolder, 'capstan.db');
    const station = (this.station = new Station(this.file.config, {
      clock: systemClock,
      encoder: this.threads,
      databasePath,
      startMs,
      replaying: startMs !== undefined,
      awaitingSync,
      onLog,
    }));
    this.records = new Records(station.store.database);
    // The stored log may quote the settings of its day.
    station.secrets.learn(
      this.records.configurations(100).map(({ document }) => document),
      { items: settingsSchema },
    );
    const reporter = new FleetReporter(station);
    this.feeds = new Feeds(station, {
      fleetReport: () => reporter.report,
      unitSent: (header, source) => this.eas.encoder.noteUnitSent(header, source),
    });
    this.eas = new Eas(station, { folder: this.audioFolder, pollFeeds: () => this.feeds.hurry() });
    this.eas.on('monitors', () => this.threads.monitor(this.eas.monitors));
    this.airWatch = new AirWatch(station, this.eas);
    this.actions = startActions(station, this.eas);
    this.gauges = new Gauges(station, () => this.threads.status?.flowing ?? false);
    this.listening = new Listening(station, {
      encoder: this.threads,
      pilotIsLocked: () => this.threads.status?.pilot?.state === 'locked',
      retune: (frequencyMhz) => this.threads.tune(station.config, frequencyMhz),
      saveLevel: (levelDb) => this.#saveLevel(levelDb),
    });
    this.threads.start(station, {
      loopback: (event) => (event.type === 'same' ? this.eas.hearReceiver(event.header) : this.listening.hear(event)),
      monitor: (event) => this.eas.offAir?.hear(event),
    });

    const airLog = keepAirLog(station, () => this.threads.status?.flowing ?? true);
    this.on('closing', () => airLog.close());
    const airFaults = new AirFaults(station.faults);
    station.on('second', () => airFaults.review(this.threads.status));
    this.#stopHousekeeping = every(systemClock, HOUSEKEEPING_EVERY_MS, () =>
      keepHouse(station.store.database, this, station),
    );
    this.file.keepAsLastGood();
    this.#noteVersion('the file');
    this.#sync();
  }

  get audioFolder(): string {
    return join(this.dataFolder, 'activations');
  }

  /** Saves a new configuration and applies it. The subcarrier stops only if the DAC or its rate changes. */
  configure(document: unknown, by: string): void {
    if (this.listening.trim?.state.phase === 'running')
      this.listening.trim.abandon('The settings were changed meanwhile.');
    this.station.configure(this.file.save(document, this.station.report));
    this.#noteVersion(by);
    this.#sync();
    this.station.report.log({ level: 'info', text: `The configuration was changed by ${by}` });
    this.emit('configured');
  }

  /** Changes some keys of one section, and leaves the rest of the file as it was written. */
  amend(section: string, values: object, by: string): void {
    const document = this.file.document as Record<string, object | undefined>;
    this.configure({ ...document, [section]: { ...document[section], ...values } }, by);
  }

  async close(): Promise<void> {
    this.emit('closing');
    this.#stopHousekeeping();
    [this.feeds, this.inputs, this.gss, this.gauges].forEach((part) => part.stop());
    await this.eas.close();
    await this.actions.close();
    await this.threads.close();
    this.listening.history.write();
    this.station.close();
  }

  #sync(): void {
    const { config, clock, report, faults } = this.station;
    const context = { clock, report, encoder: this.threads };
    const names = displayNames(config.inputs);
    this.feeds.sync();
    this.inputs.sync(
      config.inputs.map((settings, i) => ({ settings, name: `${names[i]} input` })),
      ({ settings, name }) => new InputPort(name, settings, context),
    );
    this.gss.sync([config.gss], (settings) => new GssFeed(settings, context));
    this.actions.sync();
    this.eas.sync();
    this.gauges.sync();
    this.listening.sync();
    this.threads.tune(config, this.listening.scanMhz);

    const { problem, path } = this.file;
    faults.set(
      'configuration',
      problem !== undefined && {
        part: 'system',
        summary: `The configuration file is wrong, so the last good one runs. ${problem}`,
        advice: `Fix ${path} and restart, or save the settings from the dashboard.`,
      },
    );
    faults.set(
      'no-rds-output',
      isAudioOnly(config) &&
        config.outputs.length === 0 && {
          part: 'encoder',
          summary: 'No text can air: EAS is on, and there is no RDS output',
          advice: 'Listeners who cannot hear get no alerts. Add a DAC or an external encoder in Setup.',
        },
    );
    for (const doubt of findDoubts(config)) report.log({ level: 'warning', text: describeProblem(doubt) });
  }

  #noteVersion(by: string): void {
    const { exists, document } = this.file;
    const [latest] = this.records.configurations(1);
    if (exists && JSON.stringify(latest?.document) !== JSON.stringify(document))
      this.records.addConfiguration(this.station.clock.now(), by, document);
  }

  #saveLevel(levelDb: number): void {
    try {
      if (levelDb !== this.station.config.modulator.levelDb) this.amend('modulator', { levelDb }, 'the level trim');
    } catch (error) {
      this.listening.trim?.abandon(`${messageOf(error)}.`);
    }
  }
}
