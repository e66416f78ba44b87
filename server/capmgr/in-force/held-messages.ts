/** The set of messages that the station holds, in families that can each be worked out without the others. */
import { isBench } from '../../config/derived.js';
import { belongsToBench, type HeldMessage, type Verdict } from '../../core/alert/event.js';
import { DAY_MS } from '../../core/time/clock.js';
import type { StationClock } from '../../core/time/station-clock.js';
import type { Alert } from '../../protocol/cap/alert.js';
import { type InForce, inForce } from './in-force.js';
import { namesOf, referencesOf } from './links.js';
import { readAlert, type Settings } from './reading.js';

export interface MessageStore {
  heldMessages(): HeldMessage[];
  holdMessage(message: HeldMessage): void;
  releaseMessage(id: string): void;
}

/** Messages that may be linked. No message outside it can bear on them. */
export class Family {
  readonly messages = new Map<string, HeldMessage>();
  /** The span of the station's time for which it was last worked out. */
  fromMs = Infinity;
  untilMs = -Infinity;
}

/** A repeat of an expired message is known for what it is without this, but a Cancel must outlive what it may cancel. */
const KEPT_MS = { withVtec: DAY_MS, other: 3 * DAY_MS };

export class HeldMessages {
  readonly #families = new Map<string, Family>();
  readonly #offers = new Map<string, Set<string>>();
  readonly #seeks = new Map<string, Set<string>>();
  readonly #all = new Set<Family>();
  /** By the monotonic clock, for those that came since the start. */
  readonly #arrivedMs = new Map<string, number>();
  readonly #startedMs: number;
  #oldAtLastLook = new Set<string>();

  constructor(
    private readonly store: MessageStore,
    private readonly clock: StationClock,
    private settings: Settings,
  ) {
    this.#startedMs = clock.monotonicMs();
    this.#rebuild(store.heldMessages());
  }

  configure(settings: Settings): void {
    this.settings = settings;
    this.#rebuild(this.#messages);
  }

  familyOf(id: string): Family | undefined {
    return this.#families.get(id);
  }

  cameSinceStart(id: string): boolean {
    return this.#arrivedMs.has(id);
  }

