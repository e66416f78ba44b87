/** The EAS encoder: turns changes to events, operators' requests and the weekly schedule into activations, each at most once. */
import type { Config } from '../config/schema.js';
import type { Activation } from '../core/alert/activation.js';
import type { Bulletin } from '../core/alert/bulletin.js';
import type { Change } from '../core/alert/event.js';
import { DAY_MS, MINUTE_MS } from '../core/time/clock.js';
import { type Alert, sameCodesOf } from '../protocol/cap/alert.js';
import { countiesToSound, type Request, requestsFor, requestsOf, type Circumstances } from './activation-rules.js';
import { OWN_AUDIO } from './audio/message-audio.js';
import { identityOf, isSameText } from './header-alert.js';
import type { OffAirMessage } from './off-air/recorder.js';
import { Playout, type PlayoutContext } from './playout/playout.js';
import { AirCheck } from './proof/air-check.js';
import { hasSounded, unitActivation } from './unit/activations.js';
import { WeeklyTest } from './weekly-test.js';

export interface ActivationStore {
  saveActivation(activation: Activation): void;
  activationsSince(utcMs: number): Activation[];
  recall(key: string): unknown;
  remember(key: string, value: unknown): void;
}

export interface EasContext extends Omit<PlayoutContext, 'save'>, Pick<Circumstances, 'accountsOf'> {
  store: ActivationStore;
  coverage(): { sameCodes: string[] };
  /** Undefined once it has ended. */
  bulletin(id: number): Bulletin | undefined;
  /** The message that followed a header heard off air. */
  recordingOf(identity: string): OffAirMessage | undefined;
  /** Whether anything listens to the station's own audio. */
  canHear(): boolean;
}

/** Longer than any header's valid period and a week of tests. */
const REMEMBER_MS = 8 * DAY_MS;
/** A unit's feeds each report an activation, the news feed as late as its end. */
const SAME_ACTIVATION_MS = 3 * MINUTE_MS;
/** After a restart, feeds get this long to say that a waiting activation's alert was canceled meanwhile. */
const CATCH_UP_MS = 10_000;
const WENT_OUT: Activation['state'][] = ['on-air', 'sent', 'aborted'];
const ENDED = 'its alert was canceled or has ended';

export class EasEncoder {
  readonly playout: Playout;
  readonly weeklyTest: WeeklyTest;
  #recent: Activation[];
  readonly #proof: AirCheck;

