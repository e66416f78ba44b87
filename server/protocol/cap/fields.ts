/** CAP's fields as text, and the rules that turn them into an `Alert`. The XML and JSON readers share them. */
import { type Circle, isOnEarth, type Point, toRing } from '../geometry.js';
import { InputError, quote } from '../input-error.js';
import { parseSameCode, sameCodeFromUgc } from '../same/location.js';
import * as cap from './alert.js';
import { parseTime } from './time.js';

/** Every non-empty value of a field, by its name in CAP. */
export type Fields = (name: string) => string[];
export type Pair = [name: string, value: string];

export interface AreaFields {
  description: string;
  geocodes: Pair[];
  polygons: Point[][];
  circles: string[];
}

export interface InfoFields {
  fields: Fields;
  eventCodes: Pair[];
  parameters: Pair[];
  resources: cap.Resource[];
  areas: AreaFields[];
}

export function buildAlert(format: cap.Alert['format'], fields: Fields, infoFields: InfoFields[]): cap.Alert {
  const doubts: string[] = [];
  const identifier = required(fields, 'identifier');
  const infos = infoFields.map((info) => buildInfo(info, doubts));
  const expired = infos.flatMap((info) => cap.parameterValues(info, 'expiredReferences'));
  return {
    format,
    identifier,
    sender: required(fields, 'sender'),
    sentMs: parseTime(required(fields, 'sent'), 'sent'),
    status: requiredChoice(fields, 'status', cap.STATUSES),
    msgType: requiredChoice(fields, 'msgType', cap.MESSAGE_TYPES),
    // CAP 1.0 made the scope optional.
    scope: format === 'cap1.0' && !fields('scope')[0] ? 'Public' : requiredChoice(fields, 'scope', cap.SCOPES),
    references: [...fields('references'), ...expired].flatMap((list) => readReferences(list, format)),
    infos,
    doubts: [...new Set(doubts)].slice(0, 5),
  };
}

function buildInfo({ fields, eventCodes, parameters, resources, areas }: InfoFields, doubts: string[]): cap.Info {
  const text = (name: string) => fields(name)[0] ?? '';
  const named = parameters.map(([name, value]): Pair => [name.toUpperCase(), value]);
  const optionalTime = (name: string, value = text(name)) => {
    try {
      return value ? parseTime(value, name) : undefined;
    } catch (error) {
      doubts.push((error as InputError).message);
      return undefined;
    }
  };
  return {
    language: text('language').toLowerCase().replace('_', '-') || 'en-us',
    event: text('event').replace(/\s+/g, ' '),
    eventCode: sameEventCode(eventCodes),
    category: choice(fields('category').slice(0, 1), cap.CATEGORIES),
    response: choice(fields('responseType'), cap.RESPONSES),
    urgency: choice(fields('urgency'), cap.URGENCIES) ?? 'Unknown',
    severity: choice(fields('severity'), cap.SEVERITIES) ?? 'Unknown',
    // CAP 1.1 folded 1.0's "Very Likely" into "Likely".
    certainty: choice([text('certainty').replace(/^very\s+/i, '')], cap.CERTAINTIES) ?? 'Unknown',
    onsetMs: laterOf(optionalTime('onset'), optionalTime('effective')),
    expiresMs: text('expires') ? parseTime(text('expires'), 'expires') : undefined,
    endsMs: optionalTime('ends', text('ends') || cap.parameterValues({ parameters: named }, 'eventEndingTime')[0]),
    senderName: text('senderName'),
    headline: text('headline'),
    description: text('description'),
    instruction: text('instruction'),
    parameters: named,
    resources,
    areas: areas.map((area) => buildArea(area, doubts)),
  };
}

/** NWS writes "NWS" where there is no EAS code. Its own code list is never used: there, LEW is lake-effect snow. */
function sameEventCode(eventCodes: Pair[]): string | undefined {
  return eventCodes
    .filter(([name]) => name.toUpperCase() === 'SAME')
    .map(([, value]) => value.toUpperCase())
    .find((code) => /^[A-Z]{3}$/.test(code) && code !== 'NWS');
}

