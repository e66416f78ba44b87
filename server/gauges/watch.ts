/** Follows the named gauges: stores their readings, runs their rules, and raises and cancels their alerts. */
import type { GaugeConfig, GaugesConfig, RuleConfig } from '../config/gauges.js';
import type { GaugeStore, GaugesView } from '../contracts/views/gauges.js';
import type { LocalAlert } from '../core/alert/local-alert.js';
import type { Report } from '../core/report.js';
import { type Clock, DAY_MS, HOUR_MS, MINUTE_MS } from '../core/time/clock.js';
import type { Reading } from '../protocol/alert2/readings.js';
import { Rule } from './rule.js';
import { keyOf, type Point, Series } from './series.js';

export interface WatchContext {
  clock: Clock;
  report: Report;
  store: GaugeStore;
  /** Outlives a restart. */
  memory: { recall(key: string): unknown; remember(key: string, value: unknown): void };
  /** Gives the alert's identifier. */
  raise(alert: Omit<LocalAlert, 'senderName'>, action: RuleConfig['action']): string;
}

interface Raised {
  identifier: string;
  untilMs: number;
}

interface Watched {
  config: GaugeConfig;
  series: Series;
  rules: Rule[];
  /** The last day's. */
  points: Point[];
  heardMs: number;
  ignored: number;
}

/** An older reading is history, and fires nothing. One from the future takes the time of its arrival. */
const FRESH = { behindMs: HOUR_MS, aheadMs: 2 * MINUTE_MS };
const UNNAMED_SHOWN = 50;

const memoryKey = ({ gauge, when, threshold, windowMinutes, event, sameCodes }: RuleConfig) =>
  `rule:${JSON.stringify([gauge, when, threshold, windowMinutes, event, sameCodes])}`;

export class GaugeWatch {
  readonly #gauges: Watched[];
  readonly #unnamed = new Map<number, GaugesView['unnamed'][number]>();