  constructor(
    private config: Config,
    private readonly context: EasContext,
  ) {
    const { store, clock } = context;
    const save = (activation: Activation) => {
      // Embedded audio is in the stored alert already, and in a file while its activation waits.
      store.saveActivation({
        ...activation,
        scripts: activation.scripts.map((script) => (script.audio?.base64 ? { ...script, audio: undefined } : script)),
      });
      if (activation.state === 'sent') this.#proof.expect(activation);
    };
    this.#proof = new AirCheck(context);
    this.weeklyTest = new WeeklyTest({ ...context, config: () => this.config });
    this.playout = new Playout(config.eas, { ...context, save });
    this.#recent = store.activationsSince(clock.now() - REMEMBER_MS);
    // What a crash cut off goes again, from the top.
    const waitMs = config.sources.some((source) => 'pollSeconds' in source) ? CATCH_UP_MS : 0;
    for (const activation of this.#recent.filter(({ state }) => ['preparing', 'queued', 'on-air'].includes(state)))
      this.playout.add(activation, { resumed: true, waitMs: activation.event === 'EAN' ? 0 : waitMs });
    this.playout.drop(
      ({ bulletinId }) => bulletinId !== undefined && context.bulletin(bulletinId)?.state !== 'active',
      ENDED,
    );
    this.configure(config);
  }

  configure(config: Config): void {
    this.config = config;
    this.playout.settings = config.eas;
    if (config.eas.enabled) return;
    this.playout.drop(() => true, 'live EAS output is off');
    this.playout.abort('live EAS output was switched off');
  }

  /** Capstan's own and the certified unit's, of the last days. */
  get recent(): readonly Activation[] {
    return this.#recent;
  }

  get isRelayingLive(): boolean {
    return this.playout.pending.some(({ live }) => live);
  }

  /** Sounds what a change calls for. Counties whose activation is still waiting keep their place in it. */
  follow(bulletin: Bulletin, change: Change): void {
    const own = ({ bulletinId }: Activation) => bulletinId === bulletin.id;
    if (bulletin.state !== 'active') return this.playout.drop(own, ENDED);
    if (!this.config.eas.enabled) return;
    const { parts } = bulletin.current!.event;
    const history = this.#recent.filter((activation) => own(activation) && !activation.unit);
    const waiting = this.playout.waiting.filter((activation) => own(activation) && !activation.live);
    // An event that seemed to have ended, as when the clock jumped, has yet to sound.
    const unsent =
      waiting.length === 0 && history.at(-1)?.detail.endsWith(ENDED) && history.at(-1)?.state !== 'aborted'
        ? history.slice(-1)
        : [];
    const owed = [...waiting, ...unsent].flatMap(({ counties }) => counties ?? parts.flatMap((part) => part.counties));
    const sounded = change.kind === 'raised' ? [] : this.#soundedByUnit(bulletin);
    const fresh = countiesToSound(parts, change, history.length === 0, this.config).filter(
      (county) => !sounded.includes(county),
    );
    const stillRight = owed.every((county) =>
      parts.some(({ counties, ending }) => !ending && counties.includes(county)),
    );
    if (fresh.length + unsent.length === 0 && stillRight) return;

    // An update gives automation no more time, and takes back no release.
    const waitsFromMs = this.playout.waitsFromMs(waiting[0]);
    this.playout.drop((activation) => waiting.includes(activation), 'an update replaced it');
    const released = waiting.some((activation) => activation.released) || undefined;
    for (const request of requestsFor(bulletin, [...fresh, ...owed], this.#circumstances(bulletin))) {
      // A rise in the danger can come in the minute of the warning itself, and so have the same header.
      if (change.kind !== 'raised' && this.#hasSent(request))
        this.context.report.log({
          level: 'info',
          text: 'No EAS audio: the same header has already been sent',
          bulletinId: bulletin.id,
        });
      else this.activate({ ...request, waitsFromMs, released });
    }
  }

  /** The national message has been heard off air. It is relayed unless its own audio is already going out. */
  relayLive(bulletin: Bulletin, header: Alert): void {
    const own = ({ bulletinId }: Activation) => bulletinId === bulletin.id;
    const hasVoice = ({ live, detail, state }: Activation) =>
      (live ?? detail.startsWith(OWN_AUDIO)) && state !== 'dropped' && state !== 'failed';
    const lead = bulletin.current?.event.parts[0];
    const [info] = header.infos;
    if (
      !this.config.eas.enabled ||
      !lead ||
      !info ||
      this.#recent.some((activation) => own(activation) && hasVoice(activation))
    )
      return;
    this.playout.drop(own, 'the live message replaces it');
    const part = {
      ...lead,
      alert: header,
      infos: [info] as [typeof info],
      sameCodes: sameCodesOf([info]),
      expiresMs: info.expiresMs!,
    };
    for (const request of requestsOf(bulletin, [part], part.counties, this.#circumstances(bulletin)))
      this.activate(request);
  }

  activate({ delayMs = 0, heardAs, ...request }: Request): Activation {
    const heard = heardAs === undefined ? undefined : this.context.recordingOf(heardAs);
    const { clock } = this.context;
    const nowMs = clock.now();
    // However long it may wait, it goes while it is still in force.
    if (clock.trusted) delayMs = Math.min(delayMs, Math.max(0, request.expiresMs - nowMs) / 2);
    // While the clock is not set, an expiry cannot be held against it.
    const expiresMs = clock.trusted ? request.expiresMs : nowMs + 15 * MINUTE_MS + delayMs;
    const activation: Activation = {
      ...request,
      id: this.#nextId(),
      live: (heard && request.event === 'EAN') || undefined,
      state: 'preparing',
      createdMs: nowMs,
      notBeforeMs: nowMs + delayMs,
      expiresMs,
      detail: '',
    };
    this.#remember(activation);
    this.playout.add(activation, { heard });
    return activation;
  }

  /** The station's certified unit has put this header on the air. It goes on record, and is listened for. */
  noteUnitSent(header: string, unit: string): void {
    const { clock, store, report } = this.context;
    const isKnown = (other: Activation) =>
      other.unit && other.header === header && clock.now() - other.createdMs < SAME_ACTIVATION_MS;
    if (this.#recent.some(isKnown)) return;
    const activation = unitActivation(this.#nextId(), header, unit, clock.now());
    this.#remember(activation);
    store.saveActivation(activation);
    report.log({ level: 'info', text: `${unit} sent ${header}` });
    this.#proof.expect(activation);
  }

  /** The unit's header has turned out to be about this event, which Capstan then need not sound for the same counties. */
  joinUnitSent(bulletin: Bulletin, identity: string): void {
    for (const activation of this.#recent) {
      if (activation.unit && activation.bulletinId !== bulletin.id && identityOf(activation.header) === identity)
        this.context.store.saveActivation(Object.assign(activation, { bulletinId: bulletin.id }));
    }
    const sounded = this.#soundedByUnit(bulletin);
    this.playout.drop(
      ({ bulletinId, counties }) =>
        bulletinId === bulletin.id && !!counties?.every((county) => sounded.includes(county)),
      'the certified unit has sent it',
    );
  }

  /** A header came back. Returns whether it is one of the station's own, and so is proof and not a new alert. */
  hear(header: string, by: string): boolean {
    const activation = this.#recent.findLast(
      (candidate) => isSameText(candidate.header, header) && this.#mayHaveSounded(candidate),
    );
    this.#proof.hear(header, by, activation?.startedMs === undefined ? undefined : activation);
    // With its originator replaced, a neighbor's relay of it would not be known for the twin of the alert behind it.
    // The live national message is no echo of a reading of its text.
    const isEcho = (own: Activation) =>
      this.#mayHaveSounded(own) &&
      (own.event !== 'EAN' || own.live === true) &&
      identityOf(own.header) === identityOf(header);
    return activation !== undefined || (this.config.eas.originator !== undefined && this.#recent.some(isEcho));
  }

  /** Call it every second. */
  review(): void {
    this.playout.review();
    if (this.weeklyTest.isDue(this.#recent)) this.activate(this.weeklyTest.request());
    this.#proof.review();
  }

  #nextId(): number {
    const { store } = this.context;
    const id = Number(store.recall('lastActivationId') ?? 0) + 1;
    store.remember('lastActivationId', id);
    return id;
  }

  #remember(activation: Activation): void {
    this.#recent = [
      ...this.#recent.filter(({ createdMs }) => activation.createdMs - createdMs < REMEMBER_MS),
      activation,
    ];
  }

  #soundedByUnit({ id, current }: Bulletin): string[] {
    const sent = this.#recent.filter(({ unit, bulletinId = id }) => unit && bulletinId === id);
    return (current?.event.parts ?? []).flatMap((part) =>
      part.counties.filter((county) => sent.some((activation) => hasSounded(activation, part, county))),
    );
  }

  #circumstances({ id }: Bulletin): Circumstances {
    const { clock, report } = this.context;
    return {
      config: this.config,
      zone: clock.zone,
      accountsOf: this.context.accountsOf,
      warn: (text) => report.log({ level: 'warning', text, bulletinId: id }),
    };
  }

  #isStarting(activation: Activation): boolean {
    return (
      activation === this.playout.keyed && activation.state === 'queued' && !this.playout.waiting.includes(activation)
    );
  }

  #mayHaveSounded(activation: Activation): boolean {
    return activation.startedMs !== undefined || this.#isStarting(activation);
  }

  /** Another event can have the same header, and its message is still news. */
  #hasSent({ header, bulletinId }: Request): boolean {
    return this.#recent.some(
      (sent) =>
        sent.bulletinId === bulletinId &&
        identityOf(sent.header) === identityOf(header) &&
        (WENT_OUT.includes(sent.state) || this.#isStarting(sent)),
    );
  }
}
