/** Turns RadioText's pages. It follows what is in force, and the less pressing an event, the smaller its share. */
import { externalEncoderOf } from '../../config/derived.js';
import type { Config } from '../../config/schema.js';
import type { EncoderEvent, EncoderPort } from '../../contracts/air.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import { DANGER } from '../../core/alert/event.js';
import { type Clock, MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';
import type { Bulletins } from '../change/bulletins.js';
import { isWarning, slackOf, tierOf } from './deadlines.js';
import type { OdaPlan } from './oda-plan.js';
import { type Page, pagesFor } from './pages.js';

/** How long a page stays once it is whole. An external encoder sends it at a pace of its own, which cannot be asked. */
const READ_MS = { usual: 8 * SECOND_MS, crowded: 6 * SECOND_MS, external: 8 * SECOND_MS };
const CROWDED_PAGES = 6;
/** While RadioText is lent to an alert's own text, no page becomes whole. */
const LONGEST_STAY_MS = MINUTE_MS;
/** The gravest events get this many turns for each that the others get. */
const LEADING_TURNS = 2;
/** The share of a county's time that is planned with. The rest is for the jitter of the turns, and for news. */
const PLANNED = 0.87;

interface Showing {
  /** Absent while the station has its own text. */
  page?: Page;
  isNews: boolean;
  sinceMs: number;
  wholeMs?: number;
}

interface Candidate {
  page: Page;
  isNews: boolean;
  deadlineMs: number;
  takesMs: number;
}

export class RadioTextPlan {
  #pages: Page[] | undefined;
  #showing: Showing = { isNews: false, sinceMs: -Infinity };
  /** By subject: when it was last shown, or for one that never was, when it came. */
  #subjects = new Map<string, { atMs: number; shown: boolean }>();
  #leadingTurns = 0;
  /** How long the last page took to become whole. */
  #sendingMs = 2 * SECOND_MS;

  constructor(
    private config: Config,
    private readonly bulletins: Bulletins,
    private readonly oda: Pick<OdaPlan, 'onAir'>,
    private readonly clock: Clock,
    private readonly encoder: EncoderPort,
  ) {
    bulletins.on('changed', () => (this.#pages = undefined));
  }

  configure(config: Config): void {
    this.config = config;
    this.#pages = undefined;
  }

  bulletinsIn(text: string): Bulletin[] {
    const { page } = this.#showing;
    return page?.text.trimEnd() === text ? page.bulletins : [];
  }

  hear(event: EncoderEvent): void {
    const showing = this.#showing;
    if (event.type !== 'radio-text-whole' || !showing.page || showing.wholeMs !== undefined) return;
    showing.wholeMs = this.clock.monotonicMs();
    this.#sendingMs = showing.wholeMs - showing.sinceMs;
  }

  /** The encoder was started anew, and shows the station's own text. */
  restart(): void {
    this.#showing = { isNews: false, sinceMs: -Infinity };
  }

  /** Call it after any change, and every second. */
  review(): void {
    const nowMs = this.clock.monotonicMs();
    const pages = this.#currentPages();
    const { page: shown, isNews, sinceMs, wholeMs } = this.#showing;
    const turnMs = this.#sendingMs + this.#readMs(pages);
    const overMs = !shown
      ? sinceMs + turnMs
      : Math.min(sinceMs + LONGEST_STAY_MS, (wholeMs ?? Infinity) + this.#readMs(pages));
    const stillTrue =
      !shown || shown.subjects.every((subject) => pages.some(({ subjects }) => subjects.includes(subject)));
    const turning = nowMs >= overMs - SECOND_MS / 2 || !stillTrue;
    if (turning && wholeMs !== undefined) this.#noteShown(nowMs);

    const candidates = pages.flatMap((page) => this.#candidateOf(page, turnMs, nowMs) ?? []);
    const next = this.#choose(candidates, nowMs);
    if (!turning) {
      const rank = (page?: Page) => (page ? tierOf(page.danger).danger : -1);
      const cutsIn = next?.isNews && (rank(next.page) > rank(shown) || (rank(next.page) === rank(shown) && !isNews));
      if (!cutsIn) return;
      if (wholeMs !== undefined) this.#noteShown(nowMs);
    }
    this.#show(next, candidates, nowMs);
  }

  #readMs(pages: readonly Page[]): number {
    return (
      READ_MS[pages.length > CROWDED_PAGES ? 'crowded' : 'usual'] +
      (externalEncoderOf(this.config) ? READ_MS.external : 0)
    );
  }

  #currentPages(): Page[] {
    if (this.#pages) return this.#pages;
    const { radioText: mode } = this.config.air;
    const isGoingOut = (bulletin: Bulletin) => this.oda.onAir?.bulletin === bulletin;
    const wanted = (bulletin: Bulletin) => {
      const untold = bulletin.audiences.some(({ editions, owed }) => editions && owed);
      if (mode === 'while-sending') return isGoingOut(bulletin) || (untold && bulletin.danger >= DANGER.prompt);
      return (bulletin.state === 'active' && bulletin.kind !== 'test') || isGoingOut(bulletin);
    };
    const pages = mode === 'off' ? [] : pagesFor(this.bulletins.open.filter(wanted), this.bulletins.editor);
    const fresh = { atMs: this.clock.monotonicMs(), shown: false };
    this.#subjects = new Map(
      pages.flatMap(({ subjects }) => subjects.map((subject) => [subject, this.#subjects.get(subject) ?? fresh])),
    );
    return (this.#pages = pages);
  }

  #noteShown(nowMs: number): void {
    for (const subject of this.#showing.page?.subjects ?? [])
      if (this.#subjects.has(subject)) this.#subjects.set(subject, { atMs: nowMs, shown: true });
  }

  /** Undefined for a page that is resting. One whose alert is going out for the first time does not rest. */
  #candidateOf(page: Page, takesMs: number, nowMs: number): Candidate | undefined {
    const subjects = page.subjects.map((subject) => this.#subjects.get(subject)!);
    const showing = this.#showing.page?.subjects ?? [];
    const isNews = subjects.some(({ shown }, i) => !shown && !showing.includes(page.subjects[i]!));
    const oldestMs = Math.min(...subjects.map(({ atMs }) => atMs));
    const { namedWithinMs, pageRestMs } = tierOf(page.danger);
    const { onAir } = this.oda;
    const goingOut = onAir && page.bulletins.includes(onAir.bulletin) && !onAir.isRepeat;
    const rests =
      this.config.air.radioText === 'in-force' &&
      !goingOut &&
      subjects.every(({ shown }) => shown) &&
      nowMs - oldestMs < pageRestMs;
    // It is on a radio from when it is whole, and not from the end of its turn.
    const deadlineMs = oldestMs + namedWithinMs * (isNews ? 0.5 : PLANNED) + takesMs;
    return rests ? undefined : { page, isNews, deadlineMs, takesMs };
  }

  #choose(candidates: Candidate[], nowMs: number): Candidate | undefined {
    const ordered = candidates.sort((a, b) => a.deadlineMs - b.deadlineMs || b.page.danger - a.page.danger);
    const leading = leadersOf(ordered);
    const others = ordered.filter((candidate) => !leading.includes(candidate));
    const newest = (some: Candidate[]) =>
      some.filter(({ isNews }) => isNews).sort((a, b) => b.page.danger - a.page.danger)[0];
    const mayWait = (some: Candidate[], turnsEach: number) =>
      slackOf(
        some.map((one) => ({ ...one, takesMs: one.takesMs * turnsEach })),
        nowMs + (some[0]?.takesMs ?? 0) * turnsEach,
      ) >= 0;

    const othersTurn = this.#leadingTurns >= LEADING_TURNS && mayWait(leading, 1) && !newest(leading);
    if (leading.length > 0 && (others.length === 0 || !othersTurn)) {
      const news = newest(leading);
      return news &&
        mayWait(
          leading.filter((other) => other !== news),
          1,
        )
        ? news
        : leading[0];
    }
    const warnings = others.filter(({ page }) => isWarning(page.danger));
    const turnsEach = leading.length > 0 ? LEADING_TURNS + 1 : 1;
    return mayWait(warnings, turnsEach) ? (newest(others) ?? others[0]) : warnings[0];
  }

  #show(next: Candidate | undefined, candidates: Candidate[], nowMs: number): void {
    const before = this.#showing;
    if (!next && !before.page) return;
    const leads = next !== undefined && leadersOf(candidates).includes(next);
    // Turns that the leaders took beyond their share may be paid back, but only so many.
    this.#leadingTurns = leads
      ? Math.min(this.#leadingTurns + 1, 2 * LEADING_TURNS)
      : Math.max(0, this.#leadingTurns - LEADING_TURNS);
    const stays = next?.page.text === before.page?.text;
    this.#showing = {
      page: next?.page,
      isNews: next?.isNews ?? false,
      sinceMs: nowMs,
      wholeMs: stays && before.wholeMs !== undefined ? nowMs : undefined,
    };
    if (!stays) this.encoder.send({ type: 'headline', text: next?.page.text });
  }
}

/** The pages of the gravest tier, if it is one in which lives are at stake within the hour. */
function leadersOf(candidates: readonly Candidate[]): Candidate[] {
  const gravest = Math.max(DANGER.grave, ...candidates.map(({ page }) => tierOf(page.danger).danger));
  return candidates.filter(({ page }) => page.danger >= gravest);
}
