/** Text in, sentences that any voice says rightly out: times, zones, units, roads, abbreviations and NWS's dots. */
import { REGIONS } from '../../protocol/same/location.js';

type Rule = [pattern: RegExp, replacement: string | ((match: string, ...groups: string[]) => string)];

/** A longer one is split at a comma or a word, so that there is always somewhere to stop. */
const LONGEST_SENTENCE = 500;

const ZONES: Record<string, [english: string, spanish: string]> = {
  A: ['Atlantic', 'del Atlántico'],
  E: ['Eastern', 'del este'],
  C: ['Central', 'del centro'],
  M: ['Mountain', 'de la montaña'],
  P: ['Pacific', 'del Pacífico'],
  AK: ['Alaska', 'de Alaska'],
  H: ['Hawaii', 'de Hawái'],
  S: ['Samoa', 'de Samoa'],
  Ch: ['Chamorro', 'de Guam'],
};
const ZONE = new RegExp(`\\b(${Object.keys(ZONES).join('|')})([SD])T\\b`, 'g');
const STATES = new Map(
  [...REGIONS.values()].filter(({ marine }) => !marine).map(({ abbreviation, name }) => [abbreviation, name]),
);
/** In a text in capitals these are more often words. */
const ALSO_WORDS = ['AS', 'HI', 'IN', 'ME', 'OH', 'OK', 'OR', 'LA', 'DE', 'ID', 'AL', 'PA', 'CO'];
const SAINTS =
  /^(Augustine|Bernard|Charles|Clair|Cloud|Croix|Francis|Francois|George|Helena|James|John|Johns|Joseph|Landry|Lawrence|Louis|Lucie|Martin|Mary|Mary's|Marys|Paul|Petersburg|Simons|Tammany|Thomas)$/i;
const WINDS: Record<string, string> = { N: 'north', S: 'south', E: 'east', W: 'west' };
const UNITS: Record<string, string> = {
  mph: 'miles per hour',
  kt: 'knots',
  kts: 'knots',
  nm: 'nautical miles',
  ft: 'feet',
  km: 'kilometers',
  mi: 'miles',
  cfs: 'cubic feet per second',
};
const SHORT_FORMS: Record<string, string> = {
  hwy: 'Highway',
  rd: 'Road',
  ave: 'Avenue',
  blvd: 'Boulevard',
  pkwy: 'Parkway',
  ln: 'Lane',
  rte: 'Route',
  mt: 'Mount',
  mtn: 'Mountain',
  ft: 'Fort',
  pt: 'Point',
  approx: 'approximately',
  dept: 'Department',
  intl: 'International',
  nws: 'National Weather Service',
};
const ROADS: Record<string, string> = {
  I: 'Interstate',
  US: 'U S',
  'U.S.': 'U S',
  SR: 'State Route',
  CR: 'County Road',
  FM: 'F M',
};

const digits = (number: string) => number.replace(/\D/g, '').split('').join(' ');

const COMMON: Rule[] = [
  // NWS gives a time in a second zone between slashes.
  [/ ?\/(\d{1,4} [AP]M [A-Za-z]{3,4})\//g, ', $1,'],
  [
    /\b(1[0-2]|0?[1-9]):?([0-5]\d) ?([AP])\.?M\b(?:\.(?= [a-z]| [A-Z]{1,2}[SD]T\b))?/gi,
    (_, hour, minute, half) => `${Number(hour)}:${minute} ${half.toUpperCase()}M`,
  ],
  [/\b(\d\d?):00 ([AP]M)\b/g, '$1 $2'],
  [
    /\b(?:1[- ])?(?:\(\d{3}\) ?|\d{3}-)\d{3}-\d{4}\b/g,
    (number) => number.split(/\D+/).filter(Boolean).map(digits).join(', '),
  ],
  [/\b(?:9-1-1|911)\b(?! (feet|ft))/g, '9 1 1'],
  [/\bhttps?:\/\/|\bwww\./gi, ''],
];

const ENGLISH: Rule[] = [
  [/\b(\d\d?):0(\d) ([AP]M)\b/g, '$1 oh $2 $3'],
  [ZONE, (_, zone, kind) => `${ZONES[zone]![0]} ${kind === 'D' ? 'Daylight' : 'Standard'} Time`],
  [/\b([a-z]+)\.(gov|com|org|net)\b/gi, '$1 dot $2'],
  [/(\d)-(\d+(?:\.\d+)?) ?(?=(mph|kts?|knots|nm|ft|feet|inches|miles)\b)/gi, '$1 to $2 '],
  [
    new RegExp(`(\\d) ?(${Object.keys(UNITS).join('|')})\\b`, 'gi'),
    (_, digit, unit) => `${digit} ${UNITS[unit.toLowerCase()]}`,
  ],
  [/\bmph\b/gi, 'miles per hour'],
  [/(\d) ?(?:in\.(?= [a-z])|in(?=\.?$)|")/g, '$1 inches'],
  [/(\d) ?°F?/g, '$1 degrees'],
  [/(\d) ?%/g, '$1 percent'],
  [/ & /g, ' and '],
  [/(?<![\w.])(I(?=-)|US|U\.S\.|SR|CR|FM)[- ](?=\d)/g, (_, kind) => `${ROADS[kind]} `],
  [
    new RegExp(
      `\\b(${Object.keys(SHORT_FORMS).join('|')})\\b(\\.(?= ?[a-z\\d,])|\\.(?= [A-Z])(?<=(mt|ft|pt)\\.))?`,
      'gi',
    ),
    (match, short) => (short === 'MT' && match === short ? match : SHORT_FORMS[short.toLowerCase()]!),
  ],
  [
    /\b(Interstate|Highway|Route|Road|U S|F M) ([1-9])(\d\d)\b/gi,
    (match, kind, first, rest) => (rest === '00' ? match : `${kind} ${first} ${rest.replace(/^0/, 'oh ')}`),
  ],
  [/(\S+ )?\bS[Tt]\b(\.?)( [\w']+)?/g, streetOrSaint],
  [/([A-Z][a-z]+) Dr\b(\.(?= [a-z]))?/g, '$1 Drive'],
  [/([A-Z][a-z]+) Co\b(\.(?= [a-z]))?/g, '$1 County'],
  [
    /\b([NS]{1,2}[EW]|[EW][NS][EW]|[NSEW])(?= of\b| OF\b)/g,
    (point) => point.replace(/[NS][EW]$|./g, (part) => ` ${part.replace(/./g, (letter) => WINDS[letter]!)}`).trim(),
  ],
  [
    /(?<=([A-Za-z]),? )([A-Z]{2})\b/g,
    (match, before, state) =>
      STATES.has(state) && (before > 'Z' || !ALSO_WORDS.includes(state)) ? STATES.get(state)! : match,
  ],
];

const SPANISH: Rule[] = [
  [/\b(\d\d?):(\d\d) ([AP]M)\b/g, (_, hour, minute, half) => `${hour} y ${Number(minute)} ${half}`],
  [ZONE, (_, zone) => `hora ${ZONES[zone]![1]}`],
  [/\bmph\b/gi, 'millas por hora'],
  [/\bpulg\b/gi, 'pulgadas'],
  [/\b(PR|I)-(?=\d)/g, (_, kind) => (kind === 'I' ? 'interestatal ' : 'carretera ')],
];

const MARKS: Rule[] = [
  [/^[*-] |^\.{3,}/g, ''],
  [/^([A-Z][A-Z /]+)\.{3}(?=.)/, (_, label) => `${label[0]}${label.slice(1).toLowerCase()}: `],
  [/\b(for|include|near|in)\.{3,} ?/gi, '$1 '],
  [/\.{3,}$/, '.'],
  [/\.{3,} ?|…/g, ', '],
  // The ECIG guide marks a cut with three asterisks, and espeak-ng reads double brackets as phonemes.
  [/ ?\*{3} ?/g, '. '],
  [/[*[\]]/g, ' '],
  // A voice spells out a short word in capitals.
  [
    /\b[A-Z]{3,}(?:,? [A-Z]{2,}\b)+/g,
    (run) => run.replace(/\b(?![AP]M\b)[A-Z]*[AEIOUY][A-Z]*\b/g, (word) => word.toLowerCase()),
  ],
  [/ +([,.])/g, '$1'],
  [/,([,.])/g, '$1'],
  [/ {2,}/g, ' '],
];

function streetOrSaint(_: string, before = '', stop: string, after = ''): string {
  const isNamed =
    /^([A-Z][\w']*|\d+(st|nd|rd|th)) $/.test(before) &&
    !/^(in|of|for|and|near|at|to|from|(north|south|east|west|central)\w*) $/i.test(before);
  if (SAINTS.test(after.trim()) || (!isNamed && /^ [A-Z]/.test(after))) return `${before}Saint${after}`;
  return `${before}Street${/^ [a-z]/.test(after) ? '' : stop}${after}`;
}

/** The station's own pronunciations come first, so that they outrank every rule here. */
export function sentencesOf(text: string, language: string, pronunciations: Record<string, string>): string[] {
  const own = language.startsWith('en') ? ENGLISH : language.startsWith('es') ? SPANISH : [];
  return respell(text, pronunciations)
    .split('\n')
    .map((line) =>
      [...COMMON, ...own, ...MARKS]
        .reduce((spoken, [pattern, replacement]) => spoken.replace(pattern, replacement as string), line.trim())
        .trim(),
    )
    .filter((line) => /[\p{L}\d]/u.test(line))
    .flatMap((line) =>
      (/[.!?]["')]?$/.test(line) ? line : `${line.replace(/[,:;]$/, '')}.`).split(/(?<=[^ .][^ .][.!?]) /),
    )
    .flatMap(
      (sentence) =>
        sentence.match(
          new RegExp(
            `.{1,${LONGEST_SENTENCE}}$|.{1,${LONGEST_SENTENCE}}[,;](?= )|.{1,${LONGEST_SENTENCE}}(?= )|.{${LONGEST_SENTENCE}}`,
            'g',
          ),
        ) ?? [],
    )
    .map((sentence) => sentence.trim());
}

/** Whole words, in any letter case. The longest entry wins where two overlap. */
function respell(text: string, pronunciations: Record<string, string>): string {
  const spellings = new Map(Object.entries(pronunciations).map(([word, spelling]) => [word.toLowerCase(), spelling]));
  if (spellings.size === 0) return text;
  const words = [...spellings.keys()]
    .sort((a, b) => b.length - a.length)
    .map((word) => word.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  return text.replace(
    new RegExp(`(?<![\\p{L}\\d])(${words.join('|')})(?![\\p{L}\\d])`, 'giu'),
    (word) => spellings.get(word.toLowerCase()) ?? word,
  );
}
