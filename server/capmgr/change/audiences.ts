/** Which counties know an event by which message ID, and what each of those IDs now has to say. */
import type { Audience, Bulletin, Edition, Proof } from '../../core/alert/bulletin.js';
import type { AlertEvent, Change, End } from '../../core/alert/event.js';
import { contains } from '../../protocol/same/location.js';
import type { Parts } from '../wording/account.js';
import { type Editor, NO_REMARKS } from '../wording/edition.js';

export interface Surroundings {
  editor: Editor;
  nowMs: number;
  /** Whether any event has the county under this kind of warning. */
  isWarned(eventCode: string | undefined, county: string): boolean;
}

/** From the least advanced. */
const PROOFS: Proof[] = ['not-heard', 'waiting', 'sent', 'verified'];

export function leastProof(audiences: readonly Audience[]): Proof | undefined {
  return PROOFS.find((least) => audiences.some(({ editions, proof }) => editions && proof === least));
}

/** Those whom a change must wake move to an ID that no receiver has met. Everyone else keeps theirs. */
export function regroup(bulletin: Bulletin, event: AlertEvent, change: Change, newMessageId: () => number): void {
  const inForce = [...new Set(event.parts.flatMap((part) => part.counties))];
  const add = () => {
    const audience: Audience = {
      messageId: newMessageId(),
      counties: [],
      reached: [],
      started: false,
      usedDigests: [],
      hadFull: false,
      owed: 'first',
      proof: 'waiting',
    };
    bulletin.audiences.push(audience);
    return audience;
  };
  if (change.wakes || change.kind === 'new') {
    // An ID that has got no further than its preamble has woken nobody, so its counties can come along.
    const unreached = bulletin.audiences.filter(({ reached }) => reached.length === 0);
    const fresh = unreached.find(({ started }) => !started) ?? add();
    const moving = new Set([...unreached.flatMap(({ counties }) => counties), ...change.counties]);
    bulletin.audiences = bulletin.audiences.filter((audience) => audience === fresh || !unreached.includes(audience));
    for (const audience of bulletin.audiences)
      audience.counties = audience.counties.filter((county) => !moving.has(county));
    fresh.counties = [...moving];
  }
  for (const county of inForce) {
    if (bulletin.audiences.some(({ counties }) => counties.includes(county))) continue;
    const wider = bulletin.audiences.find(({ counties }) => counties.some((code) => contains(code, county)));
    (wider ?? bulletin.audiences.findLast(({ counties }) => counties.length > 0) ?? add()).counties.push(county);
  }
}

/** Gives each audience its editions. Returns whether any changed. With `pressing`, a change may not wait its turn. */
export function reword(bulletin: Bulletin, event: AlertEvent, pressing: boolean, surroundings: Surroundings): boolean {
  const changed = bulletin.audiences.map((audience) => {
    const before = audience.editions;
    const editions = editionsFor(audience, bulletin, event, surroundings);
    if (JSON.stringify(substanceOf(editions?.full)) === JSON.stringify(substanceOf(before?.full))) return false;
    const turned = editions?.full.cancels !== before?.full.cancels;
    audience.editions = editions;
    audience.proof = 'waiting';
    if (pressing || turned) audience.owed ??= 'update';
    if (turned) audience.hadFull = false;
    return true;
  });
  return changed.includes(true);
}

function substanceOf(edition: Edition | undefined) {
  return edition && [edition.content, edition.alarm, edition.cancels];
}

function editionsFor(
  audience: Audience,
  bulletin: Bulletin,
  event: AlertEvent,
  surroundings: Surroundings,
): Audience['editions'] {
  const { editor, isWarned } = surroundings;
  const isTheirs = (county: string) => audience.counties.includes(county);
  const parts = event.parts.filter(({ counties }) => counties.some(isTheirs));
  const ends = [...event.ends].filter(
    ([county, { how }]) => how === 'cancelled' && audience.reached.some((code) => contains(code, county)),
  );
  const cancelled = ends.filter(([county, { part }]) => !isWarned(part.eventCode, county)).map(([county]) => county);
  if (parts.length === 0) return cancellationFor(audience, ends, cancelled, surroundings);

  // The ODA's cancel would clear the alert from every receiver, so the counties that remain get an update instead.
  audience.cancelledMs = undefined;
  const everyCounty = new Set(event.parts.flatMap((part) => part.counties));
  const counties = audience.counties.filter((county) => everyCounty.has(county));
  const stillWarned = parts.flatMap((part) =>
    part.ending ? part.counties.filter((county) => isWarned(part.eventCode, county)) : [],
  );
  const accounts =
    parts.length === event.parts.length ? bulletin.current!.accounts : editor.accounts(parts as unknown as Parts);
  const remarks = cancelled.length + stillWarned.length > 0 ? { cancelled, stillWarned } : NO_REMARKS;
  return editor.editions(parts as unknown as Parts, accounts, counties, counties.length === everyCounty.size, remarks);
}

/** Nothing is said while every county is under another warning of the kind, since "cancelled" would tell it that it is safe. */
function cancellationFor(
  audience: Audience,
  ends: [string, End][],
  cancelled: string[],
  surroundings: Surroundings,
): Audience['editions'] {
  const { editor, nowMs, isWarned } = surroundings;
  const [, end] = ends.findLast(([county]) => cancelled.includes(county)) ?? ends[0] ?? [];
  audience.cancelledMs = end && (audience.cancelledMs ?? nowMs);
  if (!end || cancelled.length === 0) return undefined;
  const stillWarned = audience.reached.filter((county) => isWarned(end.part.eventCode, county));
  return editor.cancellation(end, { cancelled, stillWarned }, audience.cancelledMs!);
}
