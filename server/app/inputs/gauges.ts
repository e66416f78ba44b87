/** Joins the flood gauges to the station: their alerts enter by the same intake as any other. */
import { stationId } from '../../config/derived.js';
import type { GaugesConfig, RuleConfig } from '../../config/gauges.js';
import type { Firing, GaugesView } from '../../contracts/views/gauges.js';
import { composeLocalAlert } from '../../core/alert/local-alert.js';
import { Restartable } from '../../core/restartable.js';
import { DAY_MS, every, MINUTE_MS } from '../../core/time/clock.js';
import { exchange } from '../../gauges/encoder-link.js';
import { GaugeLink } from '../../gauges/gauge-link.js';
import { firingsOf } from '../../gauges/rule.js';
import { keyOf, type Point, pointsOf, thin } from '../../gauges/series.js';
import { GaugeWatch } from '../../gauges/watch.js';
import { PORT, writeSelfReport } from '../../protocol/alert2/application.js';
import { Repeats } from '../../protocol/alert2/readings.js';
import { tlv } from '../../protocol/alert2/tlv.js';
import { readDocument } from '../../protocol/cap/document.js';
import { messageOf } from '../../protocol/input-error.js';
import { GaugeReadings } from '../../store/gauge-readings.js';
import type { Station } from '../station.js';

const CHART_STRETCHES = 400;

export class Gauges {
  readonly #readings: GaugeReadings;
  readonly #watch = new Restartable<GaugeWatch>();
  readonly #links = new Restartable<GaugeLink>();
  readonly #health = new Restartable<{ stop(): void }>();
  readonly #repeats = new Repeats();

  constructor(
    private readonly station: Station,
    private readonly isFlowing: () => boolean,
  ) {
    this.#readings = new GaugeReadings(station.store.database);
    station.on('second', () => this.watch?.review());
  }

  get watch(): GaugeWatch | undefined {
    return this.#watch.only;
  }

  get view(): GaugesView {
    return { links: this.#links.all.map(({ state }) => state), gauges: [], unnamed: [], ...this.watch?.view };
  }

  chart(name: string, days: number): Point[] | undefined {
    const points = this.#history(name, days);
    return points && thin(points, CHART_STRETCHES);
  }

  /** When a rule would have fired. */
  tryRule(rule: RuleConfig, days: number): Firing[] | undefined {
    const points = this.#history(rule.gauge, days);
    return points && firingsOf(rule, points);
  }

  sync(): void {
    const { config, clock, report, store } = this.station;
    const { links, sensors, rules, health } = config.gauges;
    this.#watch.sync(
      [{ sensors, rules }],
      (settings) =>
        new GaugeWatch(settings, {
          clock,
          report,
          store: this.#readings,
          memory: store,
          raise: (alert, action) => {
            const { manager, intake } = this.station;
            const sameCodes = alert.sameCodes.length > 0 ? alert.sameCodes : manager.coverage.sameCodes;
            const { identifier, bytes } = composeLocalAlert(
              { ...alert, sameCodes, senderName: stationId(this.station.config) },
              clock.now(),
            );
            void intake.deliver(readDocument(bytes), { name: 'gauges', signatures: 'log', action });
            return identifier;
          },
        }),
    );
    this.#links.sync(
      links,
      (settings) =>
        new GaugeLink(settings, {
          clock,
          report,
          repeats: this.#repeats,
          hear: (reading) => this.watch?.hear(reading),
        }),
    );
    this.#health.sync([health], (settings) => this.#reportHealth(settings));
  }

  stop(): void {
    [this.#links, this.#watch, this.#health].forEach((part) => part.stop());
  }

  #history(name: string, days: number): Point[] | undefined {
    const { config, clock } = this.station;
    const gauge = config.gauges.sensors.find((candidate) => candidate.name === name);
    return (
      gauge && pointsOf(gauge, this.#readings.between(keyOf(gauge), clock.now() - days * DAY_MS, clock.now() + DAY_MS))
    );
  }

  #reportHealth(settings: NonNullable<GaugesConfig['health']>): { stop(): void } {
    const { clock, faults, real } = this.station;
    const setProblem = (problem?: string) =>
      faults.set(
        'gauge-health',
        problem !== undefined && {
          part: 'gauges',
          severity: 'warning',
          summary: `The health report did not go: ${problem}`,
          advice: 'Check the ALERT2 encoder’s power and cable.',
        },
      );
    const stop = every(clock, settings.everyMinutes * MINUTE_MS, () => {
      const count = (wanted: string) => faults.active.filter(({ severity }) => severity === wanted).length;
      const values = [
        Number(this.isFlowing()),
        count('fault'),
        count('warning'),
        real.open.filter(({ state }) => state === 'active').length,
      ];
      exchange(clock, settings, tlv(PORT.selfReport, writeSelfReport(settings.firstSensor, values)), settings).then(
        () => setProblem(),
        (error) => setProblem(messageOf(error)),
      );
    });
    return { stop: () => [stop(), setProblem()] };
  }
}
