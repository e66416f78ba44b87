/** The SAME header (47 CFR 11.31(c)): ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL- */
import { ordinalDay } from '../oda/message.js';

export const END_OF_MESSAGE = 'NNNN';
export const MAX_LOCATIONS = 31;
export const MAX_HEADER_LENGTH = 252;

export interface SameHeader {
  originator: string;
  event: string;
  locations: string[];
  durationMinutes: number;
  /** JJJHHMM, in UTC. */
  issued: string;
  stationId: string;
}

/** Some encoders leave a short station ID unpadded. */
const HEADER = /^ZCZC-([A-Z]{3})-([A-Z0-9]{3})((?:-\d{6}){1,31})\+(\d\d)(\d\d)-(\d{7})-([ -,.-~]{1,8})-$/;

export function formatHeader(header: SameHeader): string {
  const period = twoDigits(Math.floor(header.durationMinutes / 60)) + twoDigits(header.durationMinutes % 60);
  const locations = header.locations.join('-');
  return `ZCZC-${header.originator}-${header.event}-${locations}+${period}-${header.issued}-${padStationId(header.stationId)}-`;
}

export function parseHeader(text: string): SameHeader | undefined {
  const [, originator, event, locations, hours, minutes, issued, stationId] = HEADER.exec(text) ?? [];
  if (!originator || !event || !locations || !issued || !stationId) return undefined;
  const durationMinutes = Number(hours) * 60 + Number(minutes);
  return { originator, event, locations: locations.slice(1).split('-'), durationMinutes, issued, stationId };
}

export function padStationId(id: string): string {
  return id.toUpperCase().replace(/[-+]/g, '/').slice(0, 8).padEnd(8);
}

/** Rounds up to quarter hours within the first hour, then to half hours, up to 99:30. */
export function validPeriodMinutes(lifetimeMs: number): number {
  const step = lifetimeMs <= 3_600_000 ? 15 : 30;
  return Math.min(Math.ceil(lifetimeMs / 60_000 / step) * step, 99 * 60 + 30);
}

export function formatIssued(utcMs: number): string {
  const date = new Date(utcMs);
  return String(ordinalDay(utcMs)).padStart(3, '0') + twoDigits(date.getUTCHours()) + twoDigits(date.getUTCMinutes());
}

/** The header names no year, so this takes the one that puts it nearest to `nearMs`. */
export function issuedMs(issued: string, nearMs: number): number | undefined {
  const [day, hour, minute] = [issued.slice(0, 3), issued.slice(3, 5), issued.slice(5)].map(Number) as [
    number,
    number,
    number,
  ];
  if (day < 1 || day > 366 || hour > 23 || minute > 59) return undefined;
  const year = new Date(nearMs).getUTCFullYear();
  const candidates = [year - 1, year, year + 1].map((y) => Date.UTC(y, 0, day, hour, minute));
  return candidates.sort((a, b) => Math.abs(a - nearMs) - Math.abs(b - nearMs))[0];
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
