/** What the station's certified unit has sent, kept as activations beside Capstan's own. */
import type { Activation } from '../../core/alert/activation.js';
import type { EventPart } from '../../core/alert/event.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import { issuedMs, parseHeader } from '../../protocol/same/header.js';
import { overlaps } from '../../protocol/same/location.js';

/** A header's stamp has no seconds, and can differ from its CAP's by a minute or two. */
const TWIN_WITHIN_MS = 3 * MINUTE_MS;

export function unitActivation(id: number, header: string, unit: string, nowMs: number): Activation {
  const { event = '', durationMinutes = 0 } = parseHeader(header) ?? {};
  return {
    id,
    kind: event === 'RWT' ? 'weekly' : 'relay',
    state: 'sent',
    header,
    event,
    unit,
    scripts: [],
    priority: 0,
    createdMs: nowMs,
    notBeforeMs: nowMs,
    startedMs: nowMs,
    expiresMs: nowMs + durationMinutes * MINUTE_MS,
    detail: `sent by ${unit}`,
  };
}

/** Whether listeners in a county have had this part of an event from one of the unit's activations. */
export function hasSounded({ header, createdMs }: Activation, part: EventPart, county: string): boolean {
  const sent = parseHeader(header);
  if (!sent || sent.event !== part.eventCode) return false;
  // A follow-up that is no graver adds nothing to the warning that the unit sent.
  const skewMs = part.alert.sentMs - (issuedMs(sent.issued, createdMs) ?? Infinity);
  const isSame =
    Math.abs(skewMs) <= TWIN_WITHIN_MS || (part.followsUp && skewMs > 0 && skewMs < sent.durationMinutes * MINUTE_MS);
  return isSame && sent.locations.some((code) => overlaps(code, county, true));
}
