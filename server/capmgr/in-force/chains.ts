/** Messages in, chains out: the statements that are linked, however indirectly, in order and each with its event named. */
import { isPhoneOnly } from '../../core/alert/eas-mapping.js';
import type { HeldMessage } from '../../core/alert/event.js';
import { keyOf } from '../../protocol/cap/alert.js';
import { groupBy } from '../group-by.js';
import {
  contentMark,
  followUpDistance,
  headerDistance,
  isHeader,
  isSameHeader,
  minuteOf,
  referencesOf,
  withoutSender,
} from './links.js';
import { FOLLOW_UP_CODES, readAlert, type Reading, type Settings } from './reading.js';

/** One block of one message, in its chain. */
export interface Statement extends Reading {
  message: HeldMessage;
  /** The block as it reads alone. */
  reading: Reading;
  /** The messages that it names as replaced. */
  refersTo: Set<HeldMessage>;
  /** The event within the chain. It and the two below may come from an earlier statement. */
  key: string;
  vtecEvent?: string;
  /** Another that says the same, and speaks for both. A header is a copy only for the counties in `spokenFor`. */
  copyOf?: Statement;
  /** For a header: the codes of the CAP blocks that it could be, which know better. */
  spokenFor: string[];
}

/** Each chain is oldest first, and does not depend on the order of `messages`. */
export function chainsOf(messages: readonly HeldMessage[], settings: Settings): Statement[][] {
  const statements = messages
    .toSorted((a, b) => a.alert.sentMs - b.alert.sentMs || (a.id < b.id ? -1 : 1))
    .flatMap((message) =>
      readAlert(message.alert, settings).map((reading): Statement => ({
        ...reading,
        reading,
        message,
        refersTo: new Set(),
        key: '',
        spokenFor: [],
      })),
    );
  if (messages.length > 1) {
    resolveReferences(statements);
    markCopies(statements.filter((statement) => !isHeader(statement) && statement.infos.length > 0));
    attachHeaders(statements);
  }
  const chains = connect(statements);
  chains.forEach(nameEvents);
  return chains;
}

/** A reference outranks the stamps, which come from clocks that may differ. */
export function isLater(later: Statement, earlier: Statement): boolean {
  if (later.message === earlier.message || earlier.refersTo.has(later.message)) return false;
  const sentMs = ({ alert, copyOf }: Statement) => (copyOf ?? { alert }).alert.sentMs;
  return later.refersTo.has(earlier.message) || sentMs(later) > sentMs(earlier);
}

function resolveReferences(statements: Statement[]): void {
  const byIdentifier = groupBy(statements, ({ alert }) => withoutSender(keyOf(alert)));
  for (const statement of statements) {
    for (const key of referencesOf(statement)) {
      const named = (byIdentifier.get(withoutSender(key)) ?? []).filter(
        ({ alert, message }) => message !== statement.message && (key.startsWith(',') || key === keyOf(alert)),
      );
      // Of messages that share an identifier, a reference cannot mean one that was sent after it.
      const before = named.filter(({ alert }) => alert.sentMs <= statement.alert.sentMs);
      for (const { message } of before.length > 0 ? before : named) statement.refersTo.add(message);
    }
  }
}

function markCopies(statements: Statement[]): void {
  const sameVtecMessage = ({ vtecs: [vtec], alert, reach, message }: Statement) =>
    vtec ? `${vtec.event} ${vtec.action} ${alert.sentMs} ${reach.sameCodes.toSorted().join()}` : message.id;
  for (const markOf of [sameVtecMessage, ({ reading }: Statement) => contentMark(reading)]) {
    const originals = statements.filter(({ copyOf }) => !copyOf);
    for (const alike of groupBy(originals, markOf).values()) {
      const kept: Statement[] = [];
      for (const statement of alike.length > 1 ? alike.sort((a, b) => worth(b) - worth(a)) : []) {
        statement.copyOf = kept.find((other) => mayBeCopies(other, statement));
        if (!statement.copyOf) kept.push(statement);
      }
    }
  }
  for (const statement of statements) {
    statement.copyOf = statement.copyOf?.copyOf ?? statement.copyOf;
    statement.refersTo.forEach((message) => statement.copyOf?.refersTo.add(message));
  }
}

/** Which copy speaks for the others: one that may air, then one with VTEC, then one with more tags and languages. */
function worth({ alert, infos, vtecs }: Statement): number {
  const info = infos[0]!;
  return (
    1e6 * Number(!isPhoneOnly(alert, info)) +
    1e5 * Math.sign(vtecs.length) +
    100 * infos.length +
    info.parameters.length
  );
}

function mayBeCopies(a: Statement, b: Statement): boolean {
  const differ = (x: string | undefined, y: string | undefined) => Boolean(x && y && x !== y);
  const [zonesA, zonesB] = [a, b].map((statement) => zonesOf(statement).sort().join());
  const [vtecA, vtecB] = [a, b].map(({ vtecs: [vtec] }) => vtec && `${vtec.event} ${vtec.action} ${vtec.endMs}`);
  return (
    a.message !== b.message &&
    !a.refersTo.has(b.message) &&
    !b.refersTo.has(a.message) &&
    !differ(zonesA, zonesB) &&
    !differ(vtecA, vtecB)
  );
}

export function zonesOf({ infos }: Reading): string[] {
  return infos[0]?.areas.flatMap((area) => area.zones) ?? [];
}

