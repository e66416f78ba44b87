/** What goes on air when: the ODA's plan and RadioText's, and the record of what was heard. */
import type { Config } from '../../config/schema.js';
import type { EncoderEvent, EncoderPort } from '../../contracts/air.js';
import { deliveryOf } from '../../contracts/delivery.js';
import { type Bulletin, SUMMARY_NOTES } from '../../core/alert/bulletin.js';
import type { Faults } from '../../core/report.js';
import type { StationClock } from '../../core/time/station-clock.js';
import type { Bulletins } from '../change/bulletins.js';
import { Lateness } from './lateness.js';
import { OdaPlan, type PlanListener } from './oda-plan.js';
import { Proofs, type ProofStore } from './proofs.js';
import { RadioTextPlan } from './radio-text-plan.js';

export interface PlanContext {
  bulletins: Bulletins;
  store: ProofStore;
  clock: StationClock;
  faults: Faults;
  encoder: EncoderPort;
  listener: PlanListener;
}

export class Plan {
  readonly oda: OdaPlan;
  readonly proofs: Proofs;
  readonly #radioText: RadioTextPlan;
  readonly #bulletins: Bulletins;
  #config: Config;
  /** The turn of each bulletin at which it was last heard in RadioText. */
  readonly #heardTurns = new WeakMap<Bulletin, number>();

  constructor(config: Config, { bulletins, store, clock, faults, encoder, listener }: PlanContext) {
    this.#config = config;
    this.#bulletins = bulletins;
    this.oda = new OdaPlan(config, bulletins, clock, encoder, new Lateness(bulletins, clock, faults), {
      delivery: () => deliveryOf(this.#config, faults),
      started: (transmission) => listener.started(transmission),
      finished: (transmission) => {
        this.proofs.sent(transmission);
        listener.finished(transmission);
      },
    });
    this.proofs = new Proofs(bulletins, this.oda, store, clock, faults);
    this.#radioText = new RadioTextPlan(config, bulletins, this.oda, clock, encoder);
  }

  configure(config: Config): void {
    this.#config = config;
    this.oda.configure(config);
    this.#radioText.configure(config);
  }

  /** Call it after any change, and every second. */
  review(): void {
    this.oda.review();
    this.#radioText.review();
  }

  /** The encoder was started anew. The next review tells it what to send. */
  restart(): void {
    this.oda.restart();
    this.#radioText.restart();
  }

  hear(event: EncoderEvent): void {
    this.oda.hear(event);
    this.#radioText.hear(event);
  }

  /** The bulletins that a RadioText speaks of, if it is the page that is showing. */
  bulletinsIn(text: string): Bulletin[] {
    return this.#radioText.bulletinsIn(text);
  }

  pageHeard(text: string): void {
    for (const bulletin of this.bulletinsIn(text)) {
      if (this.#heardTurns.get(bulletin) === bulletin.turn) continue;
      this.#heardTurns.set(bulletin, bulletin.turn);
      this.#bulletins.save(bulletin, SUMMARY_NOTES.heard);
    }
  }
}
