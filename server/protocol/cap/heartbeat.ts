/** The PRSS head-end's `<inso>` heartbeat (the report's table 3): the time, and each zone's offset. */
import { formatTime, parseTime } from './time.js';
import { childrenNamed, descendantsNamed, escapeXml, textOf, type XmlElement } from './xml-tree.js';

export interface Heartbeat {
  utcMs?: number;
  /** Local time minus UTC, by zone name, such as US/Eastern. */
  zones: { name: string; offsetMinutes: number }[];
}

export function readHeartbeat(inso: XmlElement): Heartbeat {
  const [time] = childrenNamed(inso, 'time');
  const utc = time && textOf(time, 'utc');
  const zones = descendantsNamed(inso, 'tz').flatMap((zone) => {
    const [, sign, hours, minutes] = /^([+-]?)(0?\d|1[0-4]):([0-5]\d)$/.exec(textOf(zone, 'offset')) ?? [];
    if (!hours) return [];
    // An offset with no sign is west of UTC.
    const size = Number(hours) * 60 + Number(minutes);
    return [{ name: textOf(zone, 'name'), offsetMinutes: sign === '+' ? size : 0 - size }];
  });
  return { utcMs: utc ? parseTime(/[Z+]|-\d\d:\d\d$/i.test(utc) ? utc : `${utc}Z`, 'utc') : undefined, zones };
}

export function writeHeartbeat({ utcMs, zones }: Required<Heartbeat>): string {
  const rows = zones.map(({ name, offsetMinutes }, i) => {
    const offset = formatTime(Math.abs(offsetMinutes) * 60_000).slice(11, 16);
    return `<tz><id>${i + 1}</id><name>${escapeXml(name)}</name><offset>${offsetMinutes > 0 ? '+' : ''}${offset}</offset></tz>`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<inso><time><utc>${new Date(utcMs).toISOString()}</utc>${rows.join('')}</time></inso>\n`;
}
