/** The messages that the station has seen, for telling repeats and late arrivals from news. */
import { createHash } from 'node:crypto';
import { DAY_MS, MINUTE_MS } from '../core/clock.js';
import type { Trace } from '../core/decision.js';
import { originatorOf } from '../core/eas-mapping.js';
import { keyOf } from '../protocol/cap/alert.js';
import { contains } from '../protocol/same/location.js';
import type { Reading } from './reading.js';

/** VTEC numbers start again each year, so messages further apart than this are about different events. */
const SAME_EVENT_MS = 60 * DAY_MS;

/** A reference that gives no sender matches on the identifier alone. */
export function refersTo(references: readonly string[], key: string): boolean {
  return references.some((reference) => reference === key || (reference.startsWith(',') && key.endsWith(reference)));
}

export function traceOf({ alert, infos: [info], reach, vtecs, ownCode, intent, expiresMs }: Reading): Trace {
  const words = `${info?.description} ${info?.instruction}`.replace(/\s{2,}|[^\S ]/g, ' ').toLowerCase();
  const shapes = JSON.stringify(info?.areas.flatMap((area) => [...area.polygons, ...area.circles]));
  return {
    key: keyOf(alert),
    sentMs: alert.sentMs,
    forgetMs: Math.max(expiresMs, info?.endsMs ?? 0, alert.sentMs + DAY_MS) + 2 * DAY_MS,
    acted: false,
    cancels: intent !== 'issue',
    references: alert.msgType === 'Alert' && vtecs.length === 0 ? [] : alert.references.map(keyOf),
    vtecEvents: vtecs.map((vtec) => vtec.event),
    vtecAction: vtecs[0]?.action,
    event: ownCode,
    originator: originatorOf(alert, info),
    sameCodes: reach.sameCodes,
    zones: info?.areas.flatMap((area) => area.zones) ?? [],
    lifetimeMs: expiresMs - alert.sentMs,
    content:
      alert.format === 'same'
        ? undefined
        : createHash('sha256')
            .update(words + shapes)
            .digest('base64')
            .slice(0, 16),
  };
}

/**
 * The codes of `earlier` for which `later` is now the last word.
 *
 * NWS cuts one event into messages for different counties, so a message with VTEC speaks only for those that it lists.
 * Elsewhere an Update replaces the whole, and so does a Cancel unless it lists some of the original's counties.
 */
export function codesReplaced(later: Trace, earlier: readonly string[], original = earlier): string[] {
  const listed = (codes: readonly string[]) =>
    codes.filter((code) => later.sameCodes.some((outer) => contains(outer, code) || contains(code, outer)));
  const partial =
    later.vtecEvents.length > 0 ? later.sameCodes.length > 0 : later.cancels && listed(original).length > 0;
  return partial ? earlier.filter((code) => later.sameCodes.some((outer) => contains(outer, code))) : [...earlier];
}

export class History {
  /** Each trace under every link by which another message could find it. */
  readonly #byLink = new Map<string, Map<string, Trace>>();

  constructor(traces: Iterable<Trace>) {
    for (const trace of traces) this.add(trace);
  }

  add(trace: Trace): void {
    const header = headerLink(trace);
    const links = [
      ...nameLinks(trace),
      ...trace.references.map(identifierLink),
      header,
      `${header} ${trace.content} ${trace.vtecEvents.length > 0}`,
    ];
    for (const link of links) {
      // A message that does not act is judged afresh each time it comes, and needs remembering only once.
      const traces = this.#byLink.get(link) ?? new Map<string, Trace>();
      this.#byLink.set(link, traces.set(`${trace.key} ${trace.sentMs}`, trace));
    }
  }

  /** An earlier copy of the message, from this feed or another, and how the two were matched. */
  twinOf(trace: Trace): { twin: Trace; by: 'identifier' | 'VTEC' | 'SAME header' } | undefined {
    for (const twin of this.#under([...nameLinks(trace), ...headerTwinLinks(trace)]).filter((other) => other.acted)) {
      if (twin.key === trace.key && twin.sentMs === trace.sentMs) return { twin, by: 'identifier' };
      if (minuteOf(twin) !== minuteOf(trace) || twin.cancels !== trace.cancels) continue;
      if (twin.vtecEvents.length > 0 && trace.vtecEvents.length > 0) {
        if (sameVtecMessage(twin, trace)) return { twin, by: 'VTEC' };
      } else if (sameHeader(twin, trace)) return { twin, by: 'SAME header' };
    }
    return undefined;
  }

  /** Messages that arrived first but replace this one. */
  successorsOf(trace: Trace): Trace[] {
    return this.#under(nameLinks(trace)).filter((other) => {
      const laterMs = other.sentMs - trace.sentMs;
      if (other.key !== trace.key && refersTo(other.references, trace.key)) return laterMs >= 0 || other.cancels;
      return laterMs > 0 && laterMs < SAME_EVENT_MS && other.vtecEvents.includes(trace.vtecEvents[0] ?? '');
    });
  }

  forget(nowMs: number): void {
    for (const [link, traces] of this.#byLink) {
      for (const [key, trace] of traces) if (trace.forgetMs <= nowMs) traces.delete(key);
      if (traces.size === 0) this.#byLink.delete(link);
    }
  }

  #under(links: string[]): Trace[] {
    return [...new Set(links.flatMap((link) => [...(this.#byLink.get(link)?.values() ?? [])]))];
  }
}

function identifierLink(key: string): string {
  return key.slice(key.indexOf(','));
}

function nameLinks(trace: Trace): string[] {
  return [identifierLink(trace.key), ...trace.vtecEvents];
}

function headerLink(trace: Trace): string {
  return `${trace.event} ${minuteOf(trace)}`;
}

/** Only those that `sameHeader` could accept, so that a burst of alerts in one minute is not compared pair by pair. */
function headerTwinLinks(trace: Trace): string[] {
  const header = headerLink(trace);
  if (!trace.content) return [header];
  const withVtec = trace.vtecEvents.length > 0 ? [] : [`${header} ${trace.content} true`];
  return [`${header} undefined false`, `${header} ${trace.content} false`, ...withVtec];
}

function minuteOf(trace: Trace): number {
  return Math.floor(trace.sentMs / MINUTE_MS);
}

function within(some: readonly string[], all: readonly string[]): boolean {
  return some.every((item) => all.includes(item));
}

function sameSet(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && within(a, b);
}

function sameVtecMessage(a: Trace, b: Trace): boolean {
  const sameZones = a.zones.length === 0 || b.zones.length === 0 || sameSet(a.zones, b.zones);
  return (
    a.vtecEvents[0] === b.vtecEvents[0] &&
    a.vtecAction === b.vtecAction &&
    sameSet(a.sameCodes, b.sameCodes) &&
    sameZones
  );
}

/**
 * Two CAP alerts with one header are twins only if they also say the same: two evacuations can share a minute and a
 * county. A header heard off air has nothing more to compare, and its transmitter may list fewer counties.
 */
function sameHeader(a: Trace, b: Trace): boolean {
  if (!a.event || a.event !== b.event || a.originator !== b.originator || a.cancels) return false;
  if (Math.abs(a.lifetimeMs - b.lifetimeMs) > 30 * MINUTE_MS) return false;
  if (a.content && b.content) return a.content === b.content && sameSet(a.sameCodes, b.sameCodes);
  return (!a.content && within(a.sameCodes, b.sameCodes)) || (!b.content && within(b.sameCodes, a.sameCodes));
}
