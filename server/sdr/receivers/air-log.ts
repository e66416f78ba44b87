/** What the reference receivers made of a stretch of air: when each event reached them. They are never told what was sent. */
import type { HeardAlert } from '../../contracts/heard.js';
import type { HeardGroup } from '../../protocol/rds/group.js';
import { AlertReceiver } from './alert-receiver.js';
import { CarRadio } from './car-radio.js';

/** One version of one alert, as it was first heard. */
export interface Reception {
  /** Each time that its text had grown, and to what length. */
  progress: { atMs: number; length: number }[];
  /** When it was first whole. */
  wholeMs?: number;
}

export class AirLog {
  readonly #receptions = new Map<string, Reception>();
  readonly #alerts = new AlertReceiver((alert) => this.#hear(alert));
  readonly #radio = new CarRadio(undefined, (text) => this.onRadioText(text, this.#atMs));
  #atMs = 0;

  constructor(private readonly onRadioText: (text: string, atMs: number) => void) {}

  push(group: HeardGroup, atMs: number): void {
    this.#atMs = atMs;
    this.#alerts.push(group, atMs);
    this.#radio.push(group);
  }

  receptionOf({ messageId, digest }: Pick<HeardAlert, 'messageId' | 'digest'>): Reception | undefined {
    return this.#receptions.get(`${messageId} ${digest}`);
  }

  #hear(alert: HeardAlert): void {
    const reception = this.receptionOf(alert) ?? { progress: [] };
    this.#receptions.set(`${alert.messageId} ${alert.digest}`, reception);
    const { length } = alert.text;
    if (length > (reception.progress.at(-1)?.length ?? 0)) reception.progress.push({ atMs: this.#atMs, length });
    if (alert.complete) reception.wholeMs ??= this.#atMs;
  }
}
