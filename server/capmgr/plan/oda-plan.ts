/** Keeps the right edition on the ODA, and notes what has left. `choice.ts` says which that is. */
import type { Config } from '../../config/schema.js';
import type { EncoderEvent, EncoderPort, Transmission } from '../../contracts/air.js';
import {
  type Audience,
  type Bulletin,
  type Edition,
  type EditionName,
  SUMMARY_NOTES,
} from '../../core/alert/bulletin.js';
import type { StationClock } from '../../core/time/station-clock.js';
import { newDigest } from '../../protocol/oda/digest.js';
import { timingWord } from '../../protocol/oda/message.js';
import { SEGMENT_LENGTH } from '../../protocol/oda/words.js';
import type { Bulletins } from '../change/bulletins.js';
import { choose, inOrderOfNeed, mustGiveWay } from './choice.js';
import { leewayOf } from './deadlines.js';
import { type Entry, Jobs } from './jobs.js';
import type { Lateness } from './lateness.js';

/** A warning can last for a week, so past this many repeats only every fiftieth goes on its timeline. */
const NOTED_REPEATS = 10;
const REMEMBERED_DIGESTS = 200;

interface OnAir {
  entry: Entry;
  editions: NonNullable<Audience['editions']>;
  edition: Edition;
  transmission: Transmission;
  turn: number;
  startedMs?: number;
  /** The text segment under way, or 0 before the text. */
  segment: number;
  pastSummary: boolean;
}

export interface PlanListener {
  /** The first group has left. */
  started(transmission: Transmission): void;
  finished(transmission: Transmission): void;
}

export class OdaPlan {
  #onAir: OnAir | undefined;
  readonly #jobs: Jobs;
  #serial = 0;

  constructor(
    private config: Config,
    private readonly bulletins: Bulletins,
    private readonly clock: StationClock,
    private readonly encoder: EncoderPort,
    private readonly lateness: Lateness,
    private readonly listener: PlanListener & { delivery(): string },
  ) {
    this.#jobs = new Jobs(config, bulletins, clock);
  }

  configure(config: Config): void {
    this.config = config;
    this.#jobs.configure(config);
  }

  get onAir(): { bulletin: Bulletin; transmission: Transmission; isRepeat: boolean } | undefined {
    const current = this.#onAir;
    return (
      current && { bulletin: current.entry.bulletin, transmission: current.transmission, isRepeat: !current.entry.owed }
    );
  }

  /** What has a transmission still to come, roughly in the order in which it would go, with the wait until it is due. */
  get waiting(): { bulletin: Bulletin; dueInMs: number }[] {
    const entries = this.#jobs.all.filter(({ bulletin }) => bulletin !== this.#onAir?.entry.bulletin);
    const ordered = [
      ...inOrderOfNeed(entries),
      ...entries.filter(({ owed }) => !owed).sort((a, b) => a.deadlineMs - b.deadlineMs),
    ];
    const nowMs = this.clock.monotonicMs();
    const waits = new Map<Bulletin, number>();
    for (const { bulletin, owed, fullOwed, dueMs } of ordered)
      if (!waits.has(bulletin)) waits.set(bulletin, (owed ?? fullOwed) ? 0 : Math.max(0, dueMs - nowMs));
    return Array.from(waits, ([bulletin, dueInMs]) => ({ bulletin, dueInMs }));
  }

  /** Whether any edition has yet to be sent in full for the first time. */
  get owesFirstTransmission(): boolean {
    return this.#jobs.all.some(({ owed, fullOwed }) => owed ?? fullOwed);
  }

