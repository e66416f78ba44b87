/** Keeps each bulletin in step with its event. Each change is stored before it is announced. */
import { EventEmitter } from 'node:events';
import type { Bulletin } from '../../core/alert/bulletin.js';
import { type AlertEvent, type Change, DANGER, type End } from '../../core/alert/event.js';
import { describeCodes } from '../../core/places.js';
import type { Report } from '../../core/report.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import type { StationClock } from '../../core/time/station-clock.js';
import { overlaps } from '../../protocol/same/location.js';
import type { Settings } from '../in-force/reading.js';
import { kindOf } from '../screening/policy.js';
import { englishNameOf, type Parts } from '../wording/account.js';
import { CANCEL_LIFETIME_MS, Editor, NO_REMARKS } from '../wording/edition.js';
import { headlineOf } from '../wording/headline.js';
import { leastProof, regroup, reword } from './audiences.js';
import { changeOf, together } from './change.js';
import { type Memory, nextMessageId } from './message-ids.js';
import { pair } from './pairing.js';

export interface BulletinStore extends Memory {
  /** Those that have not ended, and those whose messages may still be held. */
  recentBulletins(): Bulletin[];
  lastBulletinId(): number;
  saveBulletin(bulletin: Bulletin): void;
}

/** What following its event did to a bulletin. */
export interface Followed {
  bulletin: Bulletin;
  change?: Change;
  was: Bulletin['state'] | undefined;
  /** The counties in which it has just stopped being in force. */
  left: string[];
}

/** Above every digest, which is what records older than revisions are filed under. */
const FIRST_REVISION = 0x10000;
const OVER: Pick<AlertEvent, 'parts' | 'ends'> = { parts: [], ends: new Map() };

export class Bulletins extends EventEmitter<{ changed: [Bulletin]; news: [Bulletin, Change] }> {
  readonly #open = new Map<number, Bulletin>();
  readonly #byMessage = new Map<string, Set<Bulletin>>();
  readonly #withNews = new Set<Bulletin>();
  #lastId: number;

  constructor(
    public settings: Settings,
    private readonly store: BulletinStore,
    private readonly clock: StationClock,
    private readonly report: Report,
  ) {
    super();
    this.#lastId = store.lastBulletinId();
    for (const bulletin of store.recentBulletins()) {
      this.#index(bulletin);
      if (bulletin.news) this.#withNews.add(bulletin);
    }
  }

