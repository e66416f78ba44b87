/** Proves activations: each header that is sent, by Capstan or by the certified unit, must be heard back. */
import type { Activation } from '../../core/alert/activation.js';
import type { Report } from '../../core/report.js';
import { type Clock, MINUTE_MS } from '../../core/time/clock.js';
import { isSameText } from '../header-alert.js';

export interface AirCheckContext {
  clock: Clock;
  report: Report;
  store: { saveActivation(activation: Activation): void };
  /** Whether anything listens to the station's own audio. */
  canHear(): boolean;
}

const HEARD_WITHIN_MS = 45_000;
/** A unit's news feed may report an activation only when it is over, and so after its header was heard. */
const REPORTED_WITHIN_MS = 3 * MINUTE_MS;

export class AirCheck {
  readonly #awaited = new Set<Activation>();
  #unclaimed: { header: string; by: string; atMs: number }[] = [];

  constructor(private readonly context: AirCheckContext) {}

  expect(activation: Activation): void {
    const { clock } = this.context;
    const heard = this.#unclaimed.find(
      ({ header, atMs }) => isSameText(header, activation.header) && clock.monotonicMs() - atMs < REPORTED_WITHIN_MS,
    );
    if (heard && activation.unit) this.#verify(activation, heard.by);
    else if (!activation.verifiedMs && this.context.canHear()) this.#awaited.add(activation);
  }

  /** `activation` is the one that has this header, if one has started. */
  hear(header: string, by: string, activation: Activation | undefined): void {
    if (activation && !activation.verifiedMs) return this.#verify(activation, by);
    this.#unclaimed = [...this.#unclaimed.slice(-20), { header, by, atMs: this.context.clock.monotonicMs() }];
  }

  /** Call it every second. */
  review(): void {
    const { clock, report } = this.context;
    for (const activation of this.#awaited) {
      const { event, unit, startedMs } = activation;
      if (clock.now() - startedMs! < HEARD_WITHIN_MS) continue;
      this.#awaited.delete(activation);
      report.faults.set('eas-not-heard', {
        part: 'eas',
        summary: `The ${event} activation was ${unit ? `sent by ${unit}` : 'played'} and not heard on air`,
        advice: unit
          ? 'Check that the certified unit is in the air chain, and its audio level.'
          : 'Check the keying relay and the audio switch in the air chain.',
      });
    }
  }

  #verify(activation: Activation, by: string): void {
    const { clock, report, store } = this.context;
    const scripts = activation.scripts.map(({ audio, ...script }) => script);
    store.saveActivation(Object.assign(activation, { verifiedMs: clock.now(), scripts }));
    this.#awaited.delete(activation);
    report.faults.clear('eas-not-heard');
    report.log({
      level: 'info',
      text: `EAS ${activation.event} verified: ${by} heard its header`,
      bulletinId: activation.bulletinId,
    });
  }
}
