/** Messages in, decisions out: each is read, decided, stored, and only then handed to the air queue. */
import { EventEmitter } from 'node:events';
import type { Bulletin } from '../core/bulletin.js';
import type { Action, SignaturePolicy } from '../core/config/alerts.js';
import { stationId } from '../core/config/derived.js';
import type { Config } from '../core/config/schema.js';
import type { MessageRecord, Trace } from '../core/decision.js';
import { easHeaderOf } from '../core/eas-mapping.js';
import type { Report } from '../core/report.js';
import type { StationClock } from '../core/station-clock.js';
import type { ReadAlert, Refusal } from '../protocol/cap/document.js';
import { formatHeader } from '../protocol/same/header.js';
import { Bulletins, type BulletinStore } from './bulletins.js';
import { Coverage } from './coverage.js';
import { Editor } from './edition.js';
import { History, traceOf } from './history.js';
import { type Outcome, Passage } from './lifecycle.js';
import { screen } from './policy.js';
import { partOf, readAlert, type Reading } from './reading.js';
import { TrustAnchors } from './trust.js';

export interface AlertStore extends BulletinStore {
  traces(): Trace[];
  saveMessage(record: MessageRecord): void;
  /** Makes everything that `work` stores one write to disk. */
  transaction(work: () => void): void;
}

export interface Origin {
  name: string;
  signatures: SignaturePolicy;
  /** For alerts that start at the station: what to do with them, whatever the policy for their event. */
  action?: Action;
}

export interface Decided {
  record: MessageRecord;
  reading?: Reading;
  bulletin?: Bulletin;
}

/** An unreadable document is kept for study, but a flood of large ones must not fill the disk. */
const MAX_REFUSED_BYTES = 65_536;

export class CapManager extends EventEmitter<{ released: [Bulletin] }> {
  readonly bulletins: Bulletins;
  coverage!: Coverage;
  #config!: Config;
  #anchors!: TrustAnchors;
  readonly #history: History;

  constructor(
    config: Config,
    private readonly store: AlertStore,
    private readonly clock: StationClock,
    private readonly report: Report,
  ) {
    super();
    this.configure(config);
    this.bulletins = new Bulletins(store, clock, report);
    this.#history = new History(store.traces());
  }

  /** Throws, and changes nothing, if a file that the configuration names cannot be used. */
  configure(config: Config): void {
    [this.coverage, this.#anchors, this.#config] = [
      new Coverage(config.coverage),
      new TrustAnchors(config.policy.trustAnchors),
      config,
    ];
  }

  receive(item: ReadAlert | Refusal, origin: Origin): Decided {
    let decided: Decided;
    try {
      decided = item.type === 'alert' ? this.#decide(item, origin) : this.#unreadable(item, origin);
    } catch (error) {
      // A fault in the rules must cost one message and leave a record, never stop the feed.
      decided = this.#unreadable({ cause: `it could not be decided (${String(error)})`, bytes: item.bytes }, origin);
    }
    const { record } = decided;
    this.store.saveMessage(record);
    // The rest of a national feed is in the history, and would drown the log.
    if (!['outside-coverage', 'duplicate'].includes(record.decision.why)) {
      const level = ['unreadable', 'bad-signature'].includes(record.decision.why) ? 'warning' : 'info';
      const verdict = record.decision.air ? 'accepted' : record.decision.why === 'unreadable' ? 'refused' : 'not aired';
      this.report.log({
        level,
        text: `${record.name} from ${origin.name} ${verdict}: ${record.decision.reason}`,
        bulletinId: record.bulletinId,
      });
    }
    return decided;
  }

