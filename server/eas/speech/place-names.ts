/** Spells out English roads, saints, compass points and states. What could be read two ways is left as written. */
import { REGIONS } from '../../protocol/same/location.js';
import type { Rule } from './rule.js';

const STATES = new Map(
  [...REGIONS.values()].filter(({ marine }) => !marine).map(({ abbreviation, name }) => [abbreviation, name]),
);
/** States whose letters are also a word, and those whose letters are also short for something else. */
const ALSO_WORDS = ['AS', 'HI', 'ID', 'IN', 'OK', 'OR'];
const ALSO_SHORT = ['AL', 'CO', 'CT', 'DE', 'LA', 'MD', 'ME', 'MT', 'NE', 'OH', 'PA', 'VA'];
const SAINTS =
  /^(Augustine|Bernard|Catherine|Charles|Clair|Cloud|Croix|Francis|Francois|George|Helena|James|John|Johns|Joseph|Landry|Lawrence|Louis|Lucie|Martin|Mary|Mary's|Marys|Paul|Petersburg|Simons|Tammany|Thomas)$/i;
const STREETS = /^(Main|Oak|Elm|Pine|Maple|Canal|Church|Front|Market|Broad|First|Second|Third|\d+(st|nd|rd|th))$/i;
/** Words that are no part of a street's name, even with a capital. */
const PLAIN_WORDS =
  /^(in|of|on|for|and|or|near|at|to|from|the|is|now|evacuate|avoid|leave|call|contact|see|ask|Service|(north|south|east|west|central)\w+)$/i;
/** A letter after one of these is a label, and neither a direction nor a state. */
const LABELS =
  '(?:[Zz]one|ZONE|[Aa]rea|AREA|[Ss]ect(?:or|ion)|SECTOR|[Bb]uilding|[Ll]ot|[Uu]nit|[Gg]ate|[Ww]ing|[Ee]xit)[Ss]?';
const UNLABELED = `(?<!\\b${LABELS} (?:\\d{1,3} )?|\\b[A-Z],? (?:(?:and|or|AND|OR) )?)`;
const WINDS: Record<string, string> = { N: 'north', S: 'south', E: 'east', W: 'west' };
const SHORT_FORMS = new Map(
  Object.entries({
    hwy: 'Highway',
    rd: 'Road',
    ave: 'Avenue',
    blvd: 'Boulevard',
    pkwy: 'Parkway',
    ln: 'Lane',
    cir: 'Circle',
    rte: 'Route',
    mtn: 'Mountain',
    approx: 'approximately',
    dept: 'Department',
    intl: 'International',
    nws: 'National Weather Service',
  }),
);
/** These are spelled out only before a name. */
const TITLES: Record<string, string> = { mt: 'Mount', ft: 'Fort', pt: 'Point', ste: 'Sainte', nr: 'near' };
const ROADS: Record<string, string> = {
  I: 'Interstate',
  US: 'U S',
  'U.S.': 'U S',
  SR: 'State Route',
  CR: 'County Road',
  FM: 'F M',
};

const direction = (point: string) =>
  point.replace(/[NS][EW]$|./g, (part) => ` ${part.replace(/./g, (letter) => WINDS[letter]!)}`).trim();

export const PLACE_NAMES: Rule[] = [
  [/(?<![\w.])(I(?=-)|US|U\.S\.|SR|CR|FM)[- ](?=\d+\b(?!\.\d))/g, (_, kind) => `${ROADS[kind]} `],
  [/(?<!\d ?)\bMM ?(?=\d)/g, 'mile marker '],
  [/\b([A-Za-z]{2,6})\b(?:\.(?= [a-z\d]|,))?/g, (match, short) => SHORT_FORMS.get(short.toLowerCase()) ?? match],
  [
    /\b(Mt|Ft|FT|Pt|PT|Ste|STE|[Nn]r|(?<=^|[.!] |\b(?:ON|OF|TO|AT|NEAR|on|of|to|at|near) )MT)\.? (?=[A-Z][A-Za-z]{2})/g,
    (_, title) => `${TITLES[title.toLowerCase()]} `,
  ],
  [
    /\b(Interstate|Highway|Route|Road|U S|F M) ([1-9])(\d\d)\b(?![.,]\d)/gi,
    (match, kind, first, rest) => (rest === '00' ? match : `${kind} ${first} ${rest.replace(/^0/, 'oh ')}`),
  ],
  [/\bS[Tt]\b(?<=(?:([\w']{1,30}) )?..)(\.?)(?=(?: ([\w']{1,30}))?)/g, streetOrSaint],
  [
    /\b(?:DR\b|Dr\b(?!\.? [A-Z]))(?<=\b([A-Z][a-z]{1,30}) ..)(?:\.(?= [a-z]))?/g,
    (match, before) => (PLAIN_WORDS.test(before) ? match : 'Drive'),
  ],
  [/(?<=[a-z] )Co\.?(?= (?:Sheriff|EMA\b|Emergency Management|Road \d))/g, 'County'],
  [new RegExp(`\\b${UNLABELED}([NS]{1,2}[EW]|[EW][NS][EW]|[NSEW])(?= (?:of|Of|OF)\\b)`, 'g'), direction],
  [
    new RegExp(
      `\\b${UNLABELED}(?:(?<=\\d )([NSEW])(?= [A-Z][a-z])|(?<![A-Z][a-z]{1,30} )([NSEW])\\.?(?= (?:Fork|Branch|[A-Z\\d]\\w{1,30} (?:Street|Avenue|Road|Drive|Boulevard))\\b))`,
      'g',
    ),
    (match) => direction(match[0]!),
  ],
  [/ ([A-Z]{2})\b(?<=(.{1,50}) ..)(?=(.{0,7}))/g, stateOrLetters],
];

function streetOrSaint(match: string, before = '', stop: string, after = ''): string {
  const street = `Street${/^[a-z]/.test(after) ? '' : stop}`;
  const followsName = /^[A-Z\d]/.test(before) && !PLAIN_WORDS.test(before);
  if (STREETS.test(before)) return street;
  if (!/^[A-Z]/.test(after) || PLAIN_WORDS.test(after)) return followsName ? street : match;
  if (!followsName || /^(Port|Mount|Fort)$/i.test(before)) return 'Saint';
  return /^(Lake|Bay|North|South|East|West|Central|Upper|Lower)$/i.test(before) && SAINTS.test(after) ? 'Saint' : match;
}

function stateOrLetters(match: string, letters: string, before: string, after: string): string {
  const state = STATES.get(letters);
  if (!state) return match;
  const hasZip = /^ \d{5}\b/.test(after);
  if (!hasZip && (/^[- ]\d|^-/.test(after) || new RegExp(`\\b${LABELS}$`).test(before))) return match;
  const isDoubtful = ALSO_WORDS.includes(letters) || ALSO_SHORT.includes(letters);
  if (!isDoubtful) return /\b([A-Z][A-Za-z]*,?|in)$/.test(before) ? ` ${state}` : match;
  const closes = hasZip || /^([.,;)]|$)/.test(after);
  const followsComma = /\b[A-Z][a-z]+,$/.test(before) && (letters !== 'ID' || hasZip);
  const followsTown =
    /\b(in|near|Weather Service)( [A-Z][a-z]+){1,3},?$/.test(before) && !/(Street|Avenue|Road)$/.test(before);
  const isState = (followsComma && (closes || ALSO_SHORT.includes(letters))) || (followsTown && closes);
  return isState ? ` ${state}` : match;
}
