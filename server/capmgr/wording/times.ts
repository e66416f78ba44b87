/** An event's times as they are written on air. */
import type { Situation } from '../../core/alert/account.js';
import { clockFace, dayNeeded, localDate, type Zone, zoneAbbreviation } from '../../core/time/local-time.js';
import type { Phrases } from './phrases.js';

/**
 * `long` is "9:15 PM EDT Mon Apr 13", for a text that may be stored and read a day later. `short` is "9:15 PM", with the
 * day if it is not that of the message, or the date if it is a week off.
 */
export type TimeStyle = 'long' | 'short';

/** "From …" and "Until …", as far as the alert gives them. */
export function timesOf(
  situation: Situation,
  style: TimeStyle,
  zone: Zone,
  phrases: Phrases,
): { from: string; until: string } {
  const { startsMs, ends, sentMs } = situation;
  const write = (utcMs: number) => {
    const local = localDate(zone, utcMs);
    const [day, date] = [
      phrases.days[local.getUTCDay()],
      phrases.date(phrases.months[local.getUTCMonth()]!, local.getUTCDate()),
    ];
    const needed = dayNeeded(zone, utcMs, sentMs);
    const rest = style === 'long' ? [zoneAbbreviation(zone, utcMs), day, date] : [needed && { day, date }[needed]];
    return [clockFace(zone, utcMs), ...rest].filter(Boolean).join(' ');
  };
  return {
    from: startsMs === undefined ? '' : `${phrases.from} ${write(startsMs)}`,
    until: ends === undefined ? '' : `${phrases.until} ${ends === 'open' ? phrases.furtherNotice : write(ends)}`,
  };
}
