/** Messages in, decisions out: each is screened and held, what is in force is worked out again, and the bulletins follow. */
import type { SignaturePolicy } from '../config/alerts.js';
import { isBench, reachOf, stationId } from '../config/derived.js';
import type { Config } from '../config/schema.js';
import type { Bulletin } from '../core/alert/bulletin.js';
import type { Action } from '../core/alert/decision.js';
import type { MessageRecord } from '../core/alert/decision.js';
import { easHeaderOf } from '../core/alert/eas-mapping.js';
import { type AlertEvent, idOf, type Verdict } from '../core/alert/event.js';
import type { Report } from '../core/report.js';
import { MINUTE_MS } from '../core/time/clock.js';
import type { StationClock } from '../core/time/station-clock.js';
import type { Alert } from '../protocol/cap/alert.js';
import type { ReadAlert, Refusal } from '../protocol/cap/document.js';
import { formatHeader } from '../protocol/same/header.js';
import { Bulletins, type BulletinStore } from './change/bulletins.js';
import { type Aftermath, decide, type Outcome } from './change/decision.js';
import { type Family, HeldMessages, type MessageStore } from './in-force/held-messages.js';
import { partOf } from './in-force/in-force.js';
import { readAlert, type Reading, type Settings } from './in-force/reading.js';
import { Coverage } from './screening/coverage.js';
import { screen } from './screening/policy.js';
import { TrustAnchors } from './screening/trust.js';
import { placed, type ZoneMemory, type ZoneTable } from './sources/zones.js';
import { NO_REMARKS } from './wording/edition.js';

export interface AlertStore extends BulletinStore, MessageStore {
  saveMessage(record: MessageRecord): void;
  /** Marks the record of a message that did not air when it came, and now does. */
  reviseMessage(alert: Alert, bulletin: Bulletin): void;
  /** Makes everything that `work` stores one write to disk. */
  transaction(work: () => void): void;
}

export interface Origin {
  name: string;
  signatures: SignaturePolicy;
  /** For alerts that start at the station: what to do with them, whatever the policy for their event. */
  action?: Action;
  /** `sample` is a sample or a replay. `made` is an operator's own alert, made while the station was on the bench. */
  bench?: 'sample' | 'made';
}

export interface Decided {
  record: MessageRecord;
  reading?: Reading;
  bulletin?: Bulletin;
}

/** An unreadable document is kept for study, but a flood of large ones must not fill the disk. */
const MAX_REFUSED_BYTES = 65_536;

const LEFT_THE_BENCH = {
  air: false,
  why: 'blocked',
  reason: 'it is for the bench, which the station has left',
} as const;

export class CapManager {
  readonly bulletins: Bulletins;
  /** What the NWS source has learned of forecast zones, which serves for every source's alerts. */
  readonly zones: ZoneMemory = {
    recall: () => (this.store.recall('zones') ?? {}) as ZoneTable,
    remember: (table) => this.store.remember('zones', table),
  };
  readonly #held: HeldMessages;
  readonly #holdEndsMs = new WeakMap<Bulletin, number>();
  #settings: Settings;
  #anchors: TrustAnchors;

