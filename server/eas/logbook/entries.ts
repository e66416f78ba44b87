/** What was received, what was sent and what failed, in a span of time. */
import type { EventRows, LogbookRows, ReceivedRow } from '../../contracts/views/logbook-rows.js';
import type { FaultLine, Period, ReceivedLine, SentLine } from '../../contracts/views/logbook.js';
import type { Activation } from '../../core/alert/activation.js';
import { HOUR_MS } from '../../core/time/clock.js';
import { stampOf, type Zone } from '../../core/time/local-time.js';
import { eventName } from '../../protocol/same/events.js';
import { identityOf } from '../header-alert.js';
import { airingOfActivation, airingOfMessage, type TextReach } from './airing.js';
import { sentEntryOf } from './compliance.js';
import { spellsBetween } from './duties.js';

type Span = Pick<Period, 'fromMs' | 'toMs'>;

const NO_EVENT: EventRows = { proofs: [], activations: [] };

export function textReachOf(rows: LogbookRows): TextReach {
  return (fromMs, toMs) => spellsBetween(rows, fromMs, toMs).map(({ airsText }) => airsText ?? true);
}

export function receivedLines(rows: LogbookRows, { fromMs, toMs }: Span, zone: Zone): ReceivedLine[] {
  const reach = textReachOf(rows);
  const events = new Map<number | null, EventRows>([[null, NO_EVENT]]);
  // A unit's activation may belong to no event here, and is then known by its header. It may wait an hour to send it.
  const fromUnits = rows.activationsBetween(fromMs - HOUR_MS, toMs + HOUR_MS).filter(({ unit }) => unit !== undefined);
  const eventOf = ({ bulletinId, identifier }: ReceivedRow): EventRows => {
    if (!events.has(bulletinId)) events.set(bulletinId, rows.eventOf(bulletinId!));
    const event = events.get(bulletinId)!;
    return {
      ...event,
      activations: [...event.activations, ...fromUnits.filter(({ header }) => identityOf(header) === identifier)],
    };
  };
  return rows
    .messagesBetween(fromMs, toMs)
    .filter((message) => !isForElsewhere(message, rows))
    .map((message) => {
      const { id, atMs, source, event, name } = message;
      const airing = airingOfMessage(message, eventOf(message), reach);
      return { id, atMs, source, event, name, ...airing, reason: inStationTime(airing.reason, zone) };
    });
}

/** A national feed brings many that have expired. One that names a county here, its state or the nation is listed. */
function isForElsewhere({ sameCodes, atMs }: ReceivedRow, rows: LogbookRows): boolean {
  if (sameCodes === null) return false;
  const counties = spellsBetween(rows, atMs, atMs + 1)[0]?.counties ?? [];
  const area = (code: string) => code.slice(1).replace(/^00000$|000$/, '');
  const overlap = (a: string, b: string) => area(a).startsWith(area(b)) || area(b).startsWith(area(a));
  return (
    counties.length > 0 && !sameCodes.split(' ').some((code) => code && counties.some((own) => overlap(code, own)))
  );
}

function inStationTime(text: string, zone: Zone): string {
  return text.replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ/g, (time) =>
    Date.parse(time) ? stampOf(zone, Date.parse(time)).join(' ') : time,
  );
}

export function sentLineOf(activation: Activation): SentLine {
  const { atMs, event, header, unit } = sentEntryOf(activation);
  return { id: activation.id, atMs, event, name: eventName(event), header, unit, ...airingOfActivation(activation) };
}

/** Faults and their clearing. Warnings, which endanger no alert yet, stay in the log. */
export function faultLines(rows: LogbookRows, { fromMs, toMs }: Span): FaultLine[] {
  const troubles = rows.troublesBetween(fromMs, toMs);
  const clearings = (level: string) =>
    new Set(troubles.filter((line) => line.level === level).map(({ text }) => `Cleared: ${text}`));
  const [ofWarnings, ofFaults] = [clearings('warning'), clearings('error')];
  return troubles.filter(({ level, text }) => level !== 'warning' && (ofFaults.has(text) || !ofWarnings.has(text)));
}
