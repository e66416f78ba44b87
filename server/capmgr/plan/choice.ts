/**
 * Which edition goes on the ODA next, as a pure function of what is owed. First everyone is told once, the most dangerous
 * first. Then everything is repeated by its deadline, and full texts get the room that is left.
 */
import type { EditionName } from '../../core/alert/bulletin.js';
import { DANGER } from '../../core/alert/event.js';
import { SECOND_MS } from '../../core/time/clock.js';
import { isWarning, slackOf, leewayOf, type Task, type Tier } from './deadlines.js';

/** What one audience is owed. Times are by the monotonic clock. */
export interface Job extends Task {
  danger: number;
  tier: Tier;
  /** `first`: they have not had the event. `update`: they have not had its last change. */
  owed?: 'first' | 'update';
  /** By when its next brief is to have gone. Infinity if it is not to be repeated. */
  deadlineMs: number;
  /** The air time of its brief, or of its full text if it has none. */
  takesMs: number;
  fullMs: number;
  hasBrief: boolean;
  /** `first`: they have had no full text. `reworded`: they have not had this one. */
  fullOwed?: 'first' | 'reworded';
  /** The receiver missed it, so it goes again without a pause. */
  missed?: EditionName;
  /** Its last transmission had to give way. */
  wasCut: boolean;
  /** When its pause is over. */
  dueMs: number;
  /** The pause that follows each transmission. With `fixedRest` the station asked for it, and it is never cut short. */
  restMs: number;
  fixedRest: boolean;
}

export interface Choice<One extends Job> {
  job: One;
  edition: EditionName;
}

/** Room that is kept for warnings that have not come yet. */
const RESERVE_MS = 60 * SECOND_MS;
/** A transmission this near its end is left to finish, since it would have to start again from the top. */
const NEARLY_DONE_MS = { forUrgent: 4 * SECOND_MS, forOthers: 20 * SECOND_MS };

const brief = <One extends Job>(job: One): Choice<One> => ({ job, edition: job.hasBrief ? 'brief' : 'full' });
const full = <One extends Job>(job: One): Choice<One> => ({ job, edition: 'full' });
const byDeadline = (a: Job, b: Job) => a.deadlineMs - b.deadlineMs || b.danger - a.danger;

export function choose<One extends Job>(jobs: readonly One[], nowMs: number): Choice<One> | undefined {
  const news = inOrderOfNeed(jobs);
  const [first] = news;
  if (!first) return chooseFullText(jobs, nowMs) ?? chooseRepeat(jobs, nowMs);
  // With the air to itself an alert goes out in full at once, since that starts with the summary anyway.
  return jobs.length === 1 && !first.wasCut ? full(first) : brief(repeatThatCannotWait(jobs, news, nowMs) ?? first);
}

/** Warnings that nobody has had, then changes to warnings, then everything else. */
export function inOrderOfNeed<One extends Job>(jobs: readonly One[]): One[] {
  const rank = ({ owed, danger }: Job) => danger + (owed === 'first' && isWarning(danger) ? 1000 : 0);
  return jobs.filter(({ owed }) => owed).sort((a, b) => rank(b) - rank(a) || a.deadlineMs - b.deadlineMs);
}

/** A repeat goes ahead of less dangerous news if it would otherwise be late, and if no warning is then late in its place. */
function repeatThatCannotWait<One extends Job>(jobs: readonly One[], news: One[], nowMs: number): One | undefined {
  const lead = news[0]!;
  const graver = jobs
    .filter((job) => job.owed !== 'first' && job.tier.danger > lead.tier.danger && mayGo(job, nowMs))
    .sort(byDeadline);
  const [repeat] = graver;
  if (!repeat || slackOf(graver, nowMs + lead.takesMs) >= 0) return undefined;
  let atMs = nowMs + repeat.takesMs;
  const untold = news.filter(({ owed, danger }) => owed === 'first' && (isWarning(danger) || !isWarning(lead.danger)));
  return untold.every((job) => (atMs += job.takesMs) <= job.deadlineMs - RESERVE_MS) ? repeat : undefined;
}

function mayGo(job: Job, nowMs: number): boolean {
  return job.deadlineMs < Infinity && (!job.fixedRest || job.dueMs <= nowMs);
}

