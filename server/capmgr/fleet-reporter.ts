/** What the station tells the fleet of itself: its health, and what became of each recent alert. */
import { hearsSimulation, isAudioOnly } from '../config/derived.js';
import type { Config } from '../config/schema.js';
import { MAX_REPORTED_ALERTS, type Outcome, OUTCOMES, type StationReport } from '../contracts/fleet.js';
import type { Bulletin } from '../core/alert/bulletin.js';
import { keyInId } from '../core/alert/event.js';
import type { Faults } from '../core/report.js';
import { keyOf } from '../protocol/cap/alert.js';
import type { CapManager } from './cap-manager.js';
import type { RealAlerts } from './real-alerts.js';

interface Station {
  readonly config: Config;
  faults: Faults;
  manager: Pick<CapManager, 'coverage'>;
  real: RealAlerts;
  on(event: 'wentLive', listener: () => void): unknown;
}

export class FleetReporter {
  readonly #outcomes = new Map<string, Outcome>();

  constructor(private readonly station: Station) {
    const { real } = station;
    real.open.forEach((bulletin) => this.#follow(bulletin));
    station.on('wentLive', () => {
      this.#outcomes.clear();
      real.open.forEach((bulletin) => this.#follow(bulletin));
    });
    real.on('changed', (bulletin) => this.#follow(bulletin));
    real.on('decided', ({ record: { sender, identifier, decision }, reading, bulletin }) => {
      const key = keyOf({ sender, identifier });
      if (bulletin && (decision.air || decision.why === 'held')) this.#follow(bulletin);
      else if (reading?.reach.matched.length && !this.#outcomes.has(key))
        this.#note({ key, outcome: 'declined', reason: decision.reason.slice(0, 300) });
    });
  }

  get report(): StationReport {
    const { config, manager, faults } = this.station;
    return {
      sameCodes: manager.coverage.sameCodes,
      wildcards: config.coverage.wildcards,
      bench: hearsSimulation(config),
      faults: faults.active.slice(0, 20).map(({ severity, summary }) => ({ severity, summary: summary.slice(0, 300) })),
      alerts: [...this.#outcomes.values()],
    };
  }

  /** An earlier message keeps the best that it reached, and gains nothing from a cancellation's airing. */
  #follow({ messages, state, proof }: Bulletin): void {
    const lineage = messages.map(keyInId);
    const noText = isAudioOnly(this.station.config);
    const outcome =
      state === 'held' ? 'held' : noText || (state === 'ended' && proof === 'waiting') ? 'declined' : proof;
    const why = noText
      ? 'the station has EAS audio only, and no RDS output'
      : 'it ended before it had been sent in full';
    for (const key of state === 'cancelled' ? lineage.slice(-1) : lineage) {
      const before = OUTCOMES.indexOf(this.#outcomes.get(key)?.outcome ?? 'declined');
      const reason = outcome === 'declined' ? why : undefined;
      if (before < OUTCOMES.indexOf('sent') || (state !== 'ended' && OUTCOMES.indexOf(outcome) > before))
        this.#note({ key, outcome, reason });
    }
  }

  #note(outcome: Outcome): void {
    this.#outcomes.set(outcome.key, outcome);
    if (this.#outcomes.size > MAX_REPORTED_ALERTS) this.#outcomes.delete(this.#outcomes.keys().next().value!);
  }
}