function buildArea({ description, geocodes, polygons, circles }: AreaFields, doubts: string[]): cap.Area {
  const values = (name: RegExp) =>
    geocodes.flatMap(([key, value]) => (name.test(key) ? value.split(/[\s,;]+/) : [])).filter(Boolean);
  const zones = values(/^UGC$/i).map((zone) => zone.toUpperCase());
  const given = values(/^(SAME|FIPS6?)$/i).flatMap((value) => {
    const code = parseSameCode(value);
    if (!code) doubts.push(`${quote(value)} is not a SAME code`);
    return code ?? [];
  });
  const sameCodes = given.length > 0 ? given : zones.flatMap((zone) => sameCodeFromUgc(zone) ?? []);

  const rings = polygons.flatMap((points) => {
    const ring = toRing(points);
    return ring ? [ring] : [];
  });
  const discs = circles.flatMap((text) => readCircle(text) ?? []);
  const sound = rings.length === polygons.length && discs.length === circles.length;
  if (!sound) doubts.push('a polygon or circle is unreadable, so the location codes decide');
  // Codes can stand in for doubtful shapes. Without codes, the sound shapes are all that there is.
  const useShapes = sound || sameCodes.length === 0;
  return {
    description: description.replace(/\s+/g, ' '),
    sameCodes: [...new Set(sameCodes)],
    zones,
    polygons: useShapes ? rings : [],
    // A circle with no radius marks an epicenter, not an area.
    circles: useShapes ? discs.filter((circle) => circle.radiusKm > 0) : [],
  };
}

/** CAP writes latitude first. */
export function readPoints(text: string): Point[] {
  return text
    .replace(/\s+/g, ' ')
    .replace(/ ?, ?/g, ',')
    .split(' ')
    .map((pair) => {
      const numbers = pair.split(',');
      return { latitude: Number(numbers[0] || NaN), longitude: Number(numbers[1] || NaN) };
    });
}

function readCircle(text: string): Circle | undefined {
  const [, centre, radius] = /^(.+) (\S+)$/.exec(text.replace(/\s+/g, ' ')) ?? [];
  const [point, extra] = readPoints(centre ?? '');
  const radiusKm = Number(radius);
  return point && !extra && isOnEarth(point) && radiusKm >= 0 && radiusKm < 20_000 ? { ...point, radiusKm } : undefined;
}

/** "sender,identifier,sent" separated by white space. CAP 1.0 wrote "identifier/sender". */
function readReferences(list: string, format: cap.Alert['format']): cap.Reference[] {
  const flat = list.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
  // Senders with spaces in their names break the rule and exist, so a reference ends after its time where it has one.
  const entries = /,\d{4}-\d\d-\d\dT/i.test(flat) ? flat.split(/(?<=,\d{4}-\d\d-\d\dT\S{1,30}) /i) : flat.split(' ');
  return entries.map((entry) => {
    const [first = '', second] = entry.split(',');
    if (second !== undefined) return { sender: first, identifier: second };
    const slash = format === 'cap1.0' ? entry.lastIndexOf('/') : -1;
    return slash < 0
      ? { sender: '', identifier: entry }
      : { sender: entry.slice(slash + 1), identifier: entry.slice(0, slash) };
  });
}

function laterOf(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : Math.max(a, b);
}

function required(fields: Fields, name: string): string {
  const [value] = fields(name);
  if (value === undefined) throw new InputError(`the alert has no <${name}>, which CAP requires`);
  return value;
}

/** The first of `choices` that is among the values, whatever their letter case. */
function choice<Choice extends string>(values: string[], choices: readonly Choice[]): Choice | undefined {
  return choices.find((candidate) => values.some((value) => value.toLowerCase() === candidate.toLowerCase()));
}

function requiredChoice<Choice extends string>(fields: Fields, name: string, choices: readonly Choice[]): Choice {
  const value = required(fields, name);
  const chosen = choice([value], choices);
  if (!chosen) throw new InputError(`<${name}> is ${quote(value)}, and must be one of ${choices.join(', ')}`);
  return chosen;
}
