/** What is in force as Atom (RFC 4287). Each entry holds one CAP message, less whatever no longer applies. */
import { type EventPart, keyInId } from '../../core/alert/event.js';
import { placeName } from '../../core/places.js';
import { type Area, type Info, keyOf, parameterValues } from '../../protocol/cap/alert.js';
import { writeCap } from '../../protocol/cap/compose.js';
import { formatTime } from '../../protocol/cap/time.js';
import { escapeXml } from '../../protocol/cap/xml-tree.js';
import type { InForce } from './json.js';

const element = (name: string, text: string) => `<${name}>${escapeXml(text)}</${name}>`;

/** A message with several events is one entry, since a reader would take a second with its identifier for a repeat. */
export function atomEntriesOf(bulletins: readonly InForce[]): string[] {
  const messages = new Map<string, { bulletin: InForce; parts: EventPart[] }>();
  for (const bulletin of bulletins)
    for (const part of bulletin.current.event.parts) {
      if (!messages.has(part.messageId)) messages.set(part.messageId, { bulletin, parts: [] });
      messages.get(part.messageId)!.parts.push(part);
    }
  return Array.from(messages.values(), ({ bulletin, parts }) => entryOf(bulletin, parts));
}

export function writeAtom(station: string, updatedMs: number, entries: readonly string[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<feed xmlns="http://www.w3.org/2005/Atom">',
    element('id', `urn:capstan:feed:${encodeURIComponent(station)}`),
    element('title', `Emergency alerts from ${station}`),
    element('updated', formatTime(updatedMs)),
    `<author>${element('name', station)}</author>`,
    ...entries,
    '</feed>\n',
  ].join('\n');
}

function entryOf({ headline, current: { event } }: InForce, parts: EventPart[]): string {
  const [{ alert, messageId, infos }] = parts as [EventPart];
  const sentTimes = new Map([...event.chain].map((id) => [keyInId(id), parseInt(id.slice(keyInId(id).length))]));
  const narrowedMs = [...event.ends.values()].flatMap(({ part, atMs }) =>
    part.messageId === messageId && Number.isFinite(atMs) ? atMs : [],
  );
  const cap = writeCap({ ...alert, infos: parts.flatMap(infosInForce) }, (earlier) => sentTimes.get(keyOf(earlier)));
  return [
    '<entry>',
    element('id', `urn:capstan:alert:${encodeURIComponent(messageId)}`),
    element('title', headline),
    element('published', formatTime(alert.sentMs)),
    element('updated', formatTime(Math.max(alert.sentMs, ...narrowedMs))),
    element('summary', infos[0].headline || infos[0].event),
    '<content type="application/cap+xml">',
    cap.slice(cap.indexOf('<alert')),
    '</content>',
    '</entry>',
  ].join('\n');
}

function infosInForce({ infos, sameCodes, expiresMs }: EventPart): Info[] {
  return infos.map((info) => {
    // NWS's JSON has a field for the hazard's end. Its CAP has this parameter.
    const lacksEnd = info.endsMs !== undefined && parameterValues(info, 'eventEndingTime').length === 0;
    const end: Info['parameters'] = lacksEnd ? [['eventEndingTime', formatTime(info.endsMs!)]] : [];
    const areas = info.areas.flatMap((area) => areaInForce(area, sameCodes));
    return {
      ...info,
      expiresMs,
      parameters: [...info.parameters, ...end],
      // What is left of a whole state is counties that the message never named.
      areas: areas.length > 0 ? areas : [narrowed({ polygons: [], circles: [] }, sameCodes)],
    };
  });
}

function areaInForce(area: Area, inForce: string[]): Area[] {
  const left = area.sameCodes.filter((code) => inForce.includes(code));
  if (left.length === area.sameCodes.length) return [area];
  return left.length > 0 ? [narrowed(area, left)] : [];
}

function narrowed({ polygons, circles }: Pick<Area, 'polygons' | 'circles'>, sameCodes: string[]): Area {
  return { description: sameCodes.map(placeName).join('; '), sameCodes, zones: [], polygons, circles };
}