  constructor(
    { sensors, rules }: Pick<GaugesConfig, 'sensors' | 'rules'>,
    private readonly context: WatchContext,
  ) {
    const { clock, store } = context;
    this.#gauges = sensors.map((config) => {
      const own = rules.filter(({ gauge }) => gauge === config.name).map((rule) => new Rule(rule));
      const gauge = {
        config,
        series: new Series(config),
        rules: own,
        points: [],
        heardMs: clock.monotonicMs(),
        ignored: 0,
      };
      for (const sample of store.between(keyOf(config), clock.now() - 2 * DAY_MS, clock.now() + FRESH.aheadMs))
        this.#follow(gauge, gauge.series.push(sample));
      for (const rule of own) rule.firing ||= this.#raised(rule) !== undefined;
      return gauge;
    });
  }

  get view(): Omit<GaugesView, 'links'> {
    const gauges = this.#gauges.map((gauge) => {
      const {
        config: { name, place, kind, unit },
        points,
        ignored,
      } = gauge;
      const [atMs, value] = points.at(-1) ?? [];
      const rules = gauge.rules.map(({ config: { when, threshold, windowMinutes }, firing }) => ({
        when,
        threshold,
        windowMinutes,
        firing,
      }));
      const light = this.#isSilent(gauge)
        ? 'red'
        : atMs === undefined || rules.some(({ firing }) => firing)
          ? 'yellow'
          : 'green';
      return {
        name,
        place,
        kind,
        unit,
        light,
        atMs,
        value: value && value - (kind === 'rain' ? points[0]![1] : 0),
        ignored,
        rules,
      } as const;
    });
    return { gauges, unnamed: [...this.#unnamed.values()].reverse() };
  }

  hear(reading: Reading): void {
    const { clock, store } = this.context;
    const nowMs = clock.now();
    const atMs = reading.timeMs === undefined || reading.timeMs > nowMs + FRESH.aheadMs ? nowMs : reading.timeMs;
    const origin = { source: reading.report === 'legacy' ? undefined : reading.source, sensor: reading.sensor };
    const key = keyOf(origin);
    const gauges = this.#gauges.filter(({ config }) => keyOf(config) === key);
    const usable = !reading.test && !reading.uncorrectable;
    if (gauges.length > 0) store.add(key, [atMs, reading.value], usable);
    else if (usable) this.#noteUnnamed(key, { ...origin, value: reading.value, atMs });

    for (const gauge of gauges) {
      const point = usable ? gauge.series.push([atMs, reading.value]) : undefined;
      this.#follow(gauge, point);
      if (!point || nowMs - atMs > FRESH.behindMs) gauge.ignored++;
      else {
        gauge.heardMs = clock.monotonicMs();
        for (const rule of gauge.rules) this.#act(gauge.config, rule);
      }
    }
  }

  /** Raises and clears the faults of silent gauges. */
  review(): void {
    for (const gauge of this.#gauges) {
      const { name, silenceMinutes } = gauge.config;
      this.context.report.faults.set(
        `gauge:${name}`,
        this.#isSilent(gauge) && {
          part: 'gauges',
          summary: `The ${name} gauge has sent nothing usable for ${silenceMinutes} minutes`,
          advice: 'Its rules cannot fire. Check the link’s counts on the Gauges page, then ask the gauge’s owner.',
        },
      );
    }
  }

  stop(): void {
    for (const { config } of this.#gauges) this.context.report.faults.clear(`gauge:${config.name}`);
  }

  #isSilent({ config, heardMs }: Watched): boolean {
    return config.silenceMinutes > 0 && this.context.clock.monotonicMs() - heardMs > config.silenceMinutes * MINUTE_MS;
  }

  #follow(gauge: Watched, point: Point | undefined): void {
    if (!point) return;
    gauge.points.push(point);
    while (gauge.points[0]![0] < point[0] - DAY_MS) gauge.points.shift();
    for (const rule of gauge.rules) rule.push(point);
  }

  #noteUnnamed(key: number, heard: GaugesView['unnamed'][number]): void {
    this.#unnamed.delete(key);
    this.#unnamed.set(key, heard);
    if (this.#unnamed.size > UNNAMED_SHOWN) this.#unnamed.delete(this.#unnamed.keys().next().value!);
  }

  #raised(rule: Rule): Raised | undefined {
    const raised = this.context.memory.recall(memoryKey(rule.config)) as Raised | null | undefined;
    return raised && raised.untilMs > this.context.clock.now() ? raised : undefined;
  }

  #act(gauge: GaugeConfig, rule: Rule): void {
    const { clock, memory, raise } = this.context;
    const raised = this.#raised(rule);
    if (rule.firing === (raised !== undefined)) return;
    const { event, sameCodes, instruction, durationMinutes, action } = rule.config;
    const alert = { event, sameCodes, durationMinutes, description: describe(gauge, rule) };
    const identifier = raised
      ? raise({ ...alert, cancels: raised.identifier }, 'air')
      : raise({ ...alert, instruction }, action);
    memory.remember(
      memoryKey(rule.config),
      raised ? null : { identifier, untilMs: clock.now() + durationMinutes * MINUTE_MS },
    );
  }
}

/** Listeners are told that this is the station's reading of a gauge, and no official warning. */
function describe({ name, place, unit }: GaugeConfig, { config, measure, firing }: Rule): string {
  const amount = `${Number(measure.toFixed(2))} ${unit}`;
  const within = `in ${config.windowMinutes} minutes`;
  const says = {
    level: `${firing ? 'reads' : 'has fallen to'} ${amount}`,
    rise: `has risen ${amount} ${within}`,
    rain: `has had ${amount} of rain ${within}`,
  };
  return `The ${name} gauge${place && ` ${place}`} ${says[config.when]}. This is from the station's own reading of the gauge, not from the National Weather Service.`;
}