/** The next full text that is owed, if it fits, or else a brief that helps to make room for it. */
function chooseFullText<One extends Job>(jobs: readonly One[], nowMs: number): Choice<One> | undefined {
  const missed = jobs.find((job) => job.missed);
  if (missed && slackOf(jobs, nowMs + missed.takesMs) >= 0)
    return missed.missed === 'full' && fits(missed, jobs, nowMs) ? full(missed) : brief(missed);
  if (slackOf(jobs, nowMs) < 0) return undefined;
  const owed = jobs
    .filter(({ fullOwed }) => fullOwed)
    .sort(
      (a, b) =>
        Number(b.fullOwed === 'first') - Number(a.fullOwed === 'first') || b.danger - a.danger || a.dueMs - b.dueMs,
    );
  for (const wanted of owed) {
    if (fits(wanted, jobs, nowMs)) return full(wanted);
    // Going back to a brief replaces the full text in receivers, which is not done for the sake of a lesser event.
    const helpers = jobs
      .filter(
        (job) =>
          job !== wanted &&
          mayGo(job, nowMs) &&
          (job.fullOwed || !job.hasBrief || job.tier.danger <= wanted.tier.danger),
      )
      .sort(byDeadline);
    let [atMs, after] = [nowMs, jobs as readonly Job[]];
    for (const helper of helpers) {
      const refreshed = { ...helper, deadlineMs: nextDeadline(helper, atMs, helper.takesMs) };
      after = after.map((job) => (job === helper ? refreshed : job));
      if (fits(wanted, after, (atMs += helper.takesMs))) return brief(helpers[0]!);
    }
  }
  return undefined;
}

function chooseRepeat<One extends Job>(jobs: readonly One[], nowMs: number): Choice<One> | undefined {
  const pressed = slackOf(jobs, nowMs) < RESERVE_MS;
  const due = jobs.filter((job) => mayGo(job, nowMs) && (pressed || job.dueMs <= nowMs)).sort(byDeadline);
  for (const job of pressed ? mostDangerousAtRisk(due, nowMs) : due) {
    // A receiver that is switched on during a text this long would wait past the deadline for its top.
    const tooLong = !job.fixedRest && job.fullMs + job.takesMs > job.tier.repeatMs;
    if (!tooLong && fits(job, jobs, nowMs)) return full(job);
    if (pressed || tooLong || job.fullOwed || !job.hasBrief) return brief(job);
  }
  return undefined;
}

/** When not all can be in time, the most dangerous are. */
function mostDangerousAtRisk<One extends Job>(due: One[], nowMs: number): One[] {
  const [earliest] = due;
  const graver = due.filter(({ tier }) => earliest && tier.danger > earliest.tier.danger);
  const atRisk = earliest && graver[0] && slackOf(graver, nowMs + earliest.takesMs) < -leewayOf(graver[0].tier) / 4;
  return atRisk ? mostDangerousAtRisk(graver, nowMs) : due;
}

function fits(job: Job, all: readonly Job[], atMs: number): boolean {
  const others = all.filter((other) => other !== job);
  return slackOf(others, atMs + job.fullMs) >= reserveBeside(others);
}

/** With few others in force, a full text may use most of their leeway, since little would pile up behind it. */
function reserveBeside(others: readonly Job[]): number {
  const warnings = others.filter(({ danger }) => isWarning(danger)).length;
  return Math.min(RESERVE_MS, (warnings - 3) * (RESERVE_MS / 2));
}

/** It is never before the transmission and any pause that the station has asked for are over. */
export function nextDeadline({ tier, restMs, fixedRest, takesMs }: Job, startMs: number, tookMs: number): number {
  return startMs + Math.max(tier.repeatMs - leewayOf(tier), tookMs + takesMs + (fixedRest ? restMs + RESERVE_MS : 0));
}

export interface Underway {
  job: Job;
  /** It is telling news, and has not yet said what, where and until when. */
  telling: boolean;
  /** It is a repeat that is all but late, and has not yet said those either. */
  overdue: boolean;
  /** It is a full text, for which a brief could stand in. */
  isLong: boolean;
  /** This text has been sent whole before. */
  isRepeat: boolean;
  remainingMs: number;
}

/** Whether what is on air must give way. `others` are the rest of the jobs. */
export function mustGiveWay(
  { job, telling, overdue, isLong, isRepeat, remainingMs }: Underway,
  others: readonly Job[],
  nowMs: number,
): boolean {
  const [rival, second] = inOrderOfNeed(others);
  const untold = rival?.owed === 'first' && isWarning(rival.danger);
  const outranks = rival !== undefined && rival.tier.danger > job.tier.danger;
  // One warning of its own tier can wait those seconds and still be in time. Two might not.
  if (overdue && !outranks && !(second?.owed === 'first' && second.danger >= DANGER.minutesToAct)) return false;
  if (untold && (outranks || (!telling && rival.danger >= DANGER.minutesToAct)))
    return (
      remainingMs > NEARLY_DONE_MS.forUrgent || (job.danger < DANGER.slow && isLong) || rival.danger >= DANGER.national
    );
  if (telling || !isLong || remainingMs < NEARLY_DONE_MS.forOthers) return false;
  if (rival && (untold || isRepeat || rival.tier.danger >= job.tier.danger)) return true;
  return slackOf(others, nowMs + remainingMs) < Math.min(0, reserveBeside(others) - NEARLY_DONE_MS.forOthers / 2);
}
