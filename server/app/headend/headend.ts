/** The network's center. It reads and judges alerts with a station's own parts, and sends them on in place of airing them. */
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Decided } from '../../capmgr/cap-manager.js';
import { TrustAnchors } from '../../capmgr/screening/trust.js';
import { type HeadendConfig, headendSchema } from '../../config/headend.js';
import { describeSettings } from '../../config/json-schema.js';
import { ConfigError, parseConfig, parseWith } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import type { HeadendStatus } from '../../contracts/views/fleet.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import type { Change } from '../../core/alert/event.js';
import type { Report } from '../../core/report.js';
import { Restartable } from '../../core/restartable.js';
import { explainSystemError } from '../../core/system-error.js';
import { type Cancel, every, MINUTE_MS, systemClock } from '../../core/time/clock.js';
import { AlertsInForce } from '../../headend/alerts-in-force.js';
import { startBrokerLink } from '../../headend/broker-link.js';
import { CommServer } from '../../headend/comm-server.js';
import { Fleet } from '../../headend/fleet.js';
import { pageFor } from '../../headend/page-rules.js';
import { startRelay } from '../../headend/relay.js';
import { type Area, parseAreas } from '../../protocol/gss/areas.js';
import { messageOf } from '../../protocol/input-error.js';
import { NATIONWIDE } from '../../protocol/same/location.js';
import { decodeText } from '../../protocol/text-encoding.js';
import { Records } from '../../store/records.js';
import { prune } from '../../store/retention.js';
import { Feeds } from '../inputs/feeds.js';
import type { ConfigFileOf, ConfigKind } from '../settings/config-file.js';
import { Station, type StationOptions } from '../station.js';

export const HEADEND: ConfigKind<HeadendConfig> = {
  schema: describeSettings(headendSchema),
  parse(document, directory) {
    const config = parseWith(headendSchema, document, directory);
    void [config.gss && readAreas(config.gss), new TrustAnchors(config.policy.trustAnchors)];
    return config;
  },
};

export class Headend extends EventEmitter<{ configured: [] }> {
  readonly station: Station;
  readonly records: Records;
  readonly feeds: Feeds;
  readonly alerts: AlertsInForce;
  readonly fleet = new Fleet();
  readonly #relay = new Restartable<{ stop: Cancel }>();
  readonly #broker = new Restartable<{ stop: Cancel }>();
  readonly #paging = new Restartable<{ server: CommServer; stop: Cancel }>();
  readonly #stopHousekeeping: Cancel;

