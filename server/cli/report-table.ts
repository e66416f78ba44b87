/** `render --report`, as a table for people. */
import type { EventReport } from '../app/render/air-report.js';
import { placeOf } from '../core/places.js';
import { printable } from './failure.js';

const HEADINGS = ['Arrived', 'RadioText', 'Brief sent', 'Brief heard', 'Full sent', 'Full heard'];
const MOST_PLACES = 3;

export function reportTable(events: readonly EventReport[]): string {
  const row = (cells: string[], last: string) =>
    `${cells.map((cell, i) => cell.padStart(HEADINGS[i]!.length)).join('  ')}  ${last}`;
  const rows = events.map((event) => {
    const { name, counties, missedDeadline } = event;
    const times = [
      event.arrivedSeconds,
      event.radioTextSeconds,
      event.briefSentSeconds,
      event.briefHeardSeconds,
      event.fullSentSeconds,
      event.fullHeardSeconds,
    ];
    const places = counties
      .slice(0, MOST_PLACES)
      .map((code) => placeOf(code).name)
      .join(', ');
    const rest = counties.length > MOST_PLACES ? ` +${counties.length - MOST_PLACES}` : '';
    return row(
      times.map((seconds) => (seconds === null ? 'never' : `${Math.round(seconds)} s`)),
      `${name} for ${places}${rest}${missedDeadline ? ' (MISSED ITS DEADLINE)' : ''}`,
    );
  });
  const key =
    'Arrivals count from the start, and the other times from the arrival. "Heard" is by the reference receivers.';
  return printable([row(HEADINGS, 'Event'), ...rows, '', key].join('\n'));
}
