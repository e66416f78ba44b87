/** Lets automation delay EAS audio until a break. Every delay has an end, whatever its inputs do. */
import type { EasConfig, HOLD_LEVELS } from '../../config/eas.js';
import type { Activation } from '../../core/alert/activation.js';
import { DANGER } from '../../core/alert/event.js';
import type { Report } from '../../core/report.js';
import { type Clock, MINUTE_MS } from '../../core/time/clock.js';
import { isNational } from '../../protocol/same/events.js';

/** The least danger that each level sends at once. */
const NEVER_WAITS: Record<(typeof HOLD_LEVELS)[number], number> = {
  national: Infinity,
  tornado: DANGER.minutesToAct,
  grave: DANGER.grave,
  prompt: DANGER.prompt,
  warnings: DANGER.slow,
};
/** 47 CFR 11.61(a)(1) gives a monthly test an hour from its receipt. This leaves room for what is on air ahead of it. */
const MONTHLY_TEST_BY_MS = 55 * MINUTE_MS;
/** Codes, tone and a message of two minutes. */
const LONGEST_ACTIVATION_MS = 2.5 * MINUTE_MS;

/** How long after `waitsFromMs` an activation goes regardless, when `queued` are waiting in all. 0 if it never waits. */
function longestHoldMs(activation: Activation, queued: number, settings: EasConfig['holdOff']): number {
  const { event, priority, released, createdMs, expiresMs, waitsFromMs = createdMs } = activation;
  if (released || isNational(event) || priority >= NEVER_WAITS[settings.neverWaits]) return 0;
  const lifeMs = expiresMs - waitsFromMs;
  const limits = [
    settings.limitMinutes * MINUTE_MS,
    // A warning that sounds as it expires helps nobody, and each of the others may have to play first.
    lifeMs / 2,
    lifeMs - queued * LONGEST_ACTIVATION_MS,
    event === 'RMT' ? createdMs + MONTHLY_TEST_BY_MS - waitsFromMs : Infinity,
  ];
  return Math.max(0, Math.min(...limits));
}

/** An activation that is due, and when it first was, by the monotonic clock. */
export interface Due {
  activation: Activation;
  firstDueMs: number;
}

export interface HoldContext {
  clock: Clock;
  report: Report;
  settings(): EasConfig['holdOff'];
  save(activation: Activation): void;
}

export const HOLD_FAULT = 'eas-hold';

export class HoldOff {
  /** The inputs that are on, each until a time on the monotonic clock. */
  readonly #inputs = new Map<string, number>();

  constructor(private readonly context: HoldContext) {}

  get inputs(): string[] {
    for (const [name, untilMs] of this.#inputs)
      if (untilMs <= this.context.clock.monotonicMs()) this.#inputs.delete(name);
    return [...this.#inputs.keys()];
  }

  /** Returns whether it was the last input that was on, and has gone off. */
  setInput(name: string, on: boolean, forMs = Infinity): boolean {
    if (!on) return this.#inputs.delete(name) && this.inputs.length === 0;
    this.#inputs.set(name, this.context.clock.monotonicMs() + forMs);
    return false;
  }

  /** Returns how many were being held. */
  release(due: readonly Due[], why: string): number {
    const held = due.filter(({ activation }) => activation.heldUntilMs !== undefined);
    for (const { activation } of held) this.#log(activation, `released by ${why}`);
    for (const { activation } of due)
      this.context.save(Object.assign(activation, { released: true, heldUntilMs: undefined }));
    this.context.report.faults.clear(HOLD_FAULT);
    return held.length;
  }

  /** Marks those that are held with `heldUntilMs`. */
  review(due: readonly Due[]): void {
    const { clock, report } = this.context;
    const settings = this.context.settings();
    const { inputs } = this;
    const isHolding = settings.mode === 'until-released' || inputs.length > 0;
    const leftMs = new Map<Due, number>();
    for (const one of due) {
      const holdMs = isHolding ? longestHoldMs(one.activation, due.length, settings) : 0;
      if (holdMs > 0) leftMs.set(one, one.firstDueMs + holdMs - clock.monotonicMs());
      else one.activation.heldUntilMs = undefined;
    }
    const overdue = [...leftMs].find(([, left]) => left <= 0)?.[0];
    if (overdue) {
      // The program is interrupted now in any case, so the others need wait no longer.
      this.release([...leftMs.keys()], 'the time limit');
      const cause =
        inputs.length > 0 ? `the hold from ${inputs.join(' and ')} stayed on` : 'automation never released it';
      return report.faults.set(HOLD_FAULT, {
        part: 'eas',
        severity: 'warning',
        summary: `The ${overdue.activation.event} activation went at its time limit, because ${cause}`,
        advice:
          'Check the automation system and its hold wiring. This clears at the next release, or when acknowledged.',
      });
    }
    for (const [{ activation }, left] of leftMs) {
      if (activation.heldUntilMs === undefined)
        this.#log(activation, `is held for automation, for up to ${Math.ceil(left / MINUTE_MS)} min`);
      activation.heldUntilMs = Math.round(clock.now() + left);
    }
  }

  #log({ event, bulletinId }: Activation, text: string): void {
    this.context.report.log({ level: 'info', text: `EAS ${event} ${text}`, bulletinId });
  }
}
