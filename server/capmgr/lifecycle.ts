/** Decides what a message does to the station's bulletins: start one, update it, cancel it, or nothing. */
import type { Bulletin, BulletinPart } from '../core/bulletin.js';
import { MINUTE_MS } from '../core/clock.js';
import type { Action } from '../core/config/alerts.js';
import type { Config } from '../core/config/schema.js';
import type { Decision, Trace } from '../core/decision.js';
import { describeCodes } from '../core/places.js';
import type { StationClock } from '../core/station-clock.js';
import { keyOf } from '../protocol/cap/alert.js';
import { formatTime } from '../protocol/cap/time.js';
import type { Bulletins } from './bulletins.js';
import type { Coverage } from './coverage.js';
import type { Editor, Parts } from './edition.js';
import { codesReplaced, type History, refersTo } from './history.js';
import { actionFor, blocked } from './policy.js';
import { partOf, type Reading } from './reading.js';

export interface Outcome {
  decision: Decision;
  bulletin?: Bulletin;
}

export interface LifecycleContext {
  config: Config;
  clock: StationClock;
  coverage: Coverage;
  editor: Editor;
  bulletins: Bulletins;
  history: History;
}

type Refused = Extract<Decision, { air: false }>['why'];
const refuse = (why: Refused, reason: string, bulletin?: Bulletin): Outcome => ({
  decision: { air: false, why, reason },
  bulletin,
});

/** One message's way through the lifecycle. `action`, if given, stands in for the station's policy. */
export class Passage {
  constructor(
    private readonly context: LifecycleContext,
    private readonly reading: Reading,
    private readonly trace: Trace,
    private readonly action?: Action,
  ) {}

  decide(): Outcome {
    const { history, bulletins } = this.context;
    const { trace } = this;
    const repeat = history.twinOf(trace);
    // A header heard off air lists only its own transmitter's counties. A CAP twin that has more of ours is news.
    const widens =
      repeat &&
      !repeat.twin.content &&
      this.reading.reach.matched.some((code) => !repeat.twin.sameCodes.includes(code));
    if (repeat && !widens) return this.#duplicate(repeat.twin, repeat.by);
    const related = bulletins.open.filter(
      ({ lineage, vtecEvent }) =>
        (repeat && lineage.includes(repeat.twin.key)) ||
        trace.vtecEvents.includes(vtecEvent ?? '') ||
        (trace.references.length > 0 && lineage.some((key) => refersTo(trace.references, key))),
    );
    return this.reading.intent === 'issue' ? this.#issue(related) : this.#cancel(related);
  }

