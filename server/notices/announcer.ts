/**
 * Decides what someone is told: once when a fault starts, once when it clears, and once for each change of an alert
 * that is more than routine.
 */
import { hearsSimulation, isBench } from '../config/derived.js';
import type { Topic } from '../config/notices.js';
import type { Config } from '../config/schema.js';
import { deliveryOf } from '../contracts/delivery.js';
import type { Bulletin } from '../core/alert/bulletin.js';
import type { Fault, Faults } from '../core/report.js';
import { clockFace, type Zone } from '../core/time/local-time.js';
import type { Addressed } from './notice.js';

export type News = Omit<Addressed, 'station' | 'time'>;

export interface Newsmaker {
  readonly config: Config;
  clock: { zone: Zone };
  faults: Faults;
  real: { readonly open: Bulletin[]; on(event: 'changed', listener: (bulletin: Bulletin) => void): unknown };
  on(event: 'second', listener: () => void): unknown;
}

export class Announcer {
  readonly #told = new WeakMap<Bulletin, Set<string>>();
  /** Under which topics each standing fault has been told, so that the same people hear of its end. */
  readonly #faultTopics = new Map<string, Topic[]>();

  constructor(
    private readonly station: Newsmaker,
    private readonly tell: (news: News) => void,
  ) {}

  start(): void {
    const { station } = this;
    const tellOfFaults = () => station.faults.active.forEach((fault) => this.#tellOfFault(fault));
    tellOfFaults();
    station.faults.on('raised', (fault) => this.#tellOfFault(fault)).on('cleared', (fault) => this.#tellOfEnd(fault));
    // A warning can grow into a fault without being raised again.
    station.on('second', tellOfFaults);
    // Those from before a restart have been told of already.
    for (const bulletin of station.real.open) this.#newTurnsOf(bulletin);
    station.real.on('changed', (bulletin) => this.#newTurnsOf(bulletin).forEach((news) => this.tell(news)));
  }

  #tellOfFault({ id, severity, summary, advice }: Fault): void {
    const topic = severity === 'fault' ? 'faults' : 'warnings';
    const before = this.#faultTopics.get(id) ?? [];
    if (before.includes(topic) || before.includes('faults')) return;
    this.#faultTopics.set(id, [...before, topic]);
    this.tell({
      type: 'fault-raised',
      level: severity === 'fault' ? 'error' : 'warning',
      id,
      text: `${severity.toUpperCase()}: ${summary}`,
      detail: advice,
      topics: [topic],
      toldAs: before[0],
    });
  }

  #tellOfEnd({ id, summary }: Fault): void {
    const topics = this.#faultTopics.get(id);
    this.#faultTopics.delete(id);
    this.tell({ type: 'fault-cleared', level: 'info', id, text: `Cleared: ${summary}`, detail: '', topics });
  }

  #newTurnsOf(bulletin: Bulletin): News[] {
    const { id, state, turn, startedTurn, proof, headline, text } = bulletin;
    const { config, faults } = this.station;
    const where = hearsSimulation(config) ? 'on the bench' : 'off air';
    const turns = [
      [state === 'held', 'held', 'Held for approval'],
      [
        startedTurn === turn,
        'on-air',
        isBench(config) ? 'On the bench' : deliveryOf(config, faults).replace(/^./, (first) => first.toUpperCase()),
      ],
      [startedTurn === turn && proof === 'verified', 'verified', `Verified ${where}`],
    ] as const;
    const told = this.#told.get(bulletin) ?? new Set();
    this.#told.set(bulletin, told);
    return turns.flatMap(([reached, topic, words]) => {
      const key = `${topic} ${turn}`;
      if (!reached || told.has(key)) return [];
      told.add(key);
      return {
        type: `alert-${topic}`,
        topics: [topic],
        level: topic === 'held' ? 'warning' : 'info',
        id: `alert:${id}`,
        text: `${words}: ${headline}`,
        detail: text,
        ...(topic === 'held' && { advice: this.#adviceOnHold(bulletin) }),
      };
    });
  }

  #adviceOnHold({ holdUntilMs = Infinity, expiresMs }: Bulletin): string {
    const { config, clock } = this.station;
    const timeOut = config.policy.holdTimeout === 'air' ? 'goes on air' : 'is dropped';
    const [outcome, atMs] = holdUntilMs < expiresMs ? [timeOut, holdUntilMs] : ['expires without airing', expiresMs];
    return `Approve it or drop it on the dashboard’s overview. If nobody does, it ${outcome} at ${clockFace(clock.zone, atMs)}.`;
  }
}
