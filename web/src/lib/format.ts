/** Times are in the station's zone, wherever the browser is. */
import type { BulletinView, Light, MessageRow } from '#http/backend.js';
import { app } from './app.svelte.js';

const formats = new Map<string, Intl.DateTimeFormat>();

function format(utcMs: number, options: Intl.DateTimeFormatOptions): string {
  const key = app.timeZone + JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat('en-US', { timeZone: app.timeZone, ...options }));
  return formats.get(key)!.format(utcMs);
}

export const clock = (utcMs: number) =>
  format(utcMs, { hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' });
export const clockFace = (utcMs: number) => format(utcMs, { hour: 'numeric', minute: '2-digit' });
export const zoneName = (utcMs: number) => format(utcMs, { timeZoneName: 'short' }).split(' ').at(-1);
export const day = (utcMs: number) => format(utcMs, { month: 'short', day: 'numeric' });
export const dateTime = (utcMs: number) =>
  `${format(utcMs, { year: 'numeric', month: 'short', day: 'numeric' })}, ${clock(utcMs)}`;

export function duration(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 90) return `${seconds} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

export interface Outcome {
  light: Light;
  label: string;
}

export function proofOf({ proof, bench }: Pick<BulletinView, 'proof' | 'bench'>): Outcome {
  const outcomes: Record<BulletinView['proof'], Outcome> = {
    waiting: { light: 'yellow', label: 'Not yet sent in full' },
    sent: { light: 'yellow', label: 'Sent, not verified' },
    verified: { light: 'green', label: bench ? 'Verified on the bench' : 'Verified off air' },
    'not-heard': { light: 'red', label: 'Sent and not heard' },
  };
  return outcomes[proof];
}

export function outcomeOf({ why, proof, bulletinState, bench, cancelled }: MessageRow): Outcome {
  if (why === 'unreadable' || why === 'bad-signature') return { light: 'red', label: 'Refused' };
  if (!proof) return { light: 'off', label: why === 'duplicate' ? 'Duplicate' : 'Not aired' };
  if (cancelled && why !== 'cancel')
    return { light: 'off', label: `Canceled. Last: ${proofOf({ proof, bench }).label.toLowerCase()}` };
  if (proof !== 'waiting') return proofOf({ proof, bench });
  if (bulletinState === 'held') return { light: 'yellow', label: 'Held for approval' };
  return bulletinState === 'ended'
    ? { light: why === 'held' ? 'off' : 'yellow', label: 'Ended before it was sent in full' }
    : proofOf({ proof, bench });
}

export function listOf(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

/** The day at the station, as a date field holds it. */
export function isoDay(utcMs: number): string {
  return format(utcMs, { year: 'numeric', month: '2-digit', day: '2-digit' }).replace(
    /(\d+)\/(\d+)\/(\d+)/,
    '$3-$1-$2',
  );
}

/** The time of day, with the day if that is not today. */
export function when(utcMs: number, nowMs: number): string {
  return isoDay(utcMs) === isoDay(nowMs) ? clockFace(utcMs) : `${clockFace(utcMs)} ${day(utcMs)}`;
}

export const longDay = (utcMs: number) =>
  format(utcMs, { weekday: 'long', month: 'long', day: 'numeric', year: 'numeric' });
