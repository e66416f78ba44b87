import { InputError, quote } from '../input-error.js';

const ISO_8601 =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(Z|UTC|GMT|([+-])(\d\d)(?::?(\d\d))?)?$/i;

/** An ISO 8601 time with its zone. `field` names it in the error. */
export function parseTime(text: string, field: string): number {
  const match = ISO_8601.exec(text.trim());
  const example = 'Write it like 2026-04-13T20:16:00-04:00.';
  if (!match) throw new InputError(`${field}: ${quote(text)} is not an ISO 8601 time. ${example}`);
  if (!match[8]) throw new InputError(`${field}: ${quote(text)} has no time zone, so it is ambiguous. ${example}`);

  const part = (index: number) => Number(match[index] ?? 0);
  const midnight = new Date(Date.UTC(part(1), part(2) - 1, part(3)));
  const minutes = part(4) * 60 + part(5);
  if (midnight.getUTCMonth() !== part(2) - 1 || minutes > 1440 || part(5) > 59 || part(6) > 60 || part(10) > 14) {
    throw new InputError(`${field}: ${quote(text)} is not a real date and time`);
  }
  const offsetMinutes = (part(10) * 60 + part(11)) * (match[9] === '-' ? -1 : 1);
  const milliseconds = Math.round((part(6) + Number(`0.${match[7] ?? 0}`)) * 1000);
  return midnight.getTime() + (minutes - offsetMinutes) * 60_000 + milliseconds;
}

/** To the second, with a Z. */
export function formatTime(utcMs: number): string {
  return new Date(utcMs).toISOString().replace(/\.\d+Z$/, 'Z');
}