  /** A twin from another feed adds its names to the bulletin, so that follow-ups to either copy find it. */
  #duplicate(twin: Trace, by: string): Outcome {
    const bulletin = this.context.bulletins.open.find(({ lineage }) => lineage.includes(twin.key));
    if (bulletin && twin.key !== this.trace.key) this.#adopt(bulletin);
    const reason =
      by === 'identifier'
        ? 'a repeat of a message that the station already has'
        : `a duplicate: it has the same ${by} as ${twin.key.slice(twin.key.indexOf(',') + 1)}`;
    return refuse('duplicate', reason, bulletin);
  }

  #issue(related: Bulletin[]): Outcome {
    const { reading, trace } = this;
    const { coverage, history, clock, config } = this.context;
    const successors = history.successorsOf(trace);
    const replaced = successors.flatMap((later) => codesReplaced(later, trace.sameCodes));
    const codes = trace.sameCodes.filter((code) => !replaced.includes(code));
    const part = partOf(reading, codes);
    if (!part) return refuse('not-an-alert', 'it has no info block, so it says nothing');
    if (reading.reach.matched.length > 0 && !codes.some((code) => coverage.includes(code))) {
      return refuse(
        'superseded',
        successors.some((later) => later.cancels)
          ? 'it was cancelled before it arrived'
          : 'a later update replaced it before it arrived',
      );
    }

    const expired = reading.expiresMs <= (clock.trusted ? Math.max(clock.now(), trace.sentMs) : trace.sentMs);
    const bar = expired
      ? refuse('expired', `it expired at ${formatTime(reading.expiresMs)}`).decision
      : reading.reach.matched.length === 0
        ? refuse('outside-coverage', reading.reach.reason).decision
        : blocked(reading, config.policy);
    const own = bar
      ? undefined
      : related.find(
          ({ vtecEvent }) => !vtecEvent || trace.vtecEvents.length === 0 || vtecEvent === trace.vtecEvents[0],
        );
    // What a message replaces stops airing even if the message itself cannot air.
    for (const other of related) if (other !== own) this.#withdraw(other);
    if (bar) return { decision: bar, bulletin: related[0] };
    return own ? this.#update(own, part) : this.#start(part);
  }

  #start(part: BulletinPart): Outcome {
    const { config, clock, editor, bulletins } = this.context;
    const policy = actionFor(this.reading, config.policy);
    const action = this.action ?? policy.action;
    const covers = this.reading.reach.reason;
    if (action === 'log') return refuse('policy', `${covers}, but ${policy.subject} are only logged`);

    const holdUntilMs = action === 'hold' ? clock.now() + config.policy.holdMinutes * MINUTE_MS : undefined;
    // A hold that the source asked for never airs by itself, since the station's time-out action is meant for authorities.
    const bulletin = bulletins.create(
      [part],
      editor.alert([part]),
      this.action === 'hold' ? part.expiresMs : holdUntilMs,
    );
    this.#adopt(bulletin);
    if (action === 'hold') return refuse('held', `${covers}, and is held for an operator's approval`, bulletin);
    const missed = this.reading.alert.msgType === 'Update' ? '; an update whose original was not aired' : '';
    return { decision: { air: true, why: 'new', reason: covers + missed }, bulletin };
  }

  #update(bulletin: Bulletin, part: BulletinPart): Outcome {
    const { editor, bulletins } = this.context;
    // A statement with no VTEC still belongs to the warning that it updates.
    const followsUp = !part.eventCode || ['SVS', 'FFS', 'FLS'].includes(part.eventCode);
    const newest = followsUp && bulletin.message.event ? { ...part, eventCode: bulletin.message.event } : part;
    const parts: Parts = [newest, ...(bulletin.state === 'cancelled' ? [] : this.#remainder(bulletin).parts)];
    bulletin.parts = [...parts];
    bulletins.revise(bulletin, editor.alert(parts), 'update');
    this.#adopt(bulletin);
    const covers = this.reading.reach.reason;
    if (bulletin.state === 'held')
      return refuse('held', `${covers}, and updates an alert that is held for approval`, bulletin);
    return {
      decision: { air: true, why: 'update', reason: `${covers}; updates the ${bulletin.name} on air` },
      bulletin,
    };
  }

  #cancel(related: Bulletin[]): Outcome {
    const { reading, trace } = this;
    const outcomes = related.flatMap(
      (bulletin) => (reading.intent === 'cancel' ? this.#cancelOne(bulletin) : this.#withdraw(bulletin)) ?? [],
    );
    trace.acted = outcomes.length > 0;
    const outcome = outcomes.find(({ decision }) => decision.air) ?? outcomes[0];
    if (outcome) return outcome;
    if (trace.sameCodes.length > 0 && reading.reach.matched.length === 0)
      return refuse('outside-coverage', `a cancellation ${reading.reach.reason}`, related[0]);
    return refuse('nothing-to-cancel', 'it cancels an alert that is not on air here');
  }

  #cancelOne(bulletin: Bulletin): Outcome | undefined {
    const { editor, bulletins, clock } = this.context;
    const [was] = bulletin.parts;
    const {
      parts: [first, ...others],
      removed,
      own,
    } = this.#remainder(bulletin);
    if (!was || bulletin.state === 'cancelled') return undefined;
    if (!bulletin.announced || own.length === 0) return this.#withdraw(bulletin, 'cancelled');

    // The ODA's cancel would clear the alert from every receiver, so the counties that remain get an update instead.
    if (first) bulletins.revise(bulletin, editor.alert([first, ...others], removed), 'update');
    else
      bulletins.revise(
        bulletin,
        editor.cancellation({ ...was, sameCodes: removed }, this.reading.infos[0], this.trace.sentMs, clock.now()),
        'cancel',
      );
    bulletin.parts = first ? [first, ...others] : bulletin.parts;
    this.#adopt(bulletin);
    const stays = first
      ? `; it stays on air for ${describeCodes(this.context.coverage.within(bulletin.message.sameCodes))}`
      : '';
    return {
      decision: {
        air: true,
        why: first ? 'update' : 'cancel',
        reason: `cancels the ${bulletin.name} for ${describeCodes(own)}${stays}`,
      },
      bulletin,
    };
  }

  /** Takes the message's counties out of a bulletin without telling listeners that the danger is over. */
  #withdraw(bulletin: Bulletin, verb = 'replaced'): Outcome | undefined {
    const { editor, bulletins } = this.context;
    if (bulletin.state === 'cancelled') return undefined;
    const {
      parts: [first, ...others],
      own,
    } = this.#remainder(bulletin);
    if (!first) bulletins.end(bulletin, `${verb} by ${this.reading.alert.identifier}`);
    else {
      bulletin.parts = [first, ...others];
      if (own.length > 0) bulletins.revise(bulletin, editor.alert([first, ...others]), 'update');
      bulletins.save(bulletin);
    }
    if (own.length === 0) return undefined;
    const early = bulletin.announced ? '' : ', which had not yet aired';
    return refuse('withdrawn', `takes the ${bulletin.name}${early} off the air for ${describeCodes(own)}`, bulletin);
  }

  /** What is left of a bulletin once this message has had its say, and which codes went: all, and the station's own. */
  #remainder(bulletin: Bulletin): { parts: BulletinPart[]; removed: string[]; own: string[] } {
    const { trace } = this;
    const { coverage, clock } = this.context;
    const removed = new Set<string>();
    const parts = bulletin.parts.flatMap((part) => {
      // NWS sends the Cancel for one zone and the Update for the next together, and the two can share a county.
      const sibling = trace.vtecEvents.length > 0 && part.alert.sentMs === trace.sentMs;
      if ((sibling || part.alert.sentMs > trace.sentMs) && !refersTo(trace.references, keyOf(part.alert)))
        return [part];
      const original = part.infos[0].areas.flatMap((area) => area.sameCodes);
      // A statewide alert is narrowed to the station's counties if only some of the state is taken out.
      const whole = codesReplaced(trace, part.sameCodes, original);
      const candidates =
        whole.length === 0 && codesReplaced(trace, coverage.within(part.sameCodes), original).length > 0
          ? coverage.within(part.sameCodes)
          : part.sameCodes;
      const gone = codesReplaced(trace, candidates, original);
      gone.forEach((code) => removed.add(code));
      const sameCodes = candidates.filter((code) => !gone.includes(code));
      const inForce = !clock.trusted || part.expiresMs > clock.now();
      return inForce && sameCodes.some((code) => coverage.includes(code)) ? [{ ...part, sameCodes }] : [];
    });
    return { parts, removed: [...removed], own: [...removed].filter((code) => coverage.includes(code)) };
  }

  #adopt(bulletin: Bulletin): void {
    const { trace } = this;
    trace.acted = true;
    if (!bulletin.lineage.includes(trace.key)) bulletin.lineage.push(trace.key);
    bulletin.vtecEvent ??= trace.vtecEvents[0];
    this.context.bulletins.save(bulletin);
  }
}
