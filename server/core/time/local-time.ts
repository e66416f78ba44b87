/** The station's zone. A heartbeat's offset, where one is followed, outranks the zone's rules. */
export interface Zone {
  name: string;
  offsetMinutes?: number;
}

const QUARTER_HOUR_MS = 900_000;

/** Zones change their offset on a quarter hour, so one answer serves for the whole of that. Asking is slow. */
function zoneReader<Value>(timeZoneName: 'short' | 'longOffset', read: (label: string) => Value) {
  const zones = new Map<string, { format: Intl.DateTimeFormat; values: Map<number, Value> }>();
  return (timeZone: string, utcMs: number): Value => {
    if (!zones.has(timeZone))
      zones.set(timeZone, { format: new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName }), values: new Map() });
    const { format, values } = zones.get(timeZone)!;
    const quarter = Math.floor(utcMs / QUARTER_HOUR_MS);
    if (values.size > 100) values.clear();
    if (!values.has(quarter)) values.set(quarter, read(format.format(utcMs).split(' ').at(-1) ?? ''));
    return values.get(quarter)!;
  };
}

const abbreviationIn = zoneReader('short', (label) => label);
const offsetMinutesIn = zoneReader('longOffset', (label) => {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)/.exec(label) ?? [];
  return (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -1 : 1);
});

/** Local time minus UTC. */
export function offsetMinutesAt(zone: Zone, utcMs: number): number {
  return zone.offsetMinutes ?? offsetMinutesIn(zone.name, utcMs);
}

/** A date whose UTC fields read as the station's local time. */
export function localDate(zone: Zone, utcMs: number): Date {
  return new Date(utcMs + offsetMinutesAt(zone, utcMs) * 60_000);
}

/** What must be said besides the hour, for a time in a message that was sent at `sentMs`. */
export function dayNeeded(zone: Zone, utcMs: number, sentMs: number): 'day' | 'date' | undefined {
  const dayOf = (atMs: number) => Math.floor(localDate(zone, atMs).getTime() / 86_400_000);
  const days = dayOf(utcMs) - dayOf(sentMs);
  return days === 0 ? undefined : days > 6 ? 'date' : 'day';
}

/** Such as CDT, or empty where the offset in force is not the zone's own. */
export function zoneAbbreviation(zone: Zone, utcMs: number): string {
  const followsRules =
    zone.offsetMinutes === undefined || zone.offsetMinutes === offsetMinutesAt({ name: zone.name }, utcMs);
  return followsRules ? abbreviationIn(zone.name, utcMs) : '';
}

/** Such as 2026-12-20, 21:15:00 and CST. */
export function stampOf(zone: Zone, utcMs: number): [day: string, time: string, zone: string] {
  const local = localDate(zone, utcMs).toISOString();
  const hours = offsetMinutesAt(zone, utcMs) / 60;
  return [
    local.slice(0, 10),
    local.slice(11, 19),
    zoneAbbreviation(zone, utcMs) || `UTC${hours < 0 ? '' : '+'}${hours}`,
  ];
}

/** Such as 9:15 PM. */
export function clockFace(zone: Zone, utcMs: number): string {
  const date = localDate(zone, utcMs);
  const hour = date.getUTCHours();
  return `${hour % 12 || 12}:${String(date.getUTCMinutes()).padStart(2, '0')} ${hour < 12 ? 'AM' : 'PM'}`;
}

export function isTimeZone(name: string): boolean {
  try {
    abbreviationIn(name, 0);
    return true;
  } catch {
    return false;
  }
}
