/** The EAS encoder: turns changes to events, operators' requests and the weekly schedule into activations, each at most once. */
import type { Activation } from '../core/activation.js';
import type { Bulletin } from '../core/bulletin.js';
import { DAY_MS, MINUTE_MS } from '../core/clock.js';
import { stationId } from '../core/config/derived.js';
import type { Config } from '../core/config/schema.js';
import type { Change } from '../core/event.js';
import { type Alert, sameCodesOf } from '../protocol/cap/alert.js';
import { formatHeader, formatIssued, MAX_LOCATIONS } from '../protocol/same/header.js';
import { countiesToSound, type Request, requestsFor, requestsOf, type Circumstances } from './activation-rules.js';
import { identityOf } from './header-alert.js';
import { OWN_AUDIO } from './message-audio.js';
import { Playout, type PlayoutContext } from './playout.js';
import type { OffAirMessage } from './recorder.js';
import { fromLocal, pickWeeklyTime, weekStart } from './weekly-test.js';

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
const HEARD_WITHIN_MS = 45_000;
/** After a restart, feeds get this long to say that a waiting activation's alert was cancelled meanwhile. */
const CATCH_UP_MS = 10_000;
const WENT_OUT: Activation['state'][] = ['on-air', 'sent', 'aborted'];
const ENDED = 'its alert was cancelled or has ended';

