/** Finds counties by what people type or paste. */
import { allCounties, placeName, placeOf } from '../core/places.js';
import { parseSameCode, REGIONS, sameCodeFromUgc, stateOf } from '../protocol/same/location.js';

const FILLERS = ['county', 'counties', 'parish', 'parishes', 'borough', 'co'];
const CODE = /\b(?:\d{5,6}|[A-Z]{2}[CZ]\d{3})\b/g;

const wordsOf = (text: string) =>
  text
    .normalize('NFD')
    .replace(/\p{M}|[.'’]/gu, '')
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
/** "De Soto", "DeSoto" and "Desoto Parish" are one place, and so are "Saint" and "St." */
const spelling = (text: string) =>
  wordsOf(text)
    .filter((word, i) => i === 0 || !FILLERS.includes(word))
    .map((word) => (word === 'saint' ? 'st' : word.replace(/[^a-z]/g, '')))
    .join('');

/** Counties and states in which each word starts a word of the name, the state or the code. */
export function searchPlaces(search: string): string[] {
  if (/^\d{6}$/.test(search.trim())) return [search.trim()];
  const words = wordsOf(search.replace(/\bsaint\b/gi, 'st')).filter(
    (word) => !['county', 'parish', 'borough'].includes(word),
  );
  if (words.length === 0) return [];
  return [...allCounties(), ...Array.from(REGIONS.keys(), (state) => `0${state}000`)].filter((code) => {
    const known = ` ${wordsOf(`${placeName(code)} ${REGIONS.get(stateOf(code))?.name} ${code} ${code.slice(1)}`).join(' ')}`;
    return words.every((word) => known.includes(` ${word}`));
  });
}

export interface PastedPlaces {
  codes: string[];
  /** What was not taken, each with the reason in a sentence. */
  unread: string[];
}

/**
 * Reads a list as a state plan, a spreadsheet or another unit writes it. A name with no state is looked for in the state
 * that follows it in the line, and then among the states of the rest and of `near`. One that is still in doubt is never guessed.
 */
export function readPlaces(text: string, near: readonly string[] = []): PastedPlaces {
  const byName = new Map<string, string[]>();
  for (const code of allCounties()) {
    const name = spelling(placeOf(code).name);
    byName.set(name, [...(byName.get(name) ?? []), code]);
  }
  const codes: string[] = [];
  const unread: string[] = [];
  const named: { typed: string; candidates: string[] }[] = [];
  for (const line of text.split(/[\n;]+/)) {
    // Where a line has codes, its words only label them.
    const written = line.match(CODE) ?? [];
    for (const typed of written) {
      const code = parseSameCode(typed) ?? sameCodeFromUgc(typed);
      if (code && placeOf(code).known) codes.push(code);
      else unread.push(`${typed} is not the code of a county.`);
    }
    if (written.length === 0) named.push(...namesIn(line, byName, near.map(stateOf)));
  }
  const sure = named.flatMap(({ candidates }) => (candidates.length === 1 ? candidates : []));
  const states = new Set([...near, ...codes, ...sure].map(stateOf));
  for (const { typed, candidates } of named) {
    const nearby = candidates.length > 1 ? candidates.filter((code) => states.has(stateOf(code))) : candidates;
    if (nearby.length === 1) codes.push(nearby[0]!);
    else if (candidates.length === 0) unread.push(`No county is named “${typed}”.`);
    else unread.push(`“${typed}” could be ${candidates.length} places. Add its state, or find it by name.`);
  }
  return { codes: [...new Set(codes)], unread };
}

function stateNamed(text: string): string | undefined {
  const typed = wordsOf(text).join(' ');
  return [...REGIONS].find(([, { abbreviation, name }]) =>
    [abbreviation, name].some((one) => one.toLowerCase() === typed),
  )?.[0];
}

function namesIn(
  line: string,
  byName: Map<string, string[]>,
  home: string[],
): { typed: string; candidates: string[] }[] {
  const inState = (name: string, state?: string) =>
    (byName.get(spelling(name)) ?? []).filter((code) => !state || stateOf(code) === state);
  const pieces = line
    .split(/[,\t]/)
    .flatMap((piece) => (byName.has(spelling(piece)) ? piece : piece.split(/(?:^|\s)(?:and|&)\s/)))
    .map((piece) => piece.trim())
    .filter(Boolean);
  const found = [];
  let state: string | undefined;
  // From the end, since a state comes after its counties.
  for (const [i, typed] of [...pieces.entries()].reverse()) {
    const asState = stateNamed(typed);
    // "Washington" is a county too. It is the state only after that state's counties, and if no county that is nearer fits.
    const asCounty = inState(typed).map(stateOf);
    const isState =
      asCounty.length === 0 ||
      (!(state ? [state] : home).some((nearer) => nearer !== asState && asCounty.includes(nearer)) &&
        pieces.slice(0, i).every((name) => inState(name, asState).length > 0));
    if (asState && i > 0 && isState) {
      state = asState;
      continue;
    }
    const [, name = '', letters = ''] = /^(.+)\s\(?([A-Za-z]{2})\)?$/.exec(typed) ?? [];
    const own = stateNamed(letters) ? inState(name, stateNamed(letters)) : [];
    found.unshift({ typed, candidates: own.length > 0 ? own : inState(typed, state) });
  }
  return found;
}
