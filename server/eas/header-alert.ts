/** A header, heard off air or reported by a certified unit, as an ordinary `Alert`. */
import { describeCodes } from '../core/places.js';
import { MINUTE_MS } from '../core/time/clock.js';
import type { Info } from '../protocol/cap/alert.js';
import { type ReadAlert, type Refusal, refusal } from '../protocol/cap/document.js';
import { InputError } from '../protocol/input-error.js';
import { eventKind, eventName } from '../protocol/same/events.js';
import { issuedMs, parseHeader } from '../protocol/same/header.js';

/** A header from further ahead than this is a recording of another day's alert, or its sender's clock is wrong. */
export const MAX_FUTURE_MS = 15 * MINUTE_MS;

const SENDERS: Record<string, string> = {
  WXR: 'the National Weather Service',
  CIV: 'a civil authority',
  PEP: 'the United States Government',
  EAS: 'a broadcast station',
};

/** The header less the station ID, which each relay changes. Two headers with one identity are one alert. */
export function identityOf(header: string): string {
  return header.replace(/[^-]*-$/, '');
}

/** Such as "Required Weekly Test for Orleans, LA (022071)". */
export function describeHeader(text: string): string {
  const header = parseHeader(text);
  return header ? `${eventName(header.event)} for ${describeCodes(header.locations)}` : text;
}

/** Some encoders leave a short station ID unpadded. */
export function isSameText(a: string, b: string): boolean {
  return a.replace(/ *-$/, '') === b.replace(/ *-$/, '');
}

export function alertFromHeader(
  text: string,
  clock: { now(): number; trusted: boolean },
  unit?: { sent: boolean; text: string; sentMs?: number },
): ReadAlert | Refusal {
  const bytes = Buffer.from(unit?.text ? `${text}\n${unit.text}` : text);
  const header = parseHeader(text);
  const sentMs = header && (unit?.sentMs ?? issuedMs(header.issued, clock.now()));
  if (!header || sentMs === undefined)
    return refusal(new InputError(`the header ${text} has no real time of issue`), bytes);
  if (clock.trusted && sentMs - clock.now() > MAX_FUTURE_MS)
    return refusal(new InputError(`the header ${text} is dated more than 15 minutes ahead`), bytes);

  const kind = eventKind(header.event);
  const pressing = kind === 'warning' || kind === 'national';
  const senderName = SENDERS[header.originator] ?? header.originator;
  const info: Info = {
    language: 'en-us',
    event: eventName(header.event),
    eventCode: header.event,
    category: header.originator === 'WXR' ? 'Met' : undefined,
    urgency: pressing ? 'Immediate' : 'Unknown',
    severity: pressing ? 'Severe' : 'Unknown',
    certainty: 'Unknown',
    expiresMs: sentMs + header.durationMinutes * MINUTE_MS,
    senderName: header.stationId.trim(),
    headline: '',
    description: unit
      ? unit.text
      : `Issued by ${senderName}, and heard from ${header.stationId.trim()}. The broadcast carries no further text.`,
    instruction: '',
    parameters: [['EAS-ORG', header.originator]],
    resources: [],
    areas: [{ description: '', sameCodes: [...new Set(header.locations)], zones: [], polygons: [], circles: [] }],
  };
  const alert = {
    format: 'same',
    identifier: identityOf(text),
    sender: 'off-air',
    sentMs,
    status: 'Actual',
    msgType: 'Alert',
    scope: 'Public',
  } as const;
  return {
    type: 'alert',
    alert: { ...alert, references: [], infos: [info], doubts: [], ...(unit && { unit: { sent: unit.sent } }) },
    signature: { state: 'none' },
    bytes,
  };
}