  get open(): Bulletin[] {
    return [...this.#open.values()];
  }

  get editor(): Editor {
    return new Editor(this.settings, this.clock.zone);
  }

  get(id: number): Bulletin | undefined {
    return this.#open.get(id);
  }

  about(messageIds: Iterable<string>): Bulletin[] {
    return [...new Set([...messageIds].flatMap((id) => [...(this.#byMessage.get(id) ?? [])]))];
  }

  /** Whether the county is under this kind of warning, by any event that is not ending. */
  isWarned(eventCode: string | undefined, county: string): boolean {
    return this.open.some(
      ({ state, current }) =>
        state === 'active' &&
        current?.event.parts.some(
          (part) =>
            eventCode !== undefined &&
            part.eventCode === eventCode &&
            !part.ending &&
            part.counties.some((own) => overlaps(own, county, true)),
        ),
    );
  }

  /** `events` are those of one family, and `messageIds` its messages. An event with no open bulletin needs `mayStart`. */
  follow(
    events: readonly AlertEvent[],
    messageIds: Iterable<string>,
    mayStart: (event: AlertEvent) => boolean,
  ): Followed[] {
    const { pairs, unpaired } = pair(events, this.about(messageIds));
    for (const spare of unpaired.filter(({ state }) => state !== 'ended')) {
      const heir = pairs.find(
        ({ event, bulletin }) => bulletin && spare.messages.some((id) => event.messages.includes(id)),
      );
      if (heir?.bulletin && heir.event.parts.length > 0) inherit(heir.bulletin, spare);
      this.retire(spare, heir ? `continues as the ${heir.bulletin!.name}` : 'no longer concerns the station');
    }
    return pairs.flatMap(({ event, bulletin }) => {
      const idle = !bulletin || bulletin.state === 'ended';
      if (idle && (event.parts.length === 0 || !mayStart(event))) return [];
      return this.#follow(bulletin ?? this.#create(event), event, bulletin?.state);
    });
  }

  /** Tells the rest of the station what has changed since the last time. */
  announce(): void {
    if (this.#withNews.size === 0) return;
    // Whether a county may be told "cancelled" or "ending" depends on the other events.
    for (const bulletin of this.open) {
      const event = bulletin.current?.event;
      const depends = event && (event.ends.size > 0 || event.parts.some(({ ending }) => ending));
      if (depends && bulletin.state !== 'held' && this.#reword(bulletin, event, true)) this.save(bulletin);
    }
    const waiting = [...this.#withNews].sort((a, b) => b.danger - a.danger);
    this.#withNews.clear();
    for (const bulletin of waiting) {
      const change = bulletin.news!;
      bulletin.news = undefined;
      this.store.saveBulletin(bulletin);
      this.emit('news', bulletin, change);
    }
  }

  /** Ends a bulletin that has no event to follow, or whose cancellation has run its time. */
  retire(bulletin: Bulletin, why: string): void {
    const { change, told } = changeOf(bulletin.told, OVER);
    Object.assign(bulletin, { state: 'ended', told, current: undefined });
    for (const audience of bulletin.audiences) audience.editions = undefined;
    if (change) this.#note(bulletin, change);
    this.#index(bulletin);
    this.save(bulletin, why);
  }

  /** Nobody has heard what it has sent so far, so it owes everything again and has no proof. */
  startOver(bulletin: Bulletin): void {
    for (const audience of bulletin.audiences) {
      const { editions } = audience;
      if (!editions) continue;
      Object.assign(audience, { owed: 'first', hadFull: false, proof: 'waiting' });
      for (const edition of [editions.full, editions.brief]) if (edition) edition.sent = 0;
    }
    bulletin.turn++;
    Object.assign(bulletin, { bench: undefined, startedTurn: undefined, times: { arrivedMs: this.clock.now() } });
    this.save(
      bulletin,
      bulletin.state === 'held' ? undefined : 'the station has a new way to the air, so it is told again',
    );
  }

  /** Lets go of the ended bulletins whose messages are no longer held. */
  forget(isHeld: (messageId: string) => boolean): void {
    for (const id of this.#byMessage.keys()) if (!isHeld(id)) this.#byMessage.delete(id);
  }

  /** `note` goes on the bulletin's timeline. */
  save(bulletin: Bulletin, note?: string, level: 'info' | 'warning' | 'error' = 'info'): void {
    bulletin.proof = leastProof(bulletin.audiences) ?? bulletin.proof;
    this.store.saveBulletin(bulletin);
    if (note) this.report.log({ level, text: `${bulletin.name}: ${note}`, bulletinId: bulletin.id });
    this.emit('changed', bulletin);
  }

  #create({ key, hasVtec }: AlertEvent): Bulletin {
    const blank = { name: '', kind: 'statement' as const, danger: 0, headline: '', text: '', expiresMs: 0 };
    return {
      id: ++this.#lastId,
      state: 'ended',
      key,
      hasVtec,
      messages: [],
      ...blank,
      told: {},
      audiences: [],
      turn: 0,
      revision: FIRST_REVISION,
      revisionAired: false,
      proof: 'waiting',
      times: { arrivedMs: this.clock.now() },
    };
  }

  #follow(bulletin: Bulletin, event: AlertEvent, was: Bulletin['state'] | undefined): Followed {
    const stampOf = () => JSON.stringify([bulletin.state, bulletin.messages, bulletin.headline, bulletin.danger]);
    const [stamp, toldBefore] = [stampOf(), bulletin.told];
    const { editor } = this;
    const parts = event.parts.length > 0 ? (event.parts as unknown as Parts) : undefined;
    Object.assign(bulletin, { key: event.key, hasVtec: event.hasVtec, messages: event.messages });
    bulletin.current = { event, accounts: parts ? editor.accounts(parts) : [] };
    if (parts) this.#describe(bulletin, parts);
    if (was === 'ended') this.#reclaimIds(bulletin);
    if (parts) Object.assign(bulletin, { state: event.hold ? 'held' : 'active', cancelled: undefined });
    bulletin.holdUntilMs =
      parts && event.hold === 'policy'
        ? (bulletin.holdUntilMs ?? this.clock.now() + this.settings.config.policy.holdMinutes * MINUTE_MS)
        : undefined;
    this.#index(bulletin);

    const airing = event.hold ? { ...event, ...OVER } : event;
    const { change: found, told } = changeOf(bulletin.told, airing);
    bulletin.told = told;
    if (found && airing.parts.length > 0) regroup(bulletin, airing, found, () => this.#newMessageId(bulletin));
    const reworded = this.#reword(bulletin, airing, found !== undefined && found.kind !== 'routine');
    const change = found?.kind === 'routine' && !reworded ? undefined : found;
    if (change) this.#note(bulletin, change);

    const left = Object.keys(told).filter(
      (county) => told[county]!.overMs !== undefined && toldBefore[county]?.overMs === undefined,
    );
    if (!parts) this.#close(bulletin, event, was, left);
    else if (change || reworded || stampOf() !== stamp) this.save(bulletin, noteOn(change, was));
    return { bulletin, change, was, left };
  }

  #describe(bulletin: Bulletin, parts: Parts): void {
    const { editor } = this;
    const [lead] = parts;
    const { accounts } = bulletin.current!;
    bulletin.name = englishNameOf(lead);
    bulletin.kind = kindOf(lead.eventCode);
    bulletin.eventCode = lead.eventCode;
    bulletin.danger = lead.danger;
    bulletin.headline = editor.headline(accounts[0]!, parts);
    bulletin.expiresMs = Math.max(...parts.map(({ expiresMs }) => expiresMs));
    if (bulletin.current!.event.hold) bulletin.text = editor.fullText(accounts, NO_REMARKS);
  }

  #reword(bulletin: Bulletin, event: AlertEvent, pressing: boolean): boolean {
    const isWarned = (eventCode: string | undefined, county: string) => this.isWarned(eventCode, county);
    if (!reword(bulletin, event, pressing, { editor: this.editor, nowMs: this.clock.now(), isWarned })) return false;
    const editions = bulletin.audiences.flatMap(({ editions }) => editions?.full ?? []);
    const leading = editions.findLast(({ cancels }) => !cancels) ?? editions[0];
    if (!leading) return true;
    bulletin.text = leading.content.text;
    // Proofs are filed by revision, and a cancellation's must not go to a wording that never aired.
    if (bulletin.revisionAired || leading.cancels) bulletin.revision = Math.max(bulletin.revision + 1, FIRST_REVISION);
    bulletin.revisionAired = false;
    const end = leading.cancels ? event.ends.get(leading.content.sameCodes[0]!) : undefined;
    if (end) bulletin.headline = headlineOf(this.editor.cancellationLine(end), leading.content.sameCodes);
    return true;
  }

  #close(bulletin: Bulletin, event: AlertEvent, was: Bulletin['state'] | undefined, left: string[]): void {
    const cancelledMs = Math.max(...bulletin.audiences.map((audience) => audience.cancelledMs ?? -Infinity));
    if (cancelledMs > -Infinity)
      Object.assign(bulletin, {
        state: 'cancelled',
        danger: DANGER.cancel,
        expiresMs: cancelledMs + CANCEL_LIFETIME_MS,
      });
    else bulletin.state = 'ended';
    this.#index(bulletin);
    if (bulletin.state === was) return this.save(bulletin);
    const end = event.ends.get(left[0] ?? '') ?? [...event.ends.values()].at(-1);
    if (end?.how === 'cancelled') bulletin.cancelled = true;
    // A cancellation that is kept off the air has no edition to take its headline from.
    if (end && bulletin.state === 'cancelled' && !bulletin.audiences.some(({ editions }) => editions))
      bulletin.headline = headlineOf(this.editor.cancellationLine(end), left);
    const untold = was === 'active' && bulletin.times.briefSentMs === undefined;
    const why = endNote(end);
    this.save(
      bulletin,
      untold ? `${why}, before listeners had been told of it in text` : why,
      untold ? 'warning' : 'info',
    );
  }

  #note(bulletin: Bulletin, change: Change): void {
    if (change.kind !== 'routine') bulletin.turn++;
    // The time that it waited for approval is not the air's.
    if (change.kind === 'new' && bulletin.times.briefSentMs === undefined) bulletin.times.arrivedMs = this.clock.now();
    bulletin.news = together(bulletin.news, change);
    this.#withNews.add(bulletin);
  }

  #index(bulletin: Bulletin): void {
    if (bulletin.state === 'ended') this.#open.delete(bulletin.id);
    else this.#open.set(bulletin.id, bulletin);
    for (const id of bulletin.messages)
      this.#byMessage.set(id, (this.#byMessage.get(id) ?? new Set<Bulletin>()).add(bulletin));
  }

  #idsInUse(): number[] {
    const ids: number[] = [];
    for (const { audiences } of this.#open.values()) for (const { messageId } of audiences) ids.push(messageId);
    return ids;
  }

  /** An event that returns keeps its IDs, unless another has been given them meanwhile. */
  #reclaimIds(bulletin: Bulletin): void {
    const inUse = new Set(this.#idsInUse());
    bulletin.audiences = bulletin.audiences.filter(({ messageId }) => !inUse.has(messageId));
  }

  #newMessageId(forWhom: Bulletin): number {
    const id = nextMessageId(this.store, this.#idsInUse());
    if (id !== undefined) return id;
    const others = this.open.filter((bulletin) => bulletin !== forWhom && bulletin.audiences.length > 0);
    this.retire(
      others.reduce((a, b) => (b.danger < a.danger ? b : a)),
      'dropped, because every message ID is in use',
    );
    return this.#newMessageId(forWhom);
  }
}

/** Two bulletins have turned out to be one event. Those whom the spare one woke are not woken again. */
function inherit(heir: Bulletin, spare: Bulletin): void {
  const isNew = (county: string) => !(county in heir.told);
  const audiences = spare.audiences.filter(({ reached }) => reached.length > 0);
  heir.audiences.push(...audiences.map((audience) => ({ ...audience, counties: audience.counties.filter(isNew) })));
  if (audiences.length > 0) heir.told = { ...spare.told, ...heir.told };
  spare.audiences = [];
}

function noteOn(change: Change | undefined, was: Bulletin['state'] | undefined): string | undefined {
  if (change?.kind === 'raised') return `the danger has risen for ${describeCodes(change.counties)}`;
  if (change?.kind === 'widened') return `now also for ${describeCodes(change.counties)}`;
  return change && was === 'ended' ? 'in force again' : undefined;
}

function endNote(end: End | undefined): string {
  if (!end) return 'no longer concerns the station';
  if (end.how === 'withheld') return end.by ? `dropped by ${end.by}` : 'the policy now keeps it off the air';
  return end.how === 'expired' ? 'expired' : `${end.how === 'cancelled' ? 'canceled' : end.how} by ${end.by}`;
}
