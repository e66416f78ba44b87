/** Chooses which bulletin is on air: news before repeats, the most pressing first, and a turn for every one. */
import type { EncoderEvent, EncoderPort, Transmission } from '../core/air.js';
import type { Bulletin } from '../core/bulletin.js';
import { type Clock, MINUTE_MS, SECOND_MS } from '../core/clock.js';
import type { Config } from '../core/config/schema.js';
import type { OdaMessage } from '../protocol/oda/message.js';
import type { Bulletins } from './bulletins.js';
import { PRIORITY } from './policy.js';

/** A bulletin that has waited this long takes a turn ahead of more pressing ones that are waiting too. */
const OVERDUE_MS = 10 * MINUTE_MS;
/** Such a turn lasts for the wake-up and the first segments, which hold the summary. The next goes on from there. */
const OVERDUE_SEGMENTS = 3;
/** An unheard alert is sent again at once this many times, and after that at the repeat delay. */
const QUICK_RESENDS = 2;
const MOST_HEADLINES = 4;

/** The queue's own notes on one version of a bulletin. */
interface Place {
  dueMs: number;
  order: number;
  interruptions: number;
  /** Where an interrupted transmission had got to. */
  segment: number;
  resends: number;
}

interface OnAir {
  bulletin: Bulletin;
  transmission: Transmission;
  started: boolean;
  segmentsSent: number;
  outOfTurn: boolean;
}

export interface QueueListener {
  /** The first group has left. */
  started(transmission: Transmission): void;
  finished(transmission: Transmission): void;
}

export class AirQueue {
  #onAir: OnAir | undefined;
  readonly #places = new WeakMap<OdaMessage, Place>();
  #serial = 0;
  #order = 0;
  /** A place with this order or higher came after the last transmission began. */
  #newSince = 0;
  #headlines = '[]';

  constructor(
    public settings: Config['air'],
    private readonly bulletins: Bulletins,
    private readonly clock: Clock,
    private readonly encoder: EncoderPort,
    private readonly listener: QueueListener,
  ) {}

  get onAir(): { bulletin: Bulletin; serial: number } | undefined {
    return this.#onAir && { bulletin: this.#onAir.bulletin, serial: this.#onAir.transmission.serial };
  }

  /** What has a transmission still to come, in the order in which it would go, with the wait until it is due. */
  get waiting(): { bulletin: Bulletin; dueInMs: number }[] {
    const dueInMs = (bulletin: Bulletin) => Math.max(0, this.#placeOf(bulletin).dueMs - this.clock.monotonicMs());
    return this.#candidates().map((bulletin) => ({ bulletin, dueInMs: dueInMs(bulletin) }));
  }

  /** Puts the right bulletin on air. Call it after any change, and every second. */
  review(): void {
    // In this order, because a new bulletin falls due at the moment that it is first seen.
    const candidates = this.#candidates();
    const nowMs = this.clock.monotonicMs();
    const due = candidates.filter((bulletin) => this.#placeOf(bulletin).dueMs <= nowMs);
    const [best] = due;
    const current = this.#onAir;
    if (!current) {
      const overdue = due.find(
        (bulletin) =>
          isNews(bulletin) &&
          nowMs - this.#placeOf(bulletin).dueMs > OVERDUE_MS &&
          best &&
          bulletin.priority < best.priority,
      );
      // Nothing goes ahead of a warning that has only just come.
      const outOfTurn = overdue && best && this.#placeOf(best).order < this.#newSince;
      if (best) this.#start(outOfTurn ? overdue : best, Boolean(outOfTurn));
    } else if (!this.#mayAir(current.bulletin) || current.bulletin.message !== current.transmission.message)
      this.#start(best);
    else if (best && this.#interrupts(best, current)) {
      const place = this.#placeOf(current.bulletin);
      if (current.started) place.interruptions += current.outOfTurn ? 2 : 1;
      if (current.outOfTurn) place.dueMs = nowMs;
      this.bulletins.save(current.bulletin, `interrupted for the ${best.name}, and will return`);
      this.#start(best);
    }
    this.#updateHeadlines(due);
  }

  hear(event: EncoderEvent): void {
    const current = this.#onAir;
    if (!current || !('serial' in event) || event.serial !== current.transmission.serial) return;
    const { bulletin, transmission } = current;
    if (event.type === 'finished') return this.#finish(current);
    if (!current.started) {
      current.started = true;
      this.#noteStart(current);
      this.listener.started(transmission);
    }
    if (event.phase === 'text' && bulletin.message === transmission.message) {
      this.#placeOf(bulletin).segment = event.segment;
      current.segmentsSent++;
    }
  }

  /** The receiver did not hear the bulletin's last transmission. */
  resend(bulletin: Bulletin): void {
    const place = this.#placeOf(bulletin);
    if (++place.resends <= QUICK_RESENDS) place.dueMs = this.clock.monotonicMs();
    this.review();
  }

  /** The encoder was started anew, and knows nothing of what it was sending. */
  restart(): void {
    this.#onAir = undefined;
    this.#headlines = '[]';
    this.review();
  }

  #noteStart({ bulletin, transmission: { message } }: OnAir): void {
    if (!isNews(bulletin) || bulletin.message !== message) return;
    bulletin.startedDigest = message.digest;
    this.bulletins.save(bulletin, `on air as message ${message.messageId} (${message.type})`);
  }

  #finish({ bulletin, transmission }: OnAir): void {
    this.#onAir = undefined;
    if (bulletin.message === transmission.message) {
      Object.assign(this.#placeOf(bulletin), {
        dueMs: this.clock.monotonicMs() + this.settings.repeatDelaySeconds * SECOND_MS,
        interruptions: 0,
      });
      if (bulletin.proof === 'waiting') bulletin.proof = 'sent';
      const count = ++bulletin.transmissions;
      this.bulletins.save(bulletin, count === 1 ? 'sent in full' : `sent again (${count} times in all)`);
      this.listener.finished(transmission);
    }
    this.review();
  }

