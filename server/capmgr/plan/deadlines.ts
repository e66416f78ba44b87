/** What listeners are owed, by how dangerous an event is. */
import { DANGER } from '../../core/alert/event.js';
import { MINUTE_MS, SECOND_MS } from '../../core/time/clock.js';

export interface Tier {
  /** The least danger that belongs to it. */
  danger: number;
  /** From arrival until a receiver has what, where and until when. */
  firstMs: number;
  /** The same for a receiver that is switched on at any moment. */
  repeatMs: number;
  /** The pause between repeats, once the first few have gone. */
  restMs: number;
  /** The longest that RadioText may leave a county unnamed. */
  namedWithinMs: number;
  /** How long the station has its RadioText back before a county is named again. */
  pageRestMs: number;
}

const tier = (
  danger: number,
  firstSeconds: number,
  repeatMinutes: number,
  restMinutes: number,
  namedSeconds: number,
  pageRestSeconds: number,
): Tier => ({
  danger,
  firstMs: firstSeconds * SECOND_MS,
  repeatMs: repeatMinutes * MINUTE_MS,
  restMs: restMinutes * MINUTE_MS,
  namedWithinMs: namedSeconds * SECOND_MS,
  pageRestMs: pageRestSeconds * SECOND_MS,
});

const TIERS = [
  tier(DANGER.minutesToAct, 90, 8, 1, 45, 0),
  tier(DANGER.grave, 240, 15, 1, 120, 0),
  tier(DANGER.prompt, 240, 22, 2, 180, 20),
  tier(DANGER.slow, 900, 22, 10, 180, 140),
  tier(0, 900, 60, 10, 600, 240),
];
/** Repeats further ahead than this are not reckoned with, since what is in force will have changed. */
const HORIZON_MS = 22 * MINUTE_MS;

export function tierOf(danger: number): Tier {
  return TIERS.find((candidate) => danger >= candidate.danger)!;
}

/** Repeats are planned this much ahead of their deadline, since new warnings will come and go first. */
export function leewayOf({ repeatMs }: Tier): number {
  return repeatMs / 6;
}

export function isWarning(danger: number): boolean {
  return danger >= DANGER.slow;
}

export interface Task {
  deadlineMs: number;
  takesMs: number;
  /** It falls due again this long after each deadline. */
  everyMs?: number;
}

/** The least time to spare that any of `tasks` has, if they are done from `fromMs` on, the earliest deadline first. */
export function slackOf(tasks: readonly Task[], fromMs: number): number {
  const timed = tasks.filter(({ deadlineMs }) => deadlineMs < Infinity);
  const horizonMs = Math.min(fromMs + HORIZON_MS, Math.max(...timed.map(({ deadlineMs }) => deadlineMs)));
  const all = [...timed];
  for (const { deadlineMs, takesMs, everyMs = Infinity } of timed)
    for (let nextMs = Math.max(deadlineMs, fromMs) + everyMs; nextMs < horizonMs; nextMs += everyMs)
      all.push({ deadlineMs: nextMs, takesMs });
  let [atMs, slackMs] = [fromMs, Infinity];
  for (const { deadlineMs, takesMs } of all.sort((a, b) => a.deadlineMs - b.deadlineMs))
    slackMs = Math.min(slackMs, deadlineMs - (atMs += takesMs));
  return slackMs;
}
