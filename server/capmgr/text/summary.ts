/** What, where, until when and what to do, built from an alert's own fields. */
import type { BulletinPart } from '../../core/bulletin.js';
import { DAY_MS } from '../../core/clock.js';
import { isFromNws } from '../../core/eas-mapping.js';
import { clockFace, localDate, type Zone, zoneAbbreviation } from '../../core/local-time.js';
import { placeOf } from '../../core/places.js';
import type { Info } from '../../protocol/cap/alert.js';
import { readVtecs } from '../../protocol/cap/vtec.js';
import { toSevenBit } from '../../protocol/rds/charset.js';
import { RADIOTEXT_LENGTH } from '../../protocol/rds/station-groups.js';
import { EVENTS } from '../../protocol/same/events.js';
import { REGIONS, stateOf } from '../../protocol/same/location.js';
import { kindOf } from '../policy.js';
import { isSpanish, type Phrases, phrasesFor } from './phrases.js';
import { cutAtSentence } from './reflow.js';

export interface Audience {
  zone: Zone;
  /** Whether a code is one of the station's own. Those are named first. */
  isOwn(code: string): boolean;
}

/** The station's own counties are all named, up to the larger number. Others are named up to the smaller. */
const MOST_NAMES = { own: 40, any: 10 };
const LONGEST_NAME = 80;

/** The code decides, but NWS's names are more exact than the codes that it maps them to: WSW covers lake-effect snow. */
export function nameOf({ alert, eventCode }: BulletinPart, info: Info): string {
  const standard = EVENTS.get(eventCode ?? '');
  if (standard && isSpanish(info.language)) return standard.spanishName;
  const isStatement = info.event.endsWith('Statement') && standard?.kind !== 'statement';
  const exact = isFromNws(alert) && readVtecs(info).length > 0 && !isStatement;
  return ((exact && info.event) || standard?.name || info.event || info.headline || 'Alert').slice(0, LONGEST_NAME);
}

export function summaryLines(part: BulletinPart, info: Info, audience: Audience): string[] {
  const phrases = phrasesFor(info.language);
  const time = (utcMs: number) => longTime(utcMs, audience.zone, phrases);
  const endMs = endOf(part, info);
  const startsLater = info.onsetMs !== undefined && info.onsetMs - part.alert.sentMs > 15 * 60_000;
  return [
    nameOf(part, info),
    whereLine(phrases.where, part.sameCodes, info, audience),
    startsLater ? `${phrases.from} ${time(info.onsetMs!)}` : '',
    endMs ? `${phrases.until} ${time(endMs)}` : '',
    actionOf(part, info),
  ].filter(Boolean);
}

/** Such as "For parts of Hancock, Wood and Wyandot, OH". */
export function whereLine(lead: string, codes: readonly string[], info: Info, audience: Audience): string {
  const phrases = phrasesFor(info.language);
  const described = info.areas
    .map((area) => area.description)
    .filter(Boolean)
    .join('; ');
  // Marine zones have names only in the alert itself.
  if (described && codes.every((code) => !placeOf(code).known || REGIONS.get(stateOf(code))?.marine)) {
    return `${lead} ${cutAtSentence(described, 400, '...')}`;
  }
  if (codes.length === 0) return '';
  const own = codes.filter(audience.isOwn);
  const ordered = [...new Set([...own, ...codes])];
  const shown =
    ordered.length <= MOST_NAMES.any + 1
      ? ordered
      : ordered.slice(0, Math.max(MOST_NAMES.any, Math.min(own.length, MOST_NAMES.own)));
  const byState = new Map<string, string[]>();
  for (const { name, state = '' } of shown.map(placeOf)) byState.set(state, [...(byState.get(state) ?? []), name]);
  const groups = Array.from(byState, ([state, names]) => listOf(names, phrases) + (state && `, ${state}`));
  const rest = ordered.length > shown.length ? ` ${phrases.and} ${phrases.more(ordered.length - shown.length)}` : '';
  const partly = hasShapes(info) && !byState.has('') && lead === phrases.where;
  return `${lead} ${partly ? `${phrases.partsOf} ` : ''}${groups.join('; ')}${rest}`;
}

