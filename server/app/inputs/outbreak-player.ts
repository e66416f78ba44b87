/** Plays the made-up outbreak into the intake, as samples, which the bench's seal keeps from every real output. */
import { composeOutbreak, OUTBREAK_SENDER } from '../../capmgr/sources/sample-outbreak.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import { isSample } from '../../core/alert/event.js';
import { type Cancel, SECOND_MS } from '../../core/time/clock.js';
import type { OutbreakState } from '../../http/routes/history.js';
import { readDocument } from '../../protocol/cap/document.js';
import type { Station } from '../station.js';

const ORIGIN = { name: 'bench outbreak', signatures: 'log', bench: 'sample' } as const;

export class OutbreakPlayer {
  readonly #waiting = new Set<Cancel>();

  constructor(private readonly station: Station) {}

  /** After a restart nothing more is to come, but what had come is still in force, and can still be stopped. */
  get state(): OutbreakState {
    return { playing: this.#waiting.size + this.#inForce.length > 0, toCome: this.#waiting.size };
  }

  play(): void {
    const { clock, intake, manager } = this.station;
    for (const { afterSeconds, bytes } of composeOutbreak(manager.coverage.sameCodes, clock.now())) {
      const cancel = clock.after(afterSeconds * SECOND_MS, () => {
        this.#waiting.delete(cancel);
        void intake.deliver(readDocument(bytes), ORIGIN);
      });
      this.#waiting.add(cancel);
    }
  }

  /** Sends no more of it, and cancels what is in force. */
  stop(by: string): void {
    this.halt();
    this.station.intake.drain();
    for (const { id } of this.#inForce) this.station.act(id, 'cancel', by);
  }

  halt(): void {
    this.#waiting.forEach((cancel) => cancel());
    this.#waiting.clear();
  }

  get #inForce(): Bulletin[] {
    return this.station.manager.bulletins.open.filter(
      (bulletin) =>
        bulletin.state !== 'cancelled' && isSample(bulletin) && bulletin.messages[0]?.startsWith(`${OUTBREAK_SENDER},`),
    );
  }
}