  /** What would go on air for a message, with no effect on the station. */
  preview({ alert }: ReadAlert) {
    const reading = readAlert(alert, this.coverage, this.#config);
    const part = partOf(reading, reading.reach.sameCodes);
    return { reading, edition: part && this.#editor().alert([part]) };
  }

  /** Returns false if the bulletin is not being held. */
  settle(id: number, action: 'air' | 'drop', by: string): boolean {
    const bulletin = this.bulletins.get(id);
    if (bulletin?.state !== 'held') return false;
    if (action === 'drop') this.bulletins.end(bulletin, `dropped by ${by}`);
    else {
      Object.assign(bulletin, { state: 'active', holdUntilMs: undefined });
      this.bulletins.save(bulletin, `approved by ${by}`);
      this.emit('released', bulletin);
    }
    return true;
  }

  /** An operator takes a bulletin off the air. Receivers that have it are told that it is cancelled. */
  cancel(id: number, by: string): boolean {
    const bulletin = this.bulletins.get(id);
    const part = bulletin?.parts[0];
    if (!bulletin || !part || bulletin.state === 'cancelled') return false;
    if (!bulletin.announced) this.bulletins.end(bulletin, `dropped by ${by}`);
    else {
      const nowMs = this.clock.now();
      this.bulletins.revise(
        bulletin,
        this.#editor().cancellation({ ...part, sameCodes: bulletin.message.sameCodes }, undefined, nowMs, nowMs),
        'cancel',
      );
      this.bulletins.save(bulletin, `cancelled by ${by}`);
    }
    return true;
  }

  /** Ends what has expired and settles what has been held too long. It needs no feed. Call it every second. */
  sweep(): void {
    for (const bulletin of this.bulletins.open) {
      if (this.bulletins.hasExpired(bulletin))
        this.bulletins.end(bulletin, bulletin.state === 'cancelled' ? 'the cancellation has run its time' : 'expired');
      else if (bulletin.state === 'held' && this.#holdIsOver(bulletin))
        this.settle(bulletin.id, this.#config.policy.holdTimeout, 'the time-out');
    }
  }

  forgetOldMessages(): void {
    if (this.clock.trusted) this.#history.forget(this.clock.now());
  }

  #holdIsOver({ holdUntilMs = Infinity, expiresMs }: Bulletin): boolean {
    return holdUntilMs !== expiresMs && this.clock.now() >= holdUntilMs;
  }

  #decide({ alert, signature, bytes }: ReadAlert, origin: Origin): Decided {
    const config = this.#config;
    const reading = readAlert(alert, this.coverage, config);
    const verdict = this.#anchors.judge(signature, alert.sentMs);
    const refusal = screen(reading, verdict, origin.signatures);
    const trace = traceOf(reading);
    const editor = this.#editor();
    const context = {
      config,
      clock: this.clock,
      coverage: this.coverage,
      editor,
      bulletins: this.bulletins,
      history: this.#history,
    };
    const { decision, bulletin }: Outcome = refusal
      ? { decision: refusal }
      : new Passage(context, reading, trace, origin.action).decide();

    // Most of a national feed is about other places and replaces nothing here, so it need not be remembered.
    const memorable =
      !refusal &&
      decision.why !== 'duplicate' &&
      (reading.reach.matched.length > 0 || (trace.references.length > 0 && trace.vtecEvents.length === 0));
    const remembered = memorable || trace.acted ? trace : undefined;
    if (remembered) this.#history.add(remembered);

    const [info] = reading.infos;
    const made = decision.air || decision.why === 'held' ? bulletin : undefined;
    const part = partOf(reading, reading.reach.sameCodes);
    const header =
      reading.intent === 'issue' ? easHeaderOf(alert, info, stationId(config), reading.expiresMs) : undefined;
    const record: MessageRecord = {
      receivedMs: this.clock.now(),
      source: origin.name,
      identifier: alert.identifier,
      sender: alert.sender,
      sentMs: alert.sentMs,
      expiresMs: info && reading.expiresMs,
      event: reading.ownCode,
      name: made?.name ?? (info?.event || (alert.msgType === 'Cancel' ? 'Cancellation' : 'Message')).slice(0, 200),
      sameCodes: reading.reach.sameCodes,
      signature: verdict.state,
      decision:
        alert.doubts.length > 0 ? { ...decision, reason: `${decision.reason} (${alert.doubts.join('; ')})` } : decision,
      bulletinId: bulletin?.id,
      digest: made?.message.digest,
      text: made?.message.text ?? (part && reading.intent === 'issue' ? editor.alert([part]).content.text : ''),
      easHeader: header && formatHeader(header),
      bytes,
      trace: remembered,
    };
    return { record, reading, bulletin };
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

  #editor(): Editor {
    return new Editor(this.#config, { zone: this.clock.zone, isOwn: (code) => this.coverage.includes(code) });
  }
}
