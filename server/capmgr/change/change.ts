/** The one place that says whether something is news. The ODA, EAS, relays, notices and the head-end all read its answer. */
import type { Told } from '../../core/alert/bulletin.js';
import { isFromNws } from '../../core/alert/eas-mapping.js';
import { type AlertEvent, type Change, CHANGES, type EventPart } from '../../core/alert/event.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import { crc16 } from '../../protocol/crc16.js';
import { contains } from '../../protocol/same/location.js';
import { isTornadoObserved } from '../in-force/danger.js';
import { HEADER_SKEW_MINUTES, isHeader } from '../in-force/links.js';

export type ToldByCounty = Record<string, Told>;

/** A message that comes this soon after the last one expired continues it, and wakes nobody. */
const LATE_REISSUE_MS = 15 * MINUTE_MS;
/** A header's CAP has a stamp within this of the header's own, which has no seconds. */
const HEADER_TWIN_MS = (HEADER_SKEW_MINUTES + 1) * MINUTE_MS;

/** Names the change from what listeners were last told, and gives what they will have been told after it. */
export function changeOf(
  before: ToldByCounty,
  event: Pick<AlertEvent, 'parts' | 'ends'>,
): { change?: Change; told: ToldByCounty } {
  const told: ToldByCounty = {};
  const found = new Map<Change['kind'], string[]>();
  for (const [county, now] of factsOf(event.parts)) {
    const was = before[county] ?? Object.entries(before).find(([code]) => contains(code, county))?.[1];
    const kind = compare(was, now);
    found.set(kind, [...(found.get(kind) ?? []), county]);
    // A level falls only on a later word, not because the message that gave it has expired or is out of sight.
    const keepsLevel = was && kind !== 'widened' && was.alarmLevel > now.alarmLevel && now.sentMs <= was.sentMs;
    told[county] = keepsLevel ? { ...now, alarmLevel: was.alarmLevel, sentMs: was.sentMs } : now;
  }
  const inForce = found.size > 0;
  for (const [county, was] of Object.entries(before)) {
    // What an older format stored has other stations' counties too.
    if (told[county] || (was.inherited && !event.ends.has(county))) continue;
    told[county] = { ...was, overMs: was.overMs ?? overMsOf(was, event.ends.get(county)) };
    if (was.overMs === undefined) found.set(inForce ? 'narrowed' : 'ended', []);
  }

  const kind = CHANGES.find((candidate) => found.has(candidate));
  if (!kind) return { told };
  const counties = [...(found.get('raised') ?? []), ...(found.get('widened') ?? [])];
  const isNew = found.has('widened') && Object.values(before).every(({ overMs }) => overMs !== undefined);
  const wakes = event.parts.some(
    (part) => part.alarmLevel > 0 && part.counties.some((county) => counties.includes(county)),
  );
  return { change: { kind: isNew ? 'new' : kind, counties, wakes }, told };
}

/** Messages that arrive together are one change. */
export function together(first: Change | undefined, second: Change): Change {
  if (!first || second.kind === 'ended') return second;
  return {
    kind: CHANGES.find((kind) => kind === first.kind || kind === second.kind)!,
    counties: [...new Set([...first.counties, ...second.counties])],
    wakes: first.wakes || second.wakes,
  };
}

function compare(was: Told | undefined, now: Told): Change['kind'] {
  if (!was || now.sentMs > (was.overMs ?? Infinity)) return 'widened';
  if (was.inherited && now.sentMs <= was.sentMs) return 'routine';
  // The CAP behind a header says more of the same thing, and those who were woken are awake.
  if (was.byHeader && !now.byHeader && Math.abs(now.sentMs - was.sentMs) <= HEADER_TWIN_MS) return 'amended';
  if (now.alarmLevel > was.alarmLevel) return 'raised';
  if (was.overMs !== undefined) return 'amended';
  if (endMsOf(now) > endMsOf(was)) return 'extended';
  return endMsOf(now) < endMsOf(was) || now.gist !== was.gist ? 'amended' : 'routine';
}

function endMsOf({ ends, expiresMs }: Pick<Told, 'ends' | 'expiresMs'>): number {
  return ends === 'open' ? Number.MAX_SAFE_INTEGER : (ends ?? expiresMs);
}

/** What the station's own settings kept off the air was never over, so its return wakes nobody. */
function overMsOf(was: Told, end: ReturnType<AlertEvent['ends']['get']>): number {
  if (!end || end.how === 'withheld') return Number.MAX_SAFE_INTEGER;
  return end.how === 'expired' ? Math.max(endMsOf(was), was.expiresMs) + LATE_REISSUE_MS : end.atMs;
}

/** `parts` has the most dangerous first, and that one speaks for a county that is in several. */
function factsOf(parts: readonly EventPart[]): Map<string, Told> {
  const facts = new Map<string, Told>();
  for (const part of parts) {
    const { alarmLevel, ends, expiresMs, eventCode, threat, startsMs, ending, infos, alert } = part;
    // NWS redraws its polygon as the storm moves. An order's area that changes is a different order.
    const area = isFromNws(alert)
      ? ''
      : crc16(Buffer.from(JSON.stringify(infos[0].areas.map(({ polygons, circles }) => [polygons, circles]))));
    const gist = [eventCode, threat, isTornadoObserved(infos[0]), startsMs, ending, infos[0].response, area].join();
    const own: Told = {
      alarmLevel,
      sentMs: alert.sentMs,
      byHeader: isHeader(part) || undefined,
      ends,
      expiresMs,
      gist,
    };
    for (const county of part.counties) {
      const first = facts.get(county) ?? own;
      const longest = endMsOf(own) > endMsOf(first) ? own : first;
      facts.set(county, {
        ...first,
        alarmLevel: Math.max(first.alarmLevel, alarmLevel),
        ends: longest.ends,
        expiresMs: longest.expiresMs,
      });
    }
  }
  return facts;
}
