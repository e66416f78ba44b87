/** The network's centre. It reads and judges alerts with a station's own parts, and sends them on in place of airing them. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Decided } from '../capmgr/cap-manager.js';
import type { Bulletin } from '../core/bulletin.js';
import { type Cancel, every, MINUTE_MS, systemClock } from '../core/clock.js';
import { type HeadendConfig, headendSchema } from '../core/config/headend.js';
import { describeSettings } from '../core/config/json-schema.js';
import { ConfigError, parseConfig } from '../core/config/load.js';
import type { Change } from '../core/event.js';
import type { HeadendStatus } from '../core/fleet-view.js';
import { explainSystemError } from '../core/system-error.js';
import { AlertsInForce } from '../headend/alerts-in-force.js';
import { startBrokerLink } from '../headend/broker-link.js';
import { CommServer } from '../headend/comm-server.js';
import { Fleet } from '../headend/fleet.js';
import { pageFor } from '../headend/page-rules.js';
import { startRelay } from '../headend/relay.js';
import { type Area, parseAreas } from '../protocol/gss/areas.js';
import { messageOf } from '../protocol/input-error.js';
import { NATIONWIDE } from '../protocol/same/location.js';
import { decodeText } from '../protocol/text-encoding.js';
import { Records } from '../store/records.js';
import { prune } from '../store/retention.js';
import { Feeds } from './feeds.js';
import { Station, type StationOptions } from './station.js';

export class Headend {
  readonly station: Station;
  readonly records: Records;
  readonly feeds: Feeds;
  readonly alerts: AlertsInForce;
  readonly fleet = new Fleet();
  readonly commServer: CommServer | undefined;
  readonly #stops: Cancel[];

  constructor(
    readonly config: HeadendConfig,
    dataFolder: string,
    options: Pick<StationOptions, 'onLog' | 'startMs'> = {},
  ) {
    const { states, timeZone, sources, policy, relay, broker, gss } = config;
    const areas = gss ? readAreas(gss) : [];
    const coverage = { sameCodes: states.length > 0 ? states.map((state) => `0${state}000`) : [NATIONWIDE] };
    const settings = {
      ...parseConfig({ station: { timeZone }, coverage, receiver: { tuner: { type: 'none' } } }),
      sources,
      policy,
    };
    this.station = new Station(settings, {
      clock: systemClock,
      databasePath: join(dataFolder, 'headend.db'),
      ...options,
    });
    const { clock, faults, report, store } = this.station;
    this.station.secrets.learn(config, describeSettings(headendSchema));
    this.records = new Records(store.database);
    this.feeds = new Feeds(this.station);
    this.alerts = new AlertsInForce(join(dataFolder, 'relayed'), states, clock, faults);
    this.commServer = gss && new CommServer(gss, areas, { clock, report, memory: store });

    const { alerts, fleet } = this;
    const isFed = () => this.feeds.states.some(({ name }) => !faults.has(`source:${name}`));
    this.#stops = [
      startRelay(clock, relay, alerts, faults, isFed),
      ...(broker
        ? [startBrokerLink(broker, { clock, faults, alerts, fleet, isFed, heartbeatSeconds: relay.heartbeatSeconds })]
        : []),
      every(clock, 10 * MINUTE_MS, () => {
        if (!clock.trusted) return;
        alerts.forgetOld();
        prune(store.database, clock.now(), false);
      }),
    ];
    this.station.real.on('decided', (decided) => this.#sendOn(decided));
    this.station.real.on('news', (bulletin, change) => this.#page(bulletin, change));
    this.feeds.sync();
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
    this.feeds.stop();
    this.#stops.forEach((stop) => stop());
    this.commServer?.stop();
    this.station.close();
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
        advice: 'Page it from the compose page, and check gss.rules.',
      });
    }
  }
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
