/** The station's sources of alerts, each running on its own and all delivering to the one intake. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { Source } from '../../capmgr/sources/start-source.js';
import type { SourceConfig } from '../../config/alerts.js';
import { displayNames } from '../../config/derived.js';
import { type SourceContext, SourceHealth, type SourceState } from '../../contracts/source.js';
import type { MessageRecord } from '../../core/alert/decision.js';
import { Restartable } from '../../core/restartable.js';
import { readDocument } from '../../protocol/cap/document.js';
import type { Station } from '../station.js';
import { startAnySource } from './any-source.js';
import { outcomeOf, trySource } from './source-trial.js';

interface Running extends Source {
  settings: SourceConfig;
  context: SourceContext;
}

/** A head-end has neither. */
export interface FeedHooks {
  fleetReport?: SourceContext['fleetReport'];
  unitSent?(header: string, source: string): void;
}

export class Feeds {
  readonly #running = new Restartable<Running>();
  /** A trial holds a port or a login that a saved configuration may need, so it never outlasts the one it began under. */
  readonly #trials = new Set<AbortController>();

  constructor(
    private readonly station: Station,
    private readonly hooks: FeedHooks = {},
  ) {}

  get states(): SourceState[] {
    return this.#running.all.map(({ context }) => context.health.state);
  }

  /** A poller starts again when the coverage or the policy changes, so that what is in force is judged anew. */
  sync(): void {
    this.#endTrials();
    const { sources, coverage, policy } = this.station.config;
    const names = displayNames(sources);
    const pieces = sources.map((settings, i) => ({
      settings,
      name: names[i]!,
      rules: ('pollSeconds' in settings || settings.type === 'mqtt') && [coverage, policy],
    }));
    this.#running.sync(pieces, ({ settings, name }) => this.#start(settings, name));
  }

  /** Tries a source that may not be saved yet. */
  async trial(settings: SourceConfig, signal: AbortSignal): Promise<SourceState> {
    const { clock, manager } = this.station;
    // A source that is already running holds its port, and knows the answer.
    const running = this.#running.all.find((other) => JSON.stringify(other.settings) === JSON.stringify(settings));
    if (running) return outcomeOf(running.context.health.state, clock, signal);
    const trial = new AbortController();
    this.#trials.add(trial);
    return trySource(settings, clock, manager.coverage.sameCodes, AbortSignal.any([signal, trial.signal])).finally(() =>
      this.#trials.delete(trial),
    );
  }

  hurry(type?: string): void {
    for (const source of this.#running.all) if (!type || source.settings.type === type) source.hurry?.();
  }

  /** The way in for the HTTP source that has this token, if one does. */
  inbox(token: string): ((bytes: Buffer) => Promise<MessageRecord[]>) | undefined {
    const digest = (text: string) => createHash('sha256').update(text).digest();
    const source = this.#running.all.find(
      ({ settings }) => settings.type === 'http' && timingSafeEqual(digest(settings.token), digest(token)),
    );
    return (
      source &&
      ((bytes) => {
        source.context.health.contact('Receiving at /api/inbox');
        return source.context.deliver(readDocument(bytes), bytes.length);
      })
    );
  }

  stop(): void {
    this.#endTrials();
    this.#running.stop();
  }

  #endTrials(): void {
    this.#trials.forEach((trial) => trial.abort());
  }

  #start(settings: SourceConfig, name: string): Running {
    const { clock, report, store, intake, manager } = this.station;
    const health = new SourceHealth(name, settings.type, clock, report);
    const key = `source:${settings.type}:${name}`;
    const context: SourceContext = {
      clock,
      health,
      fleetReport: this.hooks.fleetReport,
      pollOthers: (type) => this.hurry(type),
      sources: () => this.states,
      oldestInForceMs: () =>
        manager.bulletins.open
          .flatMap(({ current }) => current?.event.parts.map(({ alert }) => alert.sentMs) ?? [])
          .sort((a, b) => a - b)[0],
      memory: { recall: () => store.recall(key), remember: (value) => store.remember(key, value) },
      async deliver(items, bytes) {
        const records = (await intake.deliver(items, { name, signatures: settings.signatures }, bytes)).map(
          ({ record }) => record,
        );
        health.count(records);
        return records;
      },
    };
    const { unitSent } = this.hooks;
    const source = startAnySource(settings, context, {
      sameCodes: manager.coverage.sameCodes,
      zones: manager.zones,
      unitSent: unitSent && ((header) => unitSent(header, name)),
    });
    const stop = () => {
      source.stop();
      // One that only starts again is as faulty as it was, until it makes contact.
      const { sources } = this.station.config;
      if (JSON.stringify(sources[displayNames(sources).indexOf(name)]) !== JSON.stringify(settings)) health.close();
    };
    return { settings, context, stop, hurry: () => source.hurry?.() };
  }
}