  constructor(
    readonly file: ConfigFileOf<HeadendConfig>,
    dataFolder: string,
    options: Pick<StationOptions, 'onLog' | 'startMs'> = {},
  ) {
    super();
    this.station = new Station(asStation(file.config), {
      clock: systemClock,
      databasePath: join(dataFolder, 'headend.db'),
      ...options,
    });
    const { clock, faults, store } = this.station;
    this.records = new Records(store.database);
    this.feeds = new Feeds(this.station);
    this.alerts = new AlertsInForce(join(dataFolder, 'relayed'), file.config.states, clock, faults);
    this.#stopHousekeeping = every(clock, 10 * MINUTE_MS, () => {
      if (!clock.trusted) return;
      this.alerts.forgetOld();
      prune(store.database, clock.now(), false);
    });
    this.station.real.on('decided', (decided) => this.#sendOn(decided));
    this.station.real.on('news', (bulletin, change) => this.#page(bulletin, change));
    file.keepAsLastGood();
    this.#sync('the file');
  }

  get config(): HeadendConfig {
    return this.file.config;
  }

  get commServer(): CommServer | undefined {
    return this.#paging.only?.server;
  }

  /** Saves a new configuration, and restarts only the parts that it changes. */
  configure(document: unknown, by: string): void {
    this.station.configure(asStation(this.file.save(document, this.station.report)));
    this.#sync(by);
    this.emit('configured');
  }

  get status(): HeadendStatus {
    const { clock, faults } = this.station;
    const areas = this.commServer?.areas.map(({ name, description }) => ({ name, description }));
    return {
      nowMs: clock.now(),
      timeZone: this.config.timeZone,
      faults: faults.active,
      sources: this.station.secrets.clearMessages(this.feeds.states),
      areas,
    };
  }

  close(): void {
    this.#stopHousekeeping();
    [this.feeds, this.#relay, this.#broker, this.#paging].forEach((part) => part.stop());
    this.station.close();
  }

  #sync(by: string): void {
    const { alerts, fleet, file, records } = this;
    const { clock, faults, report, store, secrets } = this.station;
    const { states, relay, broker, gss } = this.config;
    secrets.learn(this.config, HEADEND.schema);
    if (JSON.stringify(records.configurations(1)[0]?.document) !== JSON.stringify(file.document))
      records.addConfiguration(clock.now(), by, file.document);
    faults.set(
      'configuration',
      file.problem !== undefined && {
        part: 'system',
        summary: `The configuration file is wrong, so the last good one runs. ${file.problem}`,
        advice: `Fix ${file.path} and restart, or save the settings from the dashboard.`,
      },
    );

    alerts.states = states;
    const isFed = () => this.feeds.states.some(({ name }) => !faults.has(`source:${name}`));
    const { heartbeatSeconds } = relay;
    // The rules are read for each alert, so a change to them alone restarts nothing.
    this.#paging.sync([gss && { settings: { ...gss, rules: [] }, areas: readAreas(gss) }], ({ settings, areas }) =>
      withOwnFaults(faults, (faults) => {
        const server = new CommServer(settings, areas, { clock, report: { ...report, faults }, memory: store });
        return { server, stop: () => server.stop() };
      }),
    );
    this.#relay.sync([relay], (settings) =>
      withOwnFaults(faults, (faults) => ({ stop: startRelay(clock, settings, alerts, faults, isFed) })),
    );
    this.#broker.sync([broker && { broker, heartbeatSeconds }], ({ broker }) =>
      withOwnFaults(faults, (faults) => ({
        stop: startBrokerLink(broker, { clock, faults, alerts, fleet, isFed, heartbeatSeconds }),
      })),
    );
    this.feeds.sync();
  }

  /** What airs is each station's own decision, so all that is genuine and public is relayed. */
  #sendOn({ record, reading }: Decided): void {
    const { why } = record.decision;
    if (!reading || ['bad-signature', 'not-public', 'not-an-alert'].includes(why)) return;
    this.alerts.offer(reading.alert, record.bytes);
  }

  #page(bulletin: Bulletin, change: Change): void {
    const request = pageFor(bulletin, change, this.config.gss?.rules ?? []);
    if (!request || !this.commServer) return;
    const { report } = this.station;
    try {
      const { commands, warning } = this.commServer.page(request);
      report.faults.clear('paging');
      report.log({
        level: warning ? 'warning' : 'info',
        text: `${bulletin.name}: paged in ${commands} commands${warning ? `, but ${warning}` : ''}`,
      });
    } catch (error) {
      report.faults.set('paging', {
        part: 'decision',
        summary: `The ${bulletin.name} could not be paged: ${messageOf(error)}`,
        advice: 'Page it from the compose page, and check the paging rules in Settings.',
      });
    }
  }
}

export function asStation({ states, timeZone, sources, policy }: HeadendConfig): Config {
  const coverage = { sameCodes: states.length > 0 ? states.map((state) => `0${state}000`) : [NATIONWIDE] };
  return {
    ...parseConfig({ station: { timeZone }, coverage, receiver: { tuner: { type: 'none' } } }),
    sources,
    policy,
  };
}

/** Starts a part whose faults end when it is stopped. */
function withOwnFaults<Part extends { stop: Cancel }>(
  faults: Report['faults'],
  start: (faults: Report['faults']) => Part,
): Part {
  const ids = new Set<string>();
  const part = start({ set: (id, details) => (ids.add(id), faults.set(id, details)), clear: (id) => faults.clear(id) });
  return { ...part, stop: () => (part.stop(), ids.forEach((id) => faults.clear(id))) };
}

function readAreas({ areas: path, rules }: NonNullable<HeadendConfig['gss']>): Area[] {
  try {
    const areas = parseAreas(decodeText(readFileSync(path)));
    const unknown = rules
      .flatMap(({ to }) => to)
      .find((target) => !areas.some(({ name }) => name === target.split('@')[1]?.toLowerCase()));
    if (unknown) throw new Error(`it lacks the area of ${unknown}, which gss.rules names`);
    return areas;
  } catch (error) {
    throw new ConfigError([{ key: path, message: explainSystemError(error) }]);
  }
}
