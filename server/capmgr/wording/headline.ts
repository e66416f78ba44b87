/** An event in RadioText's 64 characters: as one line, or as pages that between them name every county. */
import type { Situation } from '../../core/account.js';
import type { Zone } from '../../core/local-time.js';
import { placeOf, spanishPlace } from '../../core/places.js';
import { decodeRdsText, encodeRdsText } from '../../protocol/rds/charset.js';
import { RADIOTEXT_LENGTH } from '../../protocol/rds/station-groups.js';
import { NATIONWIDE } from '../../protocol/same/location.js';
import { isSpanish, phrasesFor } from './phrases.js';
import { timesOf } from './times.js';

/** The pieces of a line. Each but the name is empty or starts with its separator. */
export interface Line {
  name: string;
  /** " for " */
  lead: string;
  /** Stands for all the places: the alert's own words for waters, or nothing for the whole country. */
  everywhere?: string;
  spanish: boolean;
  /** A later start, which is never left out. */
  from: string;
  until: string;
  action: string;
  /** Which of the two to keep, if only one fits. */
  actionFirst: boolean;
}

export function lineOf(situation: Situation, language: string, zone: Zone, actionFirst: boolean): Line {
  const phrases = phrasesFor(language);
  const lowered = (words: string) => words && ` ${words[0]!.toLowerCase()}${words.slice(1)}`;
  const { from, until } = timesOf(situation, 'short', zone, phrases);
  return {
    name: inRdsLetters(situation.name).replace(/\s+/g, ' '),
    lead: `${lowered(phrases.where)} `,
    everywhere: situation.places[0] === NATIONWIDE ? '' : situation.described && inRdsLetters(situation.described),
    spanish: isSpanish(language),
    from: inRdsLetters(lowered(from)),
    until: inRdsLetters(lowered(until)),
    action: inRdsLetters(situation.action && `. ${situation.action.slice(0, -1)}`),
    actionFirst,
  };
}

/** The codes that a line names. */
export function ownPlacesOf({ places, ownCount }: Situation): string[] {
  return ownCount > 0 ? places.slice(0, ownCount) : places;
}

/** The fullest wording that fits, with as many of the places as leave room for the rest. */
export function headlineOf(line: Line, codes: readonly string[]): string {
  if (line.everywhere !== undefined) return withoutPlaces(line);
  const counts = [...new Set([codes.length, 3, 2, 1])].filter((count) => count <= codes.length);
  const [both, ...lesser] = endingsOf(line);
  const tries = [
    ...counts.slice(0, line.actionFirst ? undefined : 1).map((count) => [count, both] as const),
    ...lesser.flatMap((ending) => counts.map((count) => [count, ending] as const)),
  ];
  for (const [count, ending] of tries) {
    const text = fitted(line, codes.slice(0, count), codes.length, ending!);
    if (text) return text;
  }
  return withoutPlaces(line);
}

/** The fewest pages that name every place and keep `kept`. Each page then says as much more as fits. */
export function pagesOf(line: Line, codes: readonly string[], kept: string): { text: string; codes: string[] }[] {
  if (line.everywhere !== undefined) return [{ text: withoutPlaces(line), codes: [...codes] }];
  const pages: { text: string; codes: string[] }[] = [];
  for (let from = 0; from < codes.length || pages.length === 0;) {
    const fits = (count: number) => fitted(line, codes.slice(from, from + count), codes.length, kept);
    let count = codes.length - from;
    // No page holds more than this many, and a statewide station has hundreds.
    for (count = Math.min(count, 12); count > 1 && !fits(count);) count--;
    const some = codes.slice(from, from + count);
    const text = endingsOf(line).map((ending) => fitted(line, some, codes.length, ending));
    pages.push({ text: text.find(Boolean) ?? withoutPlaces(line), codes: some });
    from += count;
  }
  return pages;
}

function endingsOf({ until, action, actionFirst }: Line): string[] {
  return [until + action, ...(actionFirst ? [action || until, until] : [until || action, action]), ''];
}

/** Naming some counties would tell listeners in the others that they are safe, so the count of the rest goes with them. */
function fitted(
  { name, lead, from, spanish }: Line,
  codes: readonly string[],
  total: number,
  ending: string,
): string | undefined {
  const places = inRdsLetters(
    codes.map((code) => (spanish ? spanishPlace(placeOf(code).name) : placeOf(code).name)).join(', '),
  );
  const rest = total > codes.length ? ` +${total - codes.length}` : '';
  const leads = codes.length === 0 ? [''] : name.includes(':') ? [lead, ', '] : [lead, ': '];
  return leads
    .map((word) => name + word + places + rest + from + ending)
    .find(({ length }) => length <= RADIOTEXT_LENGTH);
}

function withoutPlaces(line: Line): string {
  const names = [...(line.everywhere ? [`${line.name}: ${line.everywhere}`] : []), line.name];
  const wordings = names.flatMap((name) => endingsOf(line).map((ending) => fitted({ ...line, name }, [], 0, ending)));
  return wordings.find(Boolean) ?? line.name.slice(0, RADIOTEXT_LENGTH);
}

function inRdsLetters(text: string): string {
  return /[^ -~]/.test(text) ? decodeRdsText(encodeRdsText(text)) : text;
}
