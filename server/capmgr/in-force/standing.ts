/** A chain in, and for each statement: whether the station would air it, and where it is still the latest word. */
import type { Verdict } from '../../core/alert/event.js';
import { contains, isStatewide, overlaps } from '../../protocol/same/location.js';
import { groupBy } from '../group-by.js';
import { actionFor, blocked, followsUnit } from '../screening/policy.js';
import { isLater, type Statement, zonesOf } from './chains.js';
import { isHeader } from './links.js';
import { FOLLOW_UP_CODES, readAlert, type Settings } from './reading.js';

export interface Standing {
  statement: Statement;
  /** `ends` is a Cancel or the like. Only it and `airs` can take a statement that airs off the air. */
  status: 'airs' | 'ends' | 'held' | 'logged' | 'blocked' | 'dropped' | 'silent';
  /** The hold is its source's wish and not the policy's. */
  heldBySource: boolean;
  /** The operator's verdict that took it off the air, if one did. */
  verdict?: Verdict;
  /** The codes for which nothing has replaced it. */
  sameCodes: string[];
  /** The others, each with the latest statement that did. */
  taken: { sameCodes: string[]; by: Standing }[];
}

export function standingsOf(chain: readonly Statement[], settings: Settings): Standing[] {
  const events = groupBy(chain, ({ key }) => key);
  const judges = new Map(Array.from(events, ([key, statements]) => [key, judgeFor(statements, settings)]));
  const standings = chain.map((statement): Standing => ({
    statement,
    ...judges.get(statement.key)!(statement),
    sameCodes: without(statement.reach.sameCodes, statement.spokenFor, settings),
    taken: [],
  }));
  const speakers = standings
    .filter(({ statement, status }) => status !== 'silent' && (!statement.copyOf || isHeader(statement)))
    .reverse();
  for (const earlier of speakers.filter(({ statement }) => statement.intent === 'issue')) {
    let zonesLeft = zonesOf(earlier.statement);
    for (const later of speakers) {
      if (earlier.sameCodes.length === 0) break;
      if (!overrules(later, earlier)) continue;
      const left = leftBy(later, earlier, standings, settings);
      const zones = zonesOf(later.statement);
      zonesLeft = zones.length > 0 ? zonesLeft.filter((zone) => !zones.includes(zone)) : [];
      // The zones that are not canceled lie in some county, so not every county can be.
      if (
        left.length === 0 &&
        zonesLeft.length > 0 &&
        later.statement.intent !== 'issue' &&
        later.statement.vtecs.length > 0
      )
        continue;
      const gone = earlier.sameCodes.filter((code) => !left.includes(code));
      if (gone.length > 0) earlier.taken.push({ sameCodes: gone, by: later });
      earlier.sameCodes = left;
    }
  }
  return standings;
}

/** The policy goes by what the event is. An approval covers its follow-ups, and a refusal only what had come by then. */
function judgeFor(statements: readonly Statement[], settings: Settings) {
  const { config } = settings;
  const verdicts = statements.flatMap(({ message, key, alert, copyOf }) => {
    // A header's event takes another name when its CAP comes, and a message of one block can have meant no other.
    const only = readAlert(alert, settings).length === 1 ? Object.values(message.verdicts ?? {}).at(-1) : undefined;
    const verdict = message.verdicts?.[key] ?? only;
    return verdict ? { ...verdict, sentMs: (copyOf?.alert ?? alert).sentMs } : [];
  });
  const wish = statements.some((statement) => followsUnit(statement, config.policy))
    ? 'air'
    : statements.findLast(({ message }) => message.action)?.message.action;
  const hasOriginal = statements.some(
    ({ intent, ownCode = '' }) => intent === 'issue' && !FOLLOW_UP_CODES.includes(ownCode),
  );

  return (statement: Statement): Pick<Standing, 'status' | 'heldBySource' | 'verdict'> => {
    const is = (status: Standing['status'], verdict?: Verdict) => ({ status, verdict, heldBySource: wish === 'hold' });
    if (statement.copyOf && !isHeader(statement)) return is('silent');
    if (statement.intent !== 'issue') return is('ends');
    if (statement.infos.length === 0) return is('silent');
    const { sentMs } = (statement.copyOf ?? statement).alert;
    const refusal = verdicts.find((verdict) => verdict.action !== 'approve' && verdict.sentMs >= sentMs);
    if (refusal) return is(refusal.action === 'cancel' ? 'ends' : 'dropped', refusal);
    const action =
      wish ?? actionFor(hasOriginal ? { ...statement, ownCode: statement.eventCode } : statement, config.policy).action;
    const barred = blocked(statement, config.policy) ? 'blocked' : action === 'log' ? 'logged' : undefined;
    // An all-clear is an end, even if it may not air itself.
    if (barred) return is(statement.ending ? 'ends' : barred);
    // A cancel verdict replaces the approval that came before it, and only what has been approved can be canceled.
    return is(action === 'air' || verdicts.some((verdict) => verdict.action !== 'drop') ? 'airs' : 'held');
  };
}