/** The fullest wording that fits RadioText. */
export function headlineOf(part: BulletinPart, audience: Audience, cancelled: boolean): string {
  const [info] = part.infos;
  const phrases = phrasesFor(info.language);
  const isTest = kindOf(part.eventCode) === 'test';
  const name = toSevenBit(cancelled ? `${phrases.cancelled}: ${nameOf(part, info)}` : nameOf(part, info)).replace(
    /\s+/g,
    ' ',
  );
  const own = part.sameCodes.filter(audience.isOwn);
  const counties = (own.length > 0 ? own : part.sameCodes).map((code) => placeOf(code).name);
  // Naming one county would tell listeners in the others that they are safe, so the count of the rest goes with it.
  const places = [...new Set([counties.length, 3, 2, 1])]
    .filter((count) => count > 0 && count <= counties.length)
    .map(
      (count) =>
        ` ${phrases.where.toLowerCase()} ${counties.slice(0, count).join(', ')}${count < counties.length ? ` +${counties.length - count}` : ''}`,
    );
  const endMs = cancelled || isTest ? undefined : endOf(part, info);
  const until = endMs
    ? ` ${phrases.until.toLowerCase()} ${shortTime(endMs, part.alert.sentMs, audience.zone, phrases)}`
    : '';
  const action = cancelled ? '' : actionOf(part, info);
  const urgent = isTest || info.response === 'Shelter' || info.response === 'Evacuate';
  const ending = action && `. ${action.slice(0, -1)}`;

  const wordings = [
    ...places.slice(0, urgent ? undefined : 1).map((place) => place + until + ending),
    ...(isTest ? [ending] : []),
    ...places.map((place) => place + until),
    ...places,
    until,
  ];
  const fitting = wordings.map((rest) => toSevenBit(name + rest)).find((text) => text.length <= RADIOTEXT_LENGTH);
  return fitting ?? name.slice(0, RADIOTEXT_LENGTH);
}

function hasShapes(info: Info): boolean {
  return info.areas.length > 0 && info.areas.every((area) => area.polygons.length + area.circles.length > 0);
}

/** An alert that gives no end is not given one: the default lifetime is the station's own and no forecast. */
function endOf(part: BulletinPart, info: Info): number | undefined {
  return info.endsMs !== undefined && info.endsMs > part.alert.sentMs ? info.endsMs : info.expiresMs;
}

function actionOf(part: BulletinPart, info: Info): string {
  const phrases = phrasesFor(info.language);
  if (kindOf(part.eventCode) === 'test') return phrases.test;
  // A header heard off air has no response type, and these codes imply one.
  const implied = ({ TOR: 'Shelter', EWW: 'Shelter', SPW: 'Shelter', EVI: 'Evacuate' } as const)[part.eventCode ?? ''];
  const response = info.response ?? (part.ending ? undefined : implied);
  return (response && phrases.actions[response]) ?? '';
}

function listOf(names: string[], phrases: Phrases): string {
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} ${phrases.and} ${names.at(-1)}` : names.join('');
}

/** Such as "9:15 PM EDT Mon Apr 13". A stored text may be read a day later, so it always has its date. */
function longTime(utcMs: number, zone: Zone, phrases: Phrases): string {
  const date = localDate(zone, utcMs);
  const day = `${phrases.days[date.getUTCDay()]} ${phrases.months[date.getUTCMonth()]} ${date.getUTCDate()}`;
  return [clockFace(zone, utcMs), zoneAbbreviation(zone, utcMs), day].filter(Boolean).join(' ');
}

function shortTime(utcMs: number, sentMs: number, zone: Zone, phrases: Phrases): string {
  const date = localDate(zone, utcMs);
  if (utcMs - sentMs > 6 * DAY_MS) return `${phrases.months[date.getUTCMonth()]} ${date.getUTCDate()}`;
  const today = date.getUTCDate() === localDate(zone, sentMs).getUTCDate() || utcMs - sentMs < DAY_MS / 4;
  return clockFace(zone, utcMs) + (today ? '' : ` ${phrases.days[date.getUTCDay()]}`);
}