  #start(bulletin: Bulletin | undefined, outOfTurn = false): void {
    this.#onAir = undefined;
    this.#newSince = this.#order + 1;
    if (!bulletin) return this.encoder.send({ type: 'transmit' });
    const place = this.#placeOf(bulletin);
    // It starts again from the top once. After that it goes on from where it was cut, so that it ends at all.
    const firstSegment = place.interruptions > 1 ? place.segment : 1;
    const transmission = { serial: ++this.#serial, bulletinId: bulletin.id, message: bulletin.message, firstSegment };
    this.#onAir = { bulletin, transmission, started: false, segmentsSent: 0, outOfTurn };
    bulletin.announced = true;
    this.bulletins.save(bulletin);
    this.encoder.send({ type: 'transmit', transmission });
  }

  #interrupts(rival: Bulletin, current: OnAir): boolean {
    if (!isNews(rival)) return false;
    if (!isNews(current.bulletin)) return rival.priority >= Math.min(current.bulletin.priority, PRIORITY.warning);
    if (rival.priority <= current.bulletin.priority) return false;
    return (
      !current.outOfTurn || current.segmentsSent > OVERDUE_SEGMENTS || this.#placeOf(rival).order >= this.#newSince
    );
  }

  #mayAir(bulletin: Bulletin): boolean {
    return (bulletin.state === 'active' || bulletin.state === 'cancelled') && !this.bulletins.hasExpired(bulletin);
  }

  /** News by priority and then by arrival. Repeats by who has waited longest, so that none starves. */
  #candidates(): Bulletin[] {
    const wanted = (bulletin: Bulletin) =>
      bulletin.transmissions <= this.settings.repeatLimit || bulletin.proof === 'not-heard';
    return this.bulletins.open
      .filter(
        (bulletin) =>
          this.#mayAir(bulletin) && wanted(bulletin) && bulletin.message !== this.#onAir?.transmission.message,
      )
      .map((bulletin) => ({
        bulletin,
        place: this.#placeOf(bulletin),
        rank: isNews(bulletin) ? bulletin.priority : -1,
      }))
      .sort(
        (a, b) =>
          b.rank - a.rank ||
          a.place.dueMs - b.place.dueMs ||
          b.bulletin.priority - a.bulletin.priority ||
          a.place.order - b.place.order,
      )
      .map(({ bulletin }) => bulletin);
  }

  /** A warning that must wait for the ODA is still in RadioText at once. */
  #updateHeadlines(due: Bulletin[]): void {
    const mode = this.settings.radioText;
    const current = this.#onAir?.bulletin;
    const others =
      mode === 'until-expiry'
        ? this.bulletins.open.filter(
            (bulletin) => bulletin !== current && bulletin.state === 'active' && bulletin.kind !== 'test',
          )
        : due.filter((bulletin) => bulletin !== current && isNews(bulletin) && bulletin.priority >= PRIORITY.immediate);
    const texts = (mode === 'off' ? [] : [...(current ? [current] : []), ...others])
      .sort((a, b) => b.priority - a.priority || b.id - a.id)
      .slice(0, MOST_HEADLINES)
      .map((bulletin) => bulletin.headline);
    if (JSON.stringify(texts) === this.#headlines) return;
    this.#headlines = JSON.stringify(texts);
    this.encoder.send({ type: 'headlines', texts });
  }

  #placeOf({ message }: Bulletin): Place {
    let place = this.#places.get(message);
    if (!place)
      this.#places.set(
        message,
        (place = { dueMs: this.clock.monotonicMs(), order: ++this.#order, interruptions: 0, segment: 1, resends: 0 }),
      );
    return place;
  }
}

function isNews(bulletin: Bulletin): boolean {
  return bulletin.transmissions === 0;
}