  /** Call it after any change, and every second. */
  review(): void {
    const entries = this.#jobs.all;
    const nowMs = this.clock.monotonicMs();
    const current = this.#onAir;
    for (const { bulletin, audience, owed, deadlineMs, tier } of entries) {
      const underway =
        audience === current?.entry.audience &&
        current.startedMs !== undefined &&
        (current.pastSummary || owed !== 'first');
      if (
        nowMs > deadlineMs + (owed === 'first' ? 0 : leewayOf(tier)) &&
        !underway &&
        !audience.editions!.full.cancels &&
        bulletin.kind !== 'test'
      )
        this.lateness.note(
          bulletin,
          owed === 'first' ? { first: true, limitMs: tier.firstMs } : { first: false, limitMs: tier.repeatMs },
        );
    }
    if (current && !this.#isOutdated(current) && !this.#mustGiveWay(current, entries)) return;
    if (current) this.#cut(current);
    const choice = choose(current ? this.#jobs.all : entries, nowMs);
    if (choice) this.#start(choice.job, choice.edition);
    else if (current) this.encoder.send({ type: 'transmit' });
  }

  hear(event: EncoderEvent): void {
    const current = this.#onAir;
    if (!current || !('serial' in event) || event.serial !== current.transmission.serial) return;
    if (event.type === 'finished') return this.#finish(current);
    const { bulletin, audience } = current.entry;
    // After a break in the output it starts again from the top.
    if (event.phase === 'preamble' || current.startedMs === undefined) this.#noteStart(current);
    if (event.phase === 'preamble') return;
    current.segment = event.phase === 'end' ? Infinity : event.segment;
    const unreached = audience.counties.filter(
      (county) => !audience.reached.includes(county) && county in bulletin.told,
    );
    if (unreached.length > 0 && audience.editions === current.editions) {
      audience.reached.push(...unreached);
      this.bulletins.save(bulletin);
    }
    if (!current.pastSummary && current.segment > Math.ceil(current.edition.summaryLength / SEGMENT_LENGTH))
      this.#noteSummary(current);
  }

  /** The receiver did not hear this audience's last transmission. */
  resend(audience: Audience, edition: EditionName): void {
    this.#jobs.missed(audience, edition);
    this.review();
  }

  /** The encoder was started anew, and knows nothing of what it was sending. */
  restart(): void {
    this.#onAir = undefined;
  }

  /** A routine rewording waits for the next turn. So does any other while the summary is going out, unless it is the end. */
  #isOutdated({ entry: { bulletin, audience }, editions, turn, segment, pastSummary }: OnAir): boolean {
    const now = audience.editions;
    if (!now || !this.bulletins.get(bulletin.id) || !bulletin.audiences.includes(audience)) return true;
    if (now === editions) return false;
    return now.full.cancels || editions.full.cancels || (bulletin.turn !== turn && (segment === 0 || pastSummary));
  }

  #mustGiveWay({ entry, edition, transmission, startedMs, pastSummary }: OnAir, entries: Entry[]): boolean {
    const nowMs = this.clock.monotonicMs();
    const underway = {
      job: entry,
      telling: entry.owed !== undefined && !(pastSummary && entry.hasBrief),
      overdue: !entry.owed && !pastSummary && entry.deadlineMs < nowMs + entry.takesMs,
      isLong: transmission.edition === 'full' && (entry.hasBrief || !this.config.text.summary),
      isRepeat: edition.sent > 0,
      remainingMs: (startedMs ?? nowMs) + this.#jobs.airTime.of(edition.content) - nowMs,
    };
    const others = entries.filter(({ audience }) => audience !== entry.audience);
    if (!mustGiveWay(underway, others, nowMs)) return false;
    // Giving way to nothing, or to itself, would only start it again.
    const next = choose(entries, nowMs);
    if (!next || (next.job.audience === entry.audience && next.edition === transmission.edition)) return false;
    this.#jobs.gaveWay(entry.audience);
    const [rival = next.job] = inOrderOfNeed(others);
    if (startedMs !== undefined)
      this.bulletins.save(entry.bulletin, `interrupted for the ${rival.bulletin.name}, and will return`);
    return true;
  }

