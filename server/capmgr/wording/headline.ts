/** An event in RadioText's 64 characters: as one line, or as pages that between them name every county. */
import type { Situation } from '../../core/alert/account.js';
import { placeOf, spanishPlace } from '../../core/places.js';
import type { Zone } from '../../core/time/local-time.js';
import { decodeRdsText, encodeRdsText } from '../../protocol/rds/charset.js';
import { RADIOTEXT_LENGTH } from '../../protocol/rds/station-groups.js';
import { NATIONWIDE, REGIONS, stateOf } from '../../protocol/same/location.js';
import { sendsUphill, shortActionOf } from './actions.js';
import { isSpanish, phrasesFor } from './phrases.js';
import { shortNamesOf } from './short-names.js';
import { timesOf } from './times.js';

/** The pieces of a line. Each but the name is empty or starts with its separator. */
export interface Line {
  name: string;
  /** " for " */
  lead: string;
  /** Stands for all the places: the alert's own words for waters, or nothing for the whole country. */
  everywhere?: string;
  /** " on the water", for marine zones whose names do not fit. */
  afloat: string;
  spanish: boolean;
  /** A later start, which is never left out. */
  from: string;
  until: string;
  action: string;
  shortAction: string;
  /** The action is worth more pages, or fewer places. */
  actionFirst: boolean;
  /** Which of the two to keep, if only one fits. */
  keepsAction: boolean;
}

interface Wording {
  name: string;
  ending: string;
}

export function lineOf(situation: Situation, language: string, zone: Zone, actionFirst: boolean): Line {
  const phrases = phrasesFor(language);
  const lowered = (words: string) => words && ` ${words[0]!.toLowerCase()}${words.slice(1)}`;
  const closing = (action: string) => inRdsLetters(action && `. ${action.slice(0, -1)}`);
  const { ending, ends, places, action } = situation;
  const timed = ending && ends === 'open' ? { ...situation, ends: undefined } : situation;
  const { from, until } = timesOf(timed, 'short', zone, ending ? { ...phrases, until: phrases.at } : phrases);
  const isMarine = places.length > 0 && places.every((code) => REGIONS.get(stateOf(code))?.marine);
  return {
    name: inRdsLetters(situation.name).replace(/\s+/g, ' '),
    lead: `${lowered(phrases.where)} `,
    everywhere: situation.places[0] === NATIONWIDE ? '' : situation.described && inRdsLetters(situation.described),
    afloat: isMarine && !/Marine|Marítimo/.test(situation.name) ? ` ${phrases.onTheWater}` : '',
    spanish: isSpanish(language),
    from: inRdsLetters(lowered(from)),
    until: inRdsLetters(lowered(until)),
    action: closing(action),
    shortAction: closing(shortActionOf(action)),
    actionFirst,
    keepsAction: actionFirst || sendsUphill(action),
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
  const [both, ...lesser] = wordingsOf(line);
  const tries = [
    ...counts.slice(0, line.actionFirst ? undefined : 1).map((count) => [count, both!] as const),
    ...lesser.flatMap((wordings) => counts.map((count) => [count, wordings] as const)),
  ];
  for (const [count, wordings] of tries) {
    const text = firstFitted(line, codes.slice(0, count), codes.length, wordings);
    if (text) return text;
  }
  return withCutName(line, codes.slice(0, 1), codes.length);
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
    const text = firstFitted(line, some, codes.length, wordingsOf(line).flat());
    pages.push({ text: text ?? withCutName(line, some, codes.length), codes: some });
    from += count;
  }
  return pages;
}

/** In groups that each say less than the one before. Within a group the same is said in ever fewer letters. */
function wordingsOf({ name, until, action, shortAction, keepsAction }: Line): Wording[][] {
  const { names, barest } = shortNamesOf(name);
  const both = [until + action, until + shortAction, until.replace(':00', '') + shortAction];
  const [acting, timing] = [[action, shortAction], [until]].map((endings) => endings.filter(Boolean));
  const [first, second] = (keepsAction ? [acting!, timing!] : [timing!, acting!]).filter(({ length }) => length > 0);
  const group = (some: string[], endings: string[] = []) =>
    some.flatMap((one) => endings.map((ending) => ({ name: one, ending })));
  return [
    group(names, both),
    group(names, first),
    group([barest], [...both, ...(first ?? [])]),
    group([...names, barest], second),
    group([...names, barest], ['']),
  ];
}

function firstFitted(line: Line, codes: readonly string[], total: number, wordings: Wording[]): string | undefined {
  for (const { name, ending } of wordings) {
    const text = fitted({ ...line, name }, codes, total, ending);
    if (text) return text;
  }
  return undefined;
}

/** A county is named even if that costs the last words of the event's name. */
function withCutName(line: Line, codes: readonly string[], total: number): string {
  const words = shortNamesOf(line.name).barest.split(' ');
  const wordings = words.map((_, cut) => ({ name: words.slice(0, words.length - cut).join(' '), ending: '' }));
  return firstFitted(line, codes, total, wordings) ?? withoutPlaces(line);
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
  const [zone, ...others] = line.everywhere ? line.everywhere.split('; ') : [];
  const groups = wordingsOf(line);
  const saying = (where: string, some: Wording[][]) =>
    some.flat().map(({ name, ending }) => ({ name: name + where, ending }));
  const wordings = [
    ...(zone ? saying(`: ${line.everywhere}`, groups.slice(0, 2)) : []),
    ...(others.length > 0 ? saying(`: ${zone} +${others.length}`, groups.slice(0, 2)) : []),
    ...saying(line.afloat, groups),
  ];
  return firstFitted(line, [], 0, wordings) ?? line.name.slice(0, RADIOTEXT_LENGTH);
}

function inRdsLetters(text: string): string {
  return /[^ -~]/.test(text) ? decodeRdsText(encodeRdsText(text)) : text;
}
