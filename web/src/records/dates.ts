/** Calendar days, which are the station's already and so have no zone. */
import type { Period } from '#http/routes/logbook.js';
import { app } from '../lib/app.svelte.js';
import { dateTime, zoneName } from '../lib/format.js';

const calendar = (options: Intl.DateTimeFormatOptions) =>
  new Intl.DateTimeFormat('en-US', { timeZone: 'UTC', ...options });
const DAYS = calendar({ dateStyle: 'medium' });
const MONTHS = calendar({ month: 'long', year: 'numeric' });

export const dayName = (day: string) => DAYS.format(new Date(day));
export const daysName = (first: string, last: string) => DAYS.formatRange(new Date(first), new Date(last));
export const periodName = ({ kind, start, end }: Period) =>
  kind === 'week' ? daysName(start, end) : MONTHS.format(new Date(start));

/** The Swedish form of a date is YYYY-MM-DD. */
export const dayAt = (utcMs: number) => new Date(utcMs).toLocaleDateString('sv', { timeZone: app.timeZone });
export const stamp = (utcMs: number) => `${dateTime(utcMs)} ${zoneName(utcMs)}`;

/** A date field gives years such as 0002 while they are being typed. */
export const isDay = (text: string) => /^(19[7-9]|2[01]\d)\d-\d\d-\d\d$/.test(text);