  constructor(
    config: Config,
    private readonly store: AlertStore,
    private readonly clock: StationClock,
    private readonly report: Report,
  ) {
    this.#settings = { config, coverage: new Coverage(config.coverage) };
    this.#anchors = new TrustAnchors(config.policy.trustAnchors, config.policy.trustedSubjects);
    this.#held = new HeldMessages(store, clock, this.#settings);
    this.bulletins = new Bulletins(this.#settings, store, clock, report);
    this.#noteReach();
  }

  get coverage(): Coverage {
    return this.#settings.coverage;
  }

  /** Throws, and changes nothing, if a file that the configuration names cannot be used. */
  configure(config: Config): void {
    [this.#settings, this.#anchors] = [
      { config, coverage: new Coverage(config.coverage) },
      new TrustAnchors(config.policy.trustAnchors, config.policy.trustedSubjects),
    ];
    this.bulletins.settings = this.#settings;
    this.#held.configure(this.#settings);
    this.#noteReach();
  }

  /** Gives a decision for each event of the message that concerns the station, or if none does, for its first. */
  receive(item: ReadAlert | Refusal, origin: Origin): [Decided, ...Decided[]] {
    let all: Decided[];
    try {
      all = item.type === 'alert' ? this.#decide(item, origin) : [this.#unreadable(item, origin)];
    } catch (error) {
      // A fault in the rules must cost one message and leave a record, never stop the feed.
      all = [this.#unreadable({ cause: `it could not be decided (${String(error)})`, bytes: item.bytes }, origin)];
    }
    for (const { record } of all) this.#record(record);
    return all as [Decided, ...Decided[]];
  }

  /** What would go on air for a message, with no effect on the station. `ownCode` picks one of several blocks. */
  preview({ alert }: ReadAlert, ownCode?: string) {
    const readings = readAlert(alert, this.#settings);
    const reading = readings.find((block) => block.ownCode === ownCode) ?? readings[0];
    const part = this.#partOf(reading);
    if (!part) return { reading };
    const { editor } = this.bulletins;
    const accounts = editor.accounts([part]);
    const { full } = editor.editions([part], accounts, part.counties, true, NO_REMARKS);
    return { reading, accounts, edition: full, headline: editor.headline(accounts[0], [part]) };
  }

  /** Approves or drops a held bulletin, or cancels one that is in force. Returns false if it is in no state for that. */
  judge(id: number, action: Verdict['action'], by: string): boolean {
    const bulletin = this.bulletins.get(id);
    const event = bulletin?.current?.event;
    if (!bulletin || !event?.parts[0] || (bulletin.state !== 'held' && action !== 'cancel')) return false;
    const verdict = { action: bulletin.state === 'held' && action === 'cancel' ? 'drop' : action, by };
    this.#held.judge(
      event.parts.map(({ messageId }) => messageId),
      event.key,
      verdict,
    );
    if (action === 'approve') this.bulletins.save(bulletin, `approved by ${by}`);
    this.#rework(this.#held.familyOf(event.parts[0].messageId)!);
    return true;
  }

  /** Follows the time and the settings: ends what has expired, and settles what has been held too long. Call it every second. */
  sweep(): void {
    const expiry = this.clock.trusted && this.#anchors.expiry(this.clock.now(), this.#settings.config.sources);
    this.report.faults.set('trust-anchor', expiry);
    for (const family of this.#held.stale) this.#rework(family);
    for (const bulletin of this.bulletins.open) {
      const { id, state, current, expiresMs } = bulletin;
      if (!current || !bulletin.messages.some((messageId) => this.#held.familyOf(messageId)))
        this.bulletins.retire(bulletin, 'its messages are no longer held');
      else if (state === 'cancelled' && this.clock.now() >= expiresMs)
        this.bulletins.retire(bulletin, 'the cancellation has run its time');
      else if (this.#holdIsOver(bulletin))
        this.judge(id, this.#settings.config.policy.holdTimeout === 'air' ? 'approve' : 'drop', 'the time-out');
    }
  }

  /** Whether it was made by an operator, or replayed under another clock, while the station was on the bench. */
  isForBench({ messages }: Pick<Bulletin, 'messages'>): boolean {
    return messages.some((id) => this.#held.familyOf(id)?.messages.get(id)?.madeOnBench);
  }

  forgetOldMessages(): void {
    this.#held.forgetOld();
    this.bulletins.forget((id) => this.#held.familyOf(id) !== undefined);
  }

  /** What was told with no RDS output reached nobody, whether one is added while the station runs or over a restart. */
  #noteReach(): void {
    const [was, is] = [this.store.recall('reach') as number | undefined, reachOf(this.#settings.config)];
    if (was === is) return;
    this.store.transaction(() => {
      for (const bulletin of is > (was ?? is) ? this.bulletins.open : []) {
        if (bulletin.messages.some((id) => this.#held.familyOf(id))) this.bulletins.startOver(bulletin);
        else this.bulletins.retire(bulletin, 'it was for the bench only, which the station has left');
      }
      this.store.remember('reach', is);
    });
  }

  /** By the monotonic clock, since a time-out cannot be taken back when a clock that jumped returns. */
  #holdIsOver(bulletin: Bulletin): boolean {
    const { holdUntilMs, state } = bulletin;
    if (state !== 'held' || holdUntilMs === undefined) {
      this.#holdEndsMs.delete(bulletin);
      return false;
    }
    const leftMs = Math.min(holdUntilMs - this.clock.now(), this.#settings.config.policy.holdMinutes * MINUTE_MS);
    if (!this.#holdEndsMs.has(bulletin)) this.#holdEndsMs.set(bulletin, this.clock.monotonicMs() + leftMs);
    return this.clock.monotonicMs() >= this.#holdEndsMs.get(bulletin)!;
  }

  /** For a change that no message brought, which may put one on air that was not. */
  #rework(family: Family): void {
    for (const { bulletin, was } of this.#workOut(family).followed)
      if (was === undefined) this.store.reviseMessage(bulletin.current!.event.parts[0]!.alert, bulletin);
  }

  #workOut(family: Family): Pick<Aftermath, 'standings' | 'followed'> {
    const { events, standings } = this.#held.workOut(family);
    // With no clock, what is on disk may have been over for weeks. Only what was on air, or has come since, is believed.
    const mayStart = ({ parts }: AlertEvent) =>
      this.clock.trusted || parts.some(({ messageId }) => this.#held.cameSinceStart(messageId));
    return { standings, followed: this.bulletins.follow(events, family.messages.keys(), mayStart) };
  }

  #decide({ alert: given, signature, bytes }: ReadAlert, origin: Origin): Decided[] {
    const alert = placed(origin.bench === 'sample' ? { ...given, sample: true } : given, this.zones.recall());
    const readings = readAlert(alert, this.#settings);
    const verdict = this.#anchors.judge(signature, alert.sentMs);
    const stray = origin.bench && !isBench(this.#settings.config);
    const refusal = stray ? LEFT_THE_BENCH : screen(readings[0], verdict, origin.signatures);
    const aftermath = refusal ? undefined : this.#hold(alert, origin);
    const all = readings.map((reading, i): Decided => {
      const outcome: Outcome = aftermath ? decide(reading, i, aftermath, this.#settings) : { decision: refusal! };
      const arrival = { source: origin.name, signature: verdict.state, bytes, fromBench: origin.bench !== undefined };
      // Spreading it into a new object is many times slower, which shows in a burst.
      return { record: Object.assign(this.#describe(reading, outcome), arrival), reading, bulletin: outcome.bulletin };
    });
    const own = all.filter(
      ({ reading, bulletin }, i) =>
        !refusal &&
        reading!.reach.matched.length > 0 &&
        !all
          .slice(0, i)
          .some((other) => bulletin && other.bulletin === bulletin && other.reading!.reach.matched.length > 0),
    );
    return own.length > 0 ? own : all.slice(0, 1);
  }

  #hold(alert: Alert, { action, bench }: Origin): Aftermath {
    const messageId = idOf(alert);
    const isRepeat = this.#held.familyOf(messageId) !== undefined;
    const onlyForBench = bench === 'made' || (this.clock.replaying && isBench(this.#settings.config));
    const family = this.#held.add({ id: messageId, alert, action, ...(onlyForBench && { madeOnBench: true }) });
    return {
      messageId,
      isRepeat,
      ...(family ? this.#workOut(family) : { standings: [], followed: [] }),
      bulletins: this.bulletins.about(family?.messages.keys() ?? []),
      nowMs: this.clock.trusted ? this.clock.now() : alert.sentMs,
    };
  }

  #describe(reading: Reading, { decision, bulletin }: Outcome): Omit<MessageRecord, 'source' | 'signature' | 'bytes'> {
    const {
      alert,
      infos: [info],
      intent,
      expiresMs,
    } = reading;
    const made = decision.air || decision.why === 'held' ? bulletin : undefined;
    const header =
      intent === 'issue' ? easHeaderOf(alert, info, stationId(this.#settings.config), expiresMs) : undefined;
    const part = made || intent !== 'issue' ? undefined : this.#partOf(reading);
    const { editor } = this.bulletins;
    return {
      receivedMs: this.clock.now(),
      identifier: alert.identifier,
      sender: alert.sender,
      sentMs: alert.sentMs,
      expiresMs: info && expiresMs,
      event: reading.ownCode,
      name: made?.name ?? (info?.event || (alert.msgType === 'Cancel' ? 'Cancellation' : 'Message')).slice(0, 200),
      sameCodes: reading.reach.sameCodes,
      decision:
        alert.doubts.length > 0 ? { ...decision, reason: `${decision.reason} (${alert.doubts.join('; ')})` } : decision,
      bulletinId: bulletin?.id,
      revision: made?.revision,
      text: made?.text ?? (part ? editor.fullText(editor.accounts([part]), NO_REMARKS) : ''),
      easHeader: header && formatHeader(header),
    };
  }

  #partOf(reading: Reading) {
    return reading.infos.length > 0
      ? partOf(reading, reading.reach.sameCodes, reading.alert.sentMs, this.#settings)
      : undefined;
  }

  #record(record: MessageRecord): void {
    const { decision, name, source, bulletinId } = record;
    this.store.saveMessage(record);
    // The rest of a national feed is in the history, and would drown the log.
    if (['outside-coverage', 'duplicate'].includes(decision.why)) return;
    const level = ['unreadable', 'bad-signature'].includes(decision.why) ? 'warning' : 'info';
    const verdict = decision.air ? 'accepted' : decision.why === 'unreadable' ? 'refused' : 'not aired';
    this.report.log({ level, text: `${name} from ${source} ${verdict}: ${decision.reason}`, bulletinId });
  }

  #unreadable({ cause, bytes }: Omit<Refusal, 'type'>, origin: Origin): Decided {
    const decision = { air: false, why: 'unreadable', reason: cause } as const;
    const blank = { identifier: '', sender: '', sameCodes: [], signature: 'none' as const, text: '' };
    return {
      record: {
        ...blank,
        receivedMs: this.clock.now(),
        source: origin.name,
        name: 'Unreadable input',
        decision,
        bytes: bytes.subarray(0, MAX_REFUSED_BYTES),
      },
    };
  }
}
