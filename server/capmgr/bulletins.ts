/** The bulletins that have not ended, and every change of their state. Each change is stored before it is announced. */
import { EventEmitter } from 'node:events';
import type { Bulletin } from '../core/bulletin.js';
import type { Report } from '../core/report.js';
import type { StationClock } from '../core/station-clock.js';
import { crc16 } from '../protocol/crc16.js';
import type { OdaControl, OdaMessage } from '../protocol/oda/message.js';
import { MESSAGE_IDS } from '../protocol/oda/words.js';
import type { Edition, Parts } from './edition.js';

export interface BulletinStore {
  openBulletins(): Bulletin[];
  lastBulletinId(): number;
  saveBulletin(bulletin: Bulletin): void;
  recall(key: string): unknown;
  remember(key: string, value: unknown): void;
}

export class Bulletins extends EventEmitter<{ changed: [Bulletin] }> {
  readonly #open = new Map<number, Bulletin>();
  /** When each one's current version came, for telling its age while the clock is not set. */
  readonly #sinceMs = new WeakMap<Bulletin, number>();
  #lastId: number;
  #lastMessageId: number;

  constructor(
    private readonly store: BulletinStore,
    private readonly clock: StationClock,
    private readonly report: Report,
  ) {
    super();
    this.#lastId = store.lastBulletinId();
    this.#lastMessageId = Number(store.recall('lastMessageId') ?? 0);
    for (const bulletin of store.openBulletins()) {
      this.#open.set(bulletin.id, bulletin);
      this.#sinceMs.set(bulletin, clock.monotonicMs());
    }
  }

  get open(): Bulletin[] {
    return [...this.#open.values()];
  }

  get(id: number): Bulletin | undefined {
    return this.#open.get(id);
  }

  create(parts: Parts, edition: Edition, holdUntilMs?: number): Bulletin {
    const { content, alarm, ...details } = edition;
    const bulletin: Bulletin = {
      id: ++this.#lastId,
      state: holdUntilMs === undefined ? 'active' : 'held',
      parts: [...parts],
      lineage: [],
      ...details,
      message: this.#message(edition, { type: 'new', alarm, messageId: this.#nextMessageId() }, []),
      usedDigests: [],
      holdUntilMs,
      announced: false,
      transmissions: 0,
      proof: 'waiting',
    };
    this.#open.set(bulletin.id, bulletin);
    this.#sinceMs.set(bulletin, this.clock.monotonicMs());
    return bulletin;
  }

  /** Gives a bulletin a new version, which keeps its message ID and has a digest that no earlier version had. */
  revise(bulletin: Bulletin, edition: Edition, type: 'update' | 'cancel'): void {
    const { content, alarm, ...details } = edition;
    const before = bulletin.message;
    const usedDigests = [...bulletin.usedDigests, before.digest];
    // A receiver wakes its owner only for a message ID that it does not know, so a first alarm needs a new one.
    const escalates =
      bulletin.announced &&
      alarm &&
      !before.alarm &&
      details.priority > bulletin.priority &&
      before.event !== content.event;
    const control = {
      type: bulletin.announced && !escalates ? type : ('new' as const),
      alarm,
      messageId: escalates ? this.#nextMessageId() : before.messageId,
    };
    Object.assign(bulletin, details, {
      usedDigests,
      transmissions: 0,
      proof: 'waiting',
      message: this.#message(edition, control, usedDigests),
    });
    if (escalates) bulletin.announced = false;
    if (bulletin.state !== 'held') bulletin.state = type === 'cancel' ? 'cancelled' : 'active';
    this.#sinceMs.set(bulletin, this.clock.monotonicMs());
  }

  end(bulletin: Bulletin, why: string): void {
    const neverAired = bulletin.transmissions === 0 && bulletin.usedDigests.length === 0 && bulletin.state === 'active';
    bulletin.state = 'ended';
    this.#open.delete(bulletin.id);
    this.save(bulletin, neverAired ? `${why}, before it had aired in full` : why, neverAired ? 'warning' : 'info');
  }

  /** `note` goes on the bulletin's timeline. */
  save(bulletin: Bulletin, note?: string, level: 'info' | 'warning' | 'error' = 'info'): void {
    this.store.saveBulletin(bulletin);
    if (note) this.report.log({ level, text: `${bulletin.name}: ${note}`, bulletinId: bulletin.id });
    this.emit('changed', bulletin);
  }

  hasExpired(bulletin: Bulletin): boolean {
    if (this.clock.trusted) return this.clock.now() >= bulletin.expiresMs;
    return this.clock.monotonicMs() - this.#sinceMs.get(bulletin)! >= bulletin.lifetimeMs;
  }

  #message({ content }: Edition, control: Omit<OdaControl, 'digest'>, used: readonly number[]): OdaMessage {
    let digest = crc16(Buffer.from(JSON.stringify(content)));
    while (used.includes(digest)) digest = (digest + 1) & 0xffff;
    return { ...content, ...control, digest };
  }

  /** IDs go round in order, so that one is used again as late as possible, and never while its bulletin is open. */
  #nextMessageId(): number {
    const inUse = new Uint8Array(MESSAGE_IDS);
    for (const { message } of this.#open.values()) inUse[message.messageId] = 1;
    for (let tries = 0; tries < MESSAGE_IDS; tries++) {
      this.#lastMessageId = (this.#lastMessageId + 1) % MESSAGE_IDS;
      if (!inUse[this.#lastMessageId]) break;
    }
    if (inUse[this.#lastMessageId]) {
      const least = this.open.reduce((a, b) => (b.priority < a.priority ? b : a));
      this.#lastMessageId = least.message.messageId;
      this.end(least, `dropped, because all ${MESSAGE_IDS} message IDs are in use`);
    }
    this.store.remember('lastMessageId', this.#lastMessageId);
    return this.#lastMessageId;
  }
}
