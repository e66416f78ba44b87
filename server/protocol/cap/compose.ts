/** Writes an `Alert` as CAP 1.2, for the alerts that start at the station and for its public feed. */
import type { Point } from '../geometry.js';
import type { Alert, Area, Info, Reference } from './alert.js';
import { formatTime } from './time.js';
import { escapeXml } from './xml-tree.js';

/** `sentOf` gives the time of a message that it refers to, where that is known. */
export function writeCap(alert: Alert, sentOf?: (reference: Reference) => number | undefined): string {
  const references = alert.references.map(
    (reference) => `${reference.sender},${reference.identifier},${capTime(sentOf?.(reference) ?? alert.sentMs)}`,
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">',
    element('identifier', alert.identifier),
    element('sender', alert.sender),
    element('sent', capTime(alert.sentMs)),
    element('status', alert.status),
    element('msgType', alert.msgType),
    element('scope', alert.scope),
    element('references', references.join(' ')),
    ...alert.infos.flatMap(writeInfo),
    '</alert>',
  ]
    .filter(Boolean)
    .join('\n');
}

function writeInfo(info: Info): string[] {
  return [
    '<info>',
    element('language', info.language),
    element('category', info.category ?? 'Other'),
    element('event', info.event),
    element('responseType', info.response),
    element('urgency', info.urgency),
    element('severity', info.severity),
    element('certainty', info.certainty),
    info.eventCode ? pair('eventCode', 'SAME', info.eventCode) : '',
    element('onset', capTime(info.onsetMs)),
    element('expires', capTime(info.expiresMs)),
    element('senderName', info.senderName),
    element('headline', info.headline),
    element('description', info.description),
    element('instruction', info.instruction),
    ...info.parameters.map(([name, value]) => pair('parameter', name, value)),
    ...info.areas.flatMap(writeArea),
    '</info>',
  ];
}

function writeArea(area: Area): string[] {
  const point = ({ latitude, longitude }: Point) => `${latitude},${longitude}`;
  return [
    '<area>',
    element('areaDesc', area.description),
    ...area.polygons.map((ring) => element('polygon', [...ring, ...ring.slice(0, 1)].map(point).join(' '))),
    ...area.circles.map((circle) => element('circle', `${point(circle)} ${circle.radiusKm}`)),
    ...area.sameCodes.map((code) => pair('geocode', 'SAME', code)),
    ...area.zones.map((zone) => pair('geocode', 'UGC', zone)),
    '</area>',
  ];
}

/** CAP forbids the Z. */
function capTime(utcMs: number | undefined): string {
  return utcMs === undefined ? '' : formatTime(utcMs).replace('Z', '-00:00');
}

function element(name: string, text: string | undefined): string {
  return text ? `<${name}>${escapeXml(text)}</${name}>` : '';
}

function pair(name: string, key: string, value: string): string {
  return `<${name}>${element('valueName', key)}${element('value', value)}</${name}>`;
}