export class EasEncoder {
  readonly playout: Playout;
  #recent: Activation[];
  readonly #awaitingProof = new Set<Activation>();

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
      if (activation.state === 'sent' && !activation.verifiedMs && context.canHear())
        this.#awaitingProof.add(activation);
    };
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

  get isRelayingLive(): boolean {
    return this.playout.pending.some(({ live }) => live);
  }

  /** Sounds what a change calls for. Counties whose activation is still waiting keep their place in it. */
  follow(bulletin: Bulletin, change: Change): void {
    const own = ({ bulletinId }: Activation) => bulletinId === bulletin.id;
    if (bulletin.state !== 'active') return this.playout.drop(own, ENDED);
    if (!this.config.eas.enabled) return;
    const { parts } = bulletin.current!.event;
    const history = this.#recent.filter(own);
    const waiting = this.playout.waiting.filter((activation) => own(activation) && !activation.live);
    // An event that seemed to have ended, as when the clock jumped, has yet to sound.
    const unsent =
      waiting.length === 0 && history.at(-1)?.detail.endsWith(ENDED) && history.at(-1)?.state !== 'aborted'
        ? history.slice(-1)
        : [];
    const owed = [...waiting, ...unsent].flatMap(({ counties }) => counties ?? parts.flatMap((part) => part.counties));
    const fresh = countiesToSound(parts, change, history.length === 0, this.config);
    const stillRight = owed.every((county) =>
      parts.some(({ counties, ending }) => !ending && counties.includes(county)),
    );
    if (fresh.length + unsent.length === 0 && stillRight) return;

    this.playout.drop((activation) => waiting.includes(activation), 'an update replaced it');
    for (const request of requestsFor(bulletin, [...fresh, ...owed], this.#circumstances(bulletin))) {
      // A rise in the danger can come in the minute of the warning itself, and so have the same header.
      if (change.kind !== 'raised' && this.#hasSent(request))
        this.context.report.log({
          level: 'info',
          text: 'No EAS audio: the same header has already been sent',
          bulletinId: bulletin.id,
        });
      else this.activate(request);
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
    const { clock, store } = this.context;
    const id = Number(store.recall('lastActivationId') ?? 0) + 1;
    store.remember('lastActivationId', id);
    const nowMs = clock.now();
    // However long it may wait, it goes while it is still in force.
    if (clock.trusted) delayMs = Math.min(delayMs, Math.max(0, request.expiresMs - nowMs) / 2);
    // While the clock is not set, an expiry cannot be held against it.
    const expiresMs = clock.trusted ? request.expiresMs : nowMs + 15 * MINUTE_MS + delayMs;
    const activation: Activation = {
      ...request,
      id,
      live: (heard && request.event === 'EAN') || undefined,
      state: 'preparing',
      createdMs: nowMs,
      notBeforeMs: nowMs + delayMs,
      expiresMs,
      detail: '',
    };
    this.#recent = [...this.#recent.filter(({ createdMs }) => nowMs - createdMs < REMEMBER_MS), activation];
    this.playout.add(activation, { heard });
    return activation;
  }

  /** Header and end markers only, as 47 CFR 11.61(a)(2) allows. */
  weeklyTestRequest(): Request {
    const nowMs = this.context.clock.now();
    const locations = this.context.coverage().sameCodes.slice(0, MAX_LOCATIONS);
    const header = formatHeader({
      originator: 'EAS',
      event: 'RWT',
      locations,
      durationMinutes: 15,
      issued: formatIssued(nowMs),
      stationId: stationId(this.config),
    });
    return { kind: 'weekly', header, event: 'RWT', scripts: [], priority: 0, expiresMs: nowMs + 15 * MINUTE_MS };
  }

  get nextWeeklyTestMs(): number | undefined {
    const plan = this.context.store.recall('weeklyTest') as { atMs?: number } | undefined;
    return this.config.eas.enabled && this.config.eas.weeklyTest ? plan?.atMs : undefined;
  }

  /** A header came back. Returns whether it is one of the station's own, and so is proof and not a new alert. */
  hear(header: string, by: string): boolean {
    const { clock, report, store } = this.context;
    const activation = this.#recent.findLast(
      (candidate) => candidate.header === header && this.#mayHaveSounded(candidate),
    );
    if (activation?.startedMs !== undefined && !activation.verifiedMs) {
      store.saveActivation(
        Object.assign(activation, {
          verifiedMs: clock.now(),
          scripts: activation.scripts.map(({ audio, ...script }) => script),
        }),
      );
      this.#awaitingProof.delete(activation);
      report.faults.clear('eas-not-heard');
      report.log({
        level: 'info',
        text: `EAS ${activation.event} verified: ${by} heard its header`,
        bulletinId: activation.bulletinId,
      });
    }
    // With its originator replaced, a neighbour's relay of it would not be known for the twin of the alert behind it.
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
    this.#reviewWeeklyTest();
    for (const activation of this.#awaitingProof) {
      if (this.context.clock.now() - activation.startedMs! < HEARD_WITHIN_MS) continue;
      this.#awaitingProof.delete(activation);
      const advice = 'Check the keying relay and the audio switch in the air chain.';
      this.context.report.faults.set('eas-not-heard', {
        part: 'eas',
        summary: `The ${activation.event} activation was played and not heard on air`,
        advice,
      });
    }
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

  #reviewWeeklyTest(): void {
    const { clock, store } = this.context;
    const { enabled, weeklyTest } = this.config.eas;
    if (!enabled || !weeklyTest || !clock.trusted) return;
    const nowMs = clock.now();
    const week = weekStart(clock.zone, nowMs);
    const key = JSON.stringify([week, weeklyTest]);
    const plan = store.recall('weeklyTest') as { key: string; atMs?: number } | undefined;
    // A time that passed while the station was down is picked again, or the test could fall outside its hours.
    if (plan?.key !== key || nowMs - (plan.atMs ?? Infinity) > MINUTE_MS)
      return store.remember('weeklyTest', { key, atMs: pickWeeklyTime(weeklyTest, clock.zone, nowMs) });
    if (plan.atMs === undefined || nowMs < plan.atMs) return;
    store.remember('weeklyTest', { key });
    const tested = this.#recent.some(
      ({ event, state, createdMs }) =>
        ['RWT', 'RMT', 'NPT'].includes(event) && state === 'sent' && createdMs >= fromLocal(clock.zone, week),
    );
    if (!tested) this.activate(this.weeklyTestRequest());
  }
}