  /** Those for which the answer may have changed with the time or the settings. */
  get stale(): Family[] {
    const nowMs = this.clock.now();
    return [...this.#all].filter(({ fromMs, untilMs }) => !this.clock.trusted || nowMs < fromMs || nowMs >= untilMs);
  }

  /** Undefined for a message that is about other places and can end nothing here, as most of a national feed is. */
  add(message: HeldMessage): Family | undefined {
    const { coverage } = this.settings;
    const matters = readAlert(message.alert, this.settings).some(
      (reading) =>
        reading.reach.matched.length > 0 ||
        reading.reach.sameCodes.some((code) => coverage.includes(code)) ||
        reading.intent !== 'issue' ||
        (reading.vtecs.length === 0 && referencesOf(reading).length > 0),
    );
    if (!matters || !this.#admits(message)) return undefined;
    const family = this.#families.get(message.id);
    const before = family?.messages.get(message.id);
    if (!this.#arrivedMs.has(message.id)) this.#arrivedMs.set(message.id, this.clock.monotonicMs());
    const alert = before ? fullerOf(before.alert, message.alert) : message.alert;
    if (alert === before?.alert) return family;
    const held = { ...(before ?? message), alert };
    this.store.holdMessage(held);
    return this.#link(held);
  }

  /** Gives an operator's verdict on the event that `key` names in each of these messages. */
  judge(ids: readonly string[], key: string, verdict: Verdict): void {
    for (const id of ids) {
      const message = this.#families.get(id)?.messages.get(id);
      if (!message) continue;
      message.verdicts = { ...message.verdicts, [key]: verdict };
      this.store.holdMessage(message);
    }
  }

  workOut(family: Family): InForce {
    const { clock } = this;
    const nowMs = clock.now();
    const sinceArrival = ({ id, alert }: HeldMessage) =>
      alert.sentMs + clock.monotonicMs() - (this.#arrivedMs.get(id) ?? this.#startedMs);
    const answer = inForce([...family.messages.values()], clock.trusted ? nowMs : sinceArrival, this.settings);
    [family.fromMs, family.untilMs] = clock.trusted ? [-Infinity, Infinity] : [Infinity, -Infinity];
    for (const pointMs of answer.turningPointsMs) {
      if (pointMs <= nowMs) family.fromMs = Math.max(family.fromMs, pointMs);
      else family.untilMs = Math.min(family.untilMs, pointMs);
    }
    return answer;
  }

  /**
   * Call it every hour. A message goes only if it was old an hour ago too, so that a clock that jumps and comes back loses
   * nothing, and only with all that came before it in its family, which would otherwise return.
   */
  forgetOld(): void {
    if (!this.clock.trusted) return;
    const old = new Set<string>();
    for (const { messages } of this.#all) {
      const byAge = [...messages.values()].sort((a, b) => a.alert.sentMs - b.alert.sentMs);
      const isYoung = (message: HeldMessage) => this.#keptUntilMs(message) > this.clock.now();
      // An approval holds for as long as its event does.
      const kept = byAge.some(isYoung) ? byAge.findIndex((message) => isYoung(message) || message.verdicts) : undefined;
      byAge.slice(0, kept).forEach(({ id }) => old.add(id));
    }
    const gone = new Set([...old].filter((id) => this.#oldAtLastLook.has(id)));
    this.#oldAtLastLook = old;
    if (gone.size === 0) return;
    for (const id of gone) {
      this.store.releaseMessage(id);
      this.#arrivedMs.delete(id);
    }
    this.#rebuild(this.#messages.filter(({ id }) => !gone.has(id)));
  }

  get #messages(): HeldMessage[] {
    return [...this.#all].flatMap(({ messages }) => [...messages.values()]);
  }

  #keptUntilMs({ alert }: HeldMessage): number {
    return Math.max(
      ...readAlert(alert, this.settings).map(
        ({ expiresMs, vtecs }) => Math.max(expiresMs, alert.sentMs) + KEPT_MS[vtecs.length > 0 ? 'withVtec' : 'other'],
      ),
    );
  }

  #rebuild(messages: HeldMessage[]): void {
    [this.#families, this.#offers, this.#seeks, this.#all].forEach((index) => index.clear());
    for (const message of messages) {
      if (this.#admits(message)) this.#link(message);
      else this.store.releaseMessage(message.id);
    }
  }

  /** The bench's seal. Everything that airs is derived from what is held, and every message is held through this. */
  #admits(message: HeldMessage): boolean {
    return !belongsToBench(message) || isBench(this.settings.config);
  }

  #link(message: HeldMessage): Family {
    const names = namesOf(readAlert(message.alert, this.settings));
    // A sample can neither update nor cancel a real alert, nor a real one a sample.
    const apart = (name: string) => `${message.alert.sample ? 'sample' : 'real'} ${name}`;
    const [offers, seeks] = [names.offers.map(apart), names.seeks.map(apart)];
    const under = (index: Map<string, Set<string>>, names: string[]) =>
      names.flatMap((name) => [...(index.get(name) ?? [])]);
    const kin = [message.id, ...under(this.#offers, seeks), ...under(this.#seeks, offers)];
    const [family = new Family(), ...others] = new Set(kin.flatMap((id) => this.#families.get(id) ?? []));
    for (const member of [...others.flatMap(({ messages }) => [...messages.values()]), message]) {
      family.messages.set(member.id, member);
      this.#families.set(member.id, family);
    }
    others.forEach((other) => this.#all.delete(other));
    this.#all.add(family);
    for (const name of offers) this.#offers.set(name, (this.#offers.get(name) ?? new Set<string>()).add(message.id));
    for (const name of seeks) this.#seeks.set(name, (this.#seeks.get(name) ?? new Set<string>()).add(message.id));
    return family;
  }
}

/**
 * Feeds carry one message in different forms: a feed's entry is cut short, and IPAWS's copy adds Spanish. A certified unit
 * may give a header's text in one report and say in another that it sent it.
 */
function fullerOf(known: Alert, given: Alert): Alert {
  const [a, b] = [known, given].map(({ unit, ...rest }) => JSON.stringify(rest)) as [string, string];
  const [knownHasText, givenHasText] = [known, given].map(({ unit, infos }) => Boolean(unit && infos[0]?.description));
  const isFuller =
    knownHasText === givenHasText ? b.length > a.length || (b.length === a.length && b > a) : givenHasText;
  const fuller = isFuller ? given : known;
  return (known.unit?.sent || given.unit?.sent) && !fuller.unit?.sent ? { ...fuller, unit: { sent: true } } : fuller;
}
