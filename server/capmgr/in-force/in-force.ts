/**
 * What is in force, as a pure function of the set of messages. The order in which they came, repeats, a restart and a
 * clock that jumped and came back cannot change the answer.
 */
import { type AlertEvent, DANGER, type End, type EventPart, type HeldMessage, idOf } from '../../core/alert/event.js';
import { HOUR_MS, MINUTE_MS } from '../../core/time/clock.js';
import { overlaps } from '../../protocol/same/location.js';
import { groupBy } from '../group-by.js';
import { chainsOf } from './chains.js';
import { alarmLevelOf, dangerOf, threatOf } from './danger.js';
import { coverageFor, followsUp, type Reading, type Settings } from './reading.js';
import { type Standing, standingsOf } from './standing.js';

export interface InForce {
  /** Those that are over too, with how they ended. */
  events: AlertEvent[];
  standings: Standing[];
  /** The times at which the answer changes with no new message. */
  turningPointsMs: number[];
}

/** While the clock is not set, each message's time is counted from its own arrival. */
export type Now = number | ((message: HeldMessage) => number);

/** A start as near as this to the sending is no later start. */
const STARTS_LATER_MS = 15 * MINUTE_MS;
/** Until this long before it starts, an event ranks below every warning that has. */
const PRESSING_WITHIN_MS = HOUR_MS;

export function inForce(messages: readonly HeldMessage[], now: Now, settings: Settings): InForce {
  const nowFor = typeof now === 'number' ? () => now : now;
  const chains = chainsOf(messages, settings).map((chain) => standingsOf(chain, settings));
  const events = chains.flatMap((standings) => {
    const chain = new Set(standings.map(({ statement }) => statement.message.id));
    const issued = standings.filter(({ statement }) => statement.intent === 'issue' && statement.infos.length > 0);
    return Array.from(groupBy(issued, ({ statement }) => statement.key).values(), (own) =>
      eventOf(own, chain, nowFor, settings),
    );
  });
  const standings = chains.flat();
  const turningPointsMs = standings.flatMap(({ statement }) => {
    const startsMs = startOf(statement);
    return [statement.expiresMs, ...(startsMs ? [startsMs, startsMs - PRESSING_WITHIN_MS] : [])];
  });
  return { events, standings, turningPointsMs };
}

function eventOf(
  standings: [Standing, ...Standing[]],
  chain: ReadonlySet<string>,
  nowFor: (message: HeldMessage) => number,
  settings: Settings,
): AlertEvent {
  const parts: EventPart[] = [];
  const ends = new Map<string, End>();
  const messages = new Set(standings.map(({ statement }) => statement.message));
  let hold: AlertEvent['hold'];
  for (const { statement, status, heldBySource, verdict, sameCodes, taken } of standings) {
    if (status === 'silent') continue;
    const nowMs = Math.max(nowFor(statement.message), statement.alert.sentMs);
    const end = (codes: string[], how: Omit<End, 'part'>) => {
      const part = partOf(statement, codes, nowMs, settings);
      // Of several statements about a county, the newest says how it ended, unless it never could air.
      for (const county of part.counties)
        if (status !== 'blocked' || !ends.has(county)) ends.set(county, { ...how, part });
    };
    for (const { sameCodes: codes, by } of taken) {
      messages.add(by.statement.message);
      end(codes, endBy(by));
    }
    if (sameCodes.length === 0) continue;
    if (status === 'ends' || verdict) end(sameCodes, endBy({ statement, status, verdict }));
    else if (nowMs >= statement.expiresMs) end(sameCodes, { how: 'expired', atMs: statement.expiresMs });
    else if (status !== 'airs' && status !== 'held') end(sameCodes, { how: 'withheld', atMs: Infinity });
    else {
      const part = partOf(statement, sameCodes, nowMs, settings);
      if (part.counties.length > 0) parts.push(part);
      if (status === 'held') hold = heldBySource ? 'source' : 'policy';
    }
  }
  for (const { counties } of parts) counties.forEach((county) => ends.delete(county));
  const { key, vtecEvent } = standings[0].statement;
  return {
    key,
    hasVtec: vtecEvent !== undefined,
    messages: [...messages].sort((a, b) => a.alert.sentMs - b.alert.sentMs).map(({ id }) => id),
    chain,
    hold,
    parts: parts.sort(
      (a, b) =>
        b.danger - a.danger ||
        Number(a.alert.format === 'same') - Number(b.alert.format === 'same') ||
        b.alert.sentMs - a.alert.sentMs,
    ),
    ends,
  };
}

function endBy({ statement, status, verdict }: Pick<Standing, 'statement' | 'status' | 'verdict'>): Omit<End, 'part'> {
  const { alert, intent, infos } = statement;
  if (verdict) return { how: status === 'ends' ? 'cancelled' : 'withheld', atMs: alert.sentMs, by: verdict.by };
  const cancels = status === 'ends' && intent !== 'withdraw';
  return { how: cancels ? 'cancelled' : 'replaced', atMs: alert.sentMs, by: alert.identifier, notice: infos[0] };
}

/** `statement` must have an info block. */
export function partOf(statement: Reading, sameCodes: string[], nowMs: number, settings: Settings): EventPart {
  const { alert, eventCode, reach, ending, expiresMs } = statement;
  const infos = statement.infos as EventPart['infos'];
  const coverage = coverageFor(alert, eventCode, settings.coverage);
  const hazard = { eventCode, infos, threat: threatOf(infos[0]), ending };
  const startsMs = startOf(statement);
  const farOff = startsMs !== undefined && nowMs < startsMs - PRESSING_WITHIN_MS;
  const matched = sameCodes.filter(
    (code) => reach.matched.includes(code) || reach.matched.some((own) => isWithin(code, own)),
  );
  return {
    messageId: idOf(alert),
    ...hazard,
    alert,
    sameCodes,
    counties: coverage.within(matched),
    followsUp: followsUp(statement),
    startsMs: startsMs !== undefined && nowMs < startsMs ? startsMs : undefined,
    ends: endOf(statement),
    expiresMs,
    danger: Math.min(dangerOf(hazard), farOff ? DANGER.slow : Infinity),
    alarmLevel: alarmLevelOf(hazard),
  };
}

function isWithin(code: string, outer: string): boolean {
  return outer.endsWith('000') && overlaps(code, outer, true);
}

function startOf({ alert, infos: [info] }: Reading): number | undefined {
  return info?.onsetMs !== undefined && info.onsetMs - alert.sentMs > STARTS_LATER_MS ? info.onsetMs : undefined;
}

/**
 * NWS's `expires` is only when it will write again, so its end is `ends` or VTEC's, and VTEC's zeros mean "until further
 * notice". An alert that gives no end is not given one: the default lifetime is the station's own and no forecast.
 */
function endOf({ alert, infos: [info], vtecs: [vtec] }: Reading): EventPart['ends'] {
  if (vtec && vtec.endMs === undefined) return 'open';
  return [info?.endsMs, vtec?.endMs].find((endMs) => endMs !== undefined && endMs > alert.sentMs) ?? info?.expiresMs;
}
