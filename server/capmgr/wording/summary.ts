/** What, where, until when and what to do: the lines that open a full text, and that are all of a brief. */
import type { Account, Situation } from '../../core/alert/account.js';
import { placeOf } from '../../core/places.js';
import type { Zone } from '../../core/time/local-time.js';
import { SEGMENT_LENGTH } from '../../protocol/oda/words.js';
import { toSevenBit } from '../../protocol/rds/charset.js';
import { type Phrases, phrasesFor } from './phrases.js';
import { cutAtSentence } from './reflow.js';
import { timesOf, type TimeStyle } from './times.js';

interface Style {
  time: TimeStyle;
  /** The hail size and the wind. */
  measures: boolean;
  /** Places that are not the station's own. */
  others: boolean;
  mostNames: number;
}

/** The station's own counties are all named, up to the larger number. Others are named up to the smaller. */
const MOST_NAMES = { own: 40, any: 10 };
const FULL: Style = { time: 'long', measures: true, others: true, mostNames: MOST_NAMES.own };
const BRIEF_SEGMENTS = [2, 3];

export function summaryOf(account: Account, zone: Zone): string {
  return write(account, zone, FULL);
}

/** Two segments if it can be said in two. Every county is named if that can be done in three. */
export function briefOf(account: Account, zone: Zone, extraLines: string[]): string {
  const own = { ...FULL, others: false };
  const plain: Style = { ...own, measures: false, time: 'short' };
  const wording = (style: Style) => toSevenBit([write(account, zone, style), ...extraLines].join('\n'));
  const styles: Style[] = [own, { ...own, time: 'short' }, { ...own, measures: false }, plain];
  for (const segments of BRIEF_SEGMENTS)
    for (const style of styles) {
      const text = wording(style);
      if (text.length <= segments * SEGMENT_LENGTH) return text;
    }
  for (let mostNames = 15; ; mostNames--) {
    const text = wording({ ...plain, mostNames });
    if (mostNames === 1 || text.length <= BRIEF_SEGMENTS.at(-1)! * SEGMENT_LENGTH) return text;
  }
}

function write({ language, situations }: Account, zone: Zone, style: Style): string {
  const phrases = phrasesFor(language);
  const own = situations.filter(({ ownCount }) => ownCount > 0);
  const shown = style.others || own.length === 0 ? [...new Set([...own, ...situations])] : own;
  const lines = shown.flatMap((situation, i) => {
    const { from, until } = timesOf(situation, style.time, zone, phrases);
    const isLike = (other?: Situation) => other?.name === situation.name && other.action === situation.action;
    return [
      isLike(shown[i - 1]) ? '' : situation.name,
      whereLine(situation, phrases, style),
      from,
      until,
      ...(isLike(shown[i + 1]) ? [] : [situation.action, style.measures ? measuresOf(situation, phrases) : '']),
    ];
  });
  return toSevenBit(lines.filter(Boolean).join('\n'));
}

/** Such as "For parts of Hancock, Wood and Wyandot, OH". */
function whereLine({ places, ownCount, described, partly }: Situation, phrases: Phrases, style: Style): string {
  if (described) return `${phrases.where} ${cutAtSentence(described, 10 * style.mostNames, '...')}`;
  if (places.length === 0) return '';
  const all = style.others || ownCount === 0 ? places : places.slice(0, ownCount);
  const most = Math.min(
    style.mostNames,
    all.length <= MOST_NAMES.any + 1 ? Infinity : Math.max(MOST_NAMES.any, ownCount),
  );
  const inPart = partly && all.every((code) => placeOf(code).state);
  return `${phrases.where} ${inPart ? `${phrases.partsOf} ` : ''}${placeList(all, phrases, most)}`;
}

/** Such as "Orleans and Jefferson, LA; Hancock, MS". */
export function placeList(codes: readonly string[], phrases: Phrases, most = MOST_NAMES.own): string {
  const byState = new Map<string, string[]>();
  for (const { name, state = '' } of codes.slice(0, most).map(placeOf))
    byState.set(state, [...(byState.get(state) ?? []), phrases.place(name)]);
  const groups = Array.from(byState, ([state, names]) => listOf(names, phrases) + (state && `, ${state}`));
  return groups.join('; ') + (codes.length > most ? ` ${phrases.and} ${phrases.more(codes.length - most)}` : '');
}

function listOf(names: string[], phrases: Phrases): string {
  // Lewis and Clark is one county.
  const comma = names.some((name) => name.includes(' and ')) ? ',' : '';
  return names.length > 1 ? `${names.slice(0, -1).join(', ')}${comma} ${phrases.and} ${names.at(-1)}` : names.join('');
}

function measuresOf({ hailInches, windMph }: Situation, phrases: Phrases): string {
  const measures = [hailInches && phrases.hail(hailInches), windMph && phrases.wind(windMph)];
  return measures.flatMap((measure) => (measure ? `${measure}.` : [])).join(' ');
}