  /** A receiver ignores a digest that it has met, so a text that was cut short can be completed only under another. */
  #cut({ edition, segment, pastSummary, entry }: OnAir): void {
    this.#onAir = undefined;
    if (segment > 0) edition.control = undefined;
    if (pastSummary && entry.owed) entry.audience.owed ??= 'update';
  }

  #start(entry: Entry, name: EditionName): void {
    const { bulletin, audience } = entry;
    const editions = audience.editions!;
    const edition = editions[name]!;
    const { content, alarm, cancels, summaryLength } = edition;
    edition.control ??= {
      type: cancels ? 'cancel' : audience.reached.length > 0 ? 'update' : 'new',
      digest: takeDigest(edition, audience),
    };
    const transmission: Transmission = {
      serial: ++this.#serial,
      bulletinId: bulletin.id,
      revision: bulletin.revision,
      edition: name,
      summaryLength,
      ownCodes: (editions.brief ?? edition).content.sameCodes.filter(
        (code) => cancels || editions.brief || this.bulletins.settings.coverage.withWildcards.includes(code),
      ),
      message: { ...content, ...edition.control, alarm, messageId: audience.messageId },
    };
    this.#onAir = { entry, editions, edition, transmission, turn: bulletin.turn, segment: 0, pastSummary: false };
    this.#jobs.chosen(audience);
    this.bulletins.save(bulletin);
    this.encoder.send({ type: 'transmit', transmission });
  }

  #noteStart(current: OnAir): void {
    const { entry, edition, editions, transmission, turn } = current;
    const { bulletin, audience } = entry;
    const again = current.startedMs !== undefined;
    Object.assign(current, { startedMs: this.clock.monotonicMs(), segment: 0 });
    if (again) return;
    audience.started = true;
    bulletin.startedTurn = turn;
    bulletin.revisionAired ||= transmission.revision === bulletin.revision;
    const { messageId, type } = transmission.message;
    const what = editions.brief ? `${type}, ${transmission.edition === 'brief' ? 'the brief' : 'the full text'}` : type;
    const where = this.listener.delivery();
    this.bulletins.save(bulletin, edition.sent === 0 ? `${where} as message ${messageId} (${what})` : undefined);
    this.listener.started(transmission);
  }

  /** What, where and until when have left. */
  #noteSummary(current: OnAir): void {
    const { entry, editions, edition, turn, startedMs } = current;
    const { bulletin, audience } = entry;
    current.pastSummary = true;
    audience.owed = audience.editions === editions || bulletin.turn === turn ? undefined : 'update';
    this.#jobs.served(entry, startedMs!, this.#jobs.airTime.of(edition.content));
    const isFirst = !edition.cancels && bulletin.times.briefSentMs === undefined;
    if (isFirst) bulletin.times.briefSentMs = this.clock.now();
    // This is the only record of an alert that ends before any transmission of it does.
    this.bulletins.save(bulletin, isFirst ? SUMMARY_NOTES.sent : undefined);
  }

  #finish(current: OnAir): void {
    const { entry, editions, edition, transmission, startedMs } = current;
    const { bulletin, audience } = entry;
    const nowMs = this.clock.monotonicMs();
    const isFull = transmission.edition === 'full';
    this.#onAir = undefined;
    this.#jobs.airTime.measure(edition.content, nowMs - startedMs!);
    this.#jobs.served(entry, startedMs!, nowMs - startedMs!);
    this.#jobs.rest(entry);
    const count = ++edition.sent;
    if (audience.editions === editions && audience.proof === 'waiting') audience.proof = 'sent';
    audience.hadFull ||= isFull;
    if (isFull && !edition.cancels) bulletin.times.fullSentMs ??= this.clock.now();
    const worthNoting = count <= NOTED_REPEATS || count % 50 === 0;
    const what =
      count === 1
        ? isFull
          ? 'sent in full'
          : 'its brief was sent'
        : `${isFull ? '' : 'its brief was '}sent again (${count} times in all)`;
    this.bulletins.save(
      bulletin,
      worthNoting ? (edition.cancels ? `its cancellation was ${what.replace('its brief was ', '')}` : what) : undefined,
    );
    this.listener.finished(transmission);
    this.review();
  }
}

/** One that no earlier edition under this ID had. */
function takeDigest({ content }: Edition, audience: Audience): number {
  const digest = newDigest(content.text, timingWord(content), audience.usedDigests);
  audience.usedDigests = [...audience.usedDigests.slice(1 - REMEMBERED_DIGESTS), digest];
  return digest;
}