/** A header belongs to the one CAP block that it is nearest to, so it never joins two events. */
function attachHeaders(statements: Statement[]): void {
  const headers = statements.filter(isHeader);
  const caps = statements.filter(
    (statement) => !isHeader(statement) && statement.infos.some((info) => !isPhoneOnly(statement.alert, info)),
  );
  for (const header of headers) {
    const near = caps
      .map((cap) => ({ cap, distance: headerDistance(header, cap) ?? Infinity }))
      .filter(({ cap, distance }) => distance < Infinity && !wasOverBefore(cap, header, statements))
      .sort((a, b) => a.distance - b.distance);
    header.copyOf = near[0] && (near[0].cap.copyOf ?? near[0].cap);
    // CAP that the station's contour or counties rule out cannot silence what its certified unit has put on the air.
    const speaks = ({ reach }: Statement) => !header.alert.unit?.sent || reach.matched.length > 0;
    header.spokenFor = near.flatMap(({ cap }) => (speaks(cap) ? cap.reach.sameCodes : []));
  }
  attachToFollowUps(
    headers.filter(({ copyOf }) => !copyOf),
    caps,
  );
  const alone = headers.filter(({ copyOf }) => !copyOf);
  alone.forEach((header, i) => {
    const earlier = alone.slice(0, i).filter((other) => isSameHeader(header, other));
    header.copyOf = earlier[0] && (earlier[0].copyOf ?? earlier[0]);
    header.spokenFor = earlier.flatMap(({ reach }) => (header.alert.unit?.sent ? reach.matched : reach.sameCodes));
  });
}

/** A header that is stamped after a warning's cancellation is a new warning. */
function wasOverBefore(
  { message, vtecs: [vtec], reach }: Statement,
  header: Statement,
  statements: Statement[],
): boolean {
  const counties = header.reach.sameCodes.filter((code) => reach.sameCodes.includes(code));
  return statements.some(
    (other) =>
      other.intent === 'cancel' &&
      other.alert.sentMs < header.alert.sentMs &&
      (other.refersTo.has(message) || (vtec !== undefined && other.vtecs[0]?.event === vtec.event)) &&
      (other.reach.sameCodes.length === 0 || counties.every((code) => other.reach.sameCodes.includes(code))),
  );
}

/**
 * Where a warning's first CAP was missed, as while the internet was down, its header stands in for it, and the follow-ups
 * replace and cancel that. Each warning takes only the headers that fit it best, since another's would be lost with it.
 */
function attachToFollowUps(headers: Statement[], caps: Statement[]): void {
  const events = groupBy(
    caps.filter(({ vtecs, copyOf }) => vtecs.length > 0 && !copyOf),
    ({ vtecs }) => vtecs[0]!.event,
  );
  for (const followUps of headers.length > 0 ? events.values() : []) {
    if (followUps.some(({ vtecs }) => vtecs[0]!.action === 'NEW')) continue;
    const fits = headers
      .filter(({ copyOf }) => !copyOf)
      .map((header) => ({ header, distance: followUpDistance(header, followUps[0]) ?? Infinity }))
      .filter(({ distance }) => distance < Infinity)
      .sort((a, b) => a.distance - b.distance);
    for (const { header } of fits.filter((fit) => minuteOf(fit.header) === minuteOf(fits[0]!.header))) {
      header.copyOf = followUps[0];
      followUps.forEach(({ refersTo }) => refersTo.add(header.message));
    }
  }
}

function connect(statements: Statement[]): Statement[][] {
  const parents = new Map<string, string>();
  const rootOf = (name: string): string => {
    let root = name;
    while (parents.has(root)) root = parents.get(root)!;
    if (root !== name) parents.set(name, root);
    return root;
  };
  for (const { message, refersTo, copyOf, vtecs } of statements) {
    const others = [...refersTo, ...(copyOf ? [copyOf.message] : [])].map(({ id }) => id);
    for (const other of [...others, ...vtecs.map(({ event }) => event)])
      if (rootOf(other) !== rootOf(message.id)) parents.set(rootOf(message.id), rootOf(other));
  }
  return [...groupBy(statements, ({ message }) => rootOf(message.id)).values()];
}

/** A statement with no code of its own, or with no VTEC, still belongs to the warning that it follows. */
function nameEvents(chain: Statement[]): void {
  const originals = chain.filter(({ copyOf }) => !copyOf);
  const isBare = ({ eventCode }: Statement) => !eventCode || FOLLOW_UP_CODES.includes(eventCode);
  for (const statement of originals) {
    const [vtec] = statement.vtecs;
    const latest = (wanted: (other: Statement) => boolean) =>
      originals.findLast((other) => other.intent === 'issue' && isLater(statement, other) && wanted(other));
    if (isBare(statement)) {
      const followed = latest((other) => !isBare(other) && (!vtec || other.vtecs[0]?.event === vtec.event));
      statement.eventCode = followed?.eventCode ?? statement.eventCode;
    }
    statement.vtecEvent =
      vtec?.event ??
      latest((other) => other.vtecs.length > 0 && other.eventCode === statement.eventCode)?.vtecs[0]?.event;
  }
  for (const statement of chain) {
    const { eventCode, vtecEvent } = statement.copyOf ?? statement;
    Object.assign(statement, { key: vtecEvent ?? eventCode ?? '', eventCode, vtecEvent });
  }
}
