/** What each audience is owed and by when, from the bulletins, the deadlines and the station's own wishes. */
import type { Config } from '../../config/schema.js';
import type { Audience, Bulletin, EditionName } from '../../core/alert/bulletin.js';
import { DANGER } from '../../core/alert/event.js';
import { MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import type { StationClock } from '../../core/time/station-clock.js';
import type { Bulletins } from '../change/bulletins.js';
import { AirTime } from './air-time.js';
import { type Job, nextDeadline } from './choice.js';
import { leewayOf, tierOf } from './deadlines.js';

/** Every event is repeated this many times a minute apart. After that the pause is its tier's. */
const EARLY_REPEATS = { count: 10, restMs: MINUTE_MS };
/** Without a limit from the station, these are repeated only so often, since nobody is in danger. */
const REPEATS = { cancellation: 2, test: 10 };
/** An unheard alert is sent again at once this many times, and after that with its other repeats. */
const QUICK_RESENDS = 2;

/** The plan's own notes on an audience. They start afresh at a restart, which makes everything due. */
interface Turn {
  owed: Audience['owed'];
  owedSinceMs: number;
  dueMs: number;
  deadlineMs: number;
  missed?: EditionName;
  resends: number;
  wasCut?: boolean;
}

export interface Entry extends Job {
  bulletin: Bulletin;
  audience: Audience;
}

export class Jobs {
  readonly airTime: AirTime;
  #turns = new WeakMap<Audience, Turn>();

  constructor(
    private config: Config,
    private readonly bulletins: Bulletins,
    private readonly clock: StationClock,
  ) {
    this.airTime = new AirTime(config);
  }

  configure(config: Config): void {
    if (config.air.repeatDelaySeconds !== this.config.air.repeatDelaySeconds) this.#turns = new WeakMap();
    this.config = config;
    this.airTime.configure(config);
  }

  get all(): Entry[] {
    return this.bulletins.open.flatMap((bulletin) =>
      bulletin.audiences.flatMap((audience) => this.#entryOf(bulletin, audience) ?? []),
    );
  }

  chosen(audience: Audience): void {
    Object.assign(this.#turnOf(audience), { missed: undefined, wasCut: false });
  }

  gaveWay(audience: Audience): void {
    this.#turnOf(audience).wasCut = true;
  }

  /** A transmission that began at `startMs` has told its audience, so the next deadline counts from then. */
  served(entry: Entry, startMs: number, takesMs: number): void {
    this.#turnOf(entry.audience).deadlineMs = nextDeadline(entry, startMs, takesMs);
  }

  rest({ audience, restMs }: Entry): void {
    this.#turnOf(audience).dueMs = this.clock.monotonicMs() + restMs;
  }

  missed(audience: Audience, edition: EditionName): void {
    const turn = this.#turnOf(audience);
    if (++turn.resends <= QUICK_RESENDS) turn.missed = edition;
  }

  /** Undefined for an audience to whom nothing more is to be sent. */
  #entryOf(bulletin: Bulletin, audience: Audience): Entry | undefined {
    const { editions, owed, proof, hadFull } = audience;
    if (!editions) return void this.#turns.delete(audience);
    const { full, brief } = editions;
    const { repeatLimit, repeatDelaySeconds } = this.config.air;
    const danger = full.cancels ? DANGER.cancel : bulletin.danger;
    const tier = tierOf(danger);
    // An event that has never been told has waited since it came, through any restart.
    const untold = bulletin.times.briefSentMs === undefined && !this.#turns.has(audience) && this.clock.trusted;
    const turn = this.#turnOf(audience);
    if (untold) turn.owedSinceMs -= Math.max(0, this.clock.now() - bulletin.times.arrivedMs);
    const nowMs = this.clock.monotonicMs();
    if (owed !== turn.owed) Object.assign(turn, { owed, owedSinceMs: nowMs, resends: 0 });
    const repeats = Math.max(0, full.sent - 1) + Math.max(0, (brief?.sent ?? 0) - 1);
    const limit =
      repeatLimit ?? (full.cancels ? REPEATS.cancellation : bulletin.kind === 'test' ? REPEATS.test : Infinity);
    const repeating = repeats < limit || proof === 'not-heard';
    const fullOwed = full.sent > 0 ? undefined : hadFull ? 'reworded' : 'first';
    if (!owed && !fullOwed && !repeating) return undefined;
    if (!repeating || turn.deadlineMs === -Infinity) turn.deadlineMs = nowMs + tier.repeatMs - leewayOf(tier);
    const newsByMs = turn.owedSinceMs + tier.firstMs;
    // The pause comes after its next transmission, by when there has been one more repeat.
    const usualRestMs = repeats + 1 < EARLY_REPEATS.count ? EARLY_REPEATS.restMs : tier.restMs;
    return {
      bulletin,
      audience,
      danger,
      tier,
      owed,
      deadlineMs:
        owed === 'first'
          ? newsByMs
          : owed
            ? Math.max(turn.deadlineMs, newsByMs)
            : repeating
              ? turn.deadlineMs
              : Infinity,
      takesMs: this.airTime.of((brief ?? full).content),
      everyMs: repeating ? Math.max(tier.repeatMs - leewayOf(tier), (repeatDelaySeconds ?? 0) * SECOND_MS) : undefined,
      fullMs: this.airTime.of(full.content),
      hasBrief: brief !== undefined,
      fullOwed,
      missed: turn.missed,
      wasCut: turn.wasCut ?? false,
      dueMs: turn.dueMs,
      restMs: repeatDelaySeconds === undefined ? usualRestMs : repeatDelaySeconds * SECOND_MS,
      fixedRest: repeatDelaySeconds !== undefined,
    };
  }

  #turnOf(audience: Audience): Turn {
    const nowMs = this.clock.monotonicMs();
    const turn = this.#turns.get(audience) ?? {
      owed: audience.owed,
      owedSinceMs: nowMs,
      dueMs: nowMs,
      deadlineMs: -Infinity,
      resends: 0,
    };
    this.#turns.set(audience, turn);
    return turn;
  }
}