function overrules(
  { statement: later, status }: Standing,
  { statement: earlier, status: earlierStatus }: Standing,
): boolean {
  if (isHeader(later) || !isLater(later, earlier)) return false;
  const mayEndIt = status === 'airs' || status === 'ends' || (earlierStatus !== 'airs' && status !== 'blocked');
  if (!mayEndIt || later.vtecs.length === 0 || !earlier.vtecEvent) return mayEndIt;
  // A county can have several forecast zones, each with messages of its own.
  const [zones, earlierZones] = [zonesOf(later), zonesOf(earlier)];
  if (later.vtecs.some(({ event }) => event === earlier.vtecEvent))
    return zones.length === 0 || earlierZones.length === 0 || zones.some((zone) => earlierZones.includes(zone));
  return later.intent === 'issue' && later.refersTo.has(earlier.message);
}

/**
 * NWS cuts one event into messages for different counties, so a message with VTEC speaks only for those that it lists.
 * Elsewhere an Update replaces the whole, and so does a Cancel or an all-clear unless it lists some of the chain's counties.
 */
function leftBy(later: Standing, earlier: Standing, all: readonly Standing[], settings: Settings): string[] {
  const { vtecs, intent, ending, reach, message, key } = later.statement;
  const lists = ({ statement }: Standing) =>
    statement.reach.sameCodes.some((code) => reach.sameCodes.some((listed) => overlaps(code, listed, true)));
  const partial =
    vtecs.length > 0
      ? reach.sameCodes.length > 0
      : (intent !== 'issue' || ending) &&
        all.some((other) => other.statement.message !== message && other.statement.intent === 'issue' && lists(other));
  if (partial) return without(earlier.sameCodes, reach.sameCodes, settings);
  if (later.verdict) return key === earlier.statement.key ? [] : without(earlier.sameCodes, reach.sameCodes, settings);
  // Where another block of the Update waits or may not air, the order that it would replace stays.
  const waiting = all
    .filter(
      ({ statement, status }) =>
        statement.message === message && ['held', 'blocked', 'logged', 'dropped'].includes(status),
    )
    .flatMap(({ statement }) => statement.reach.sameCodes);
  return earlier.status === 'airs'
    ? earlier.sameCodes.filter((code) => waiting.includes(code) && !reach.sameCodes.includes(code))
    : [];
}

/** A state's code is narrowed to the station's counties if only some of the state is taken out. */
function without(codes: readonly string[], gone: readonly string[], { coverage }: Settings): string[] {
  const isGone = (code: string) => gone.some((outer) => contains(outer, code));
  return codes.flatMap((code) => {
    if (isGone(code)) return [];
    const counties = isStatewide(code) && gone.length > 0 ? coverage.within([code]) : [];
    return counties.some(isGone) ? counties.filter((county) => !isGone(county)) : code;
  });
}
