/** Text in, sentences that any voice says rightly out: times, zones, units, roads, abbreviations and NWS's dots. */
import { PLACE_NAMES } from './place-names.js';
import type { Rule } from './rule.js';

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
const ZONE_NAME = `(${Object.keys(ZONES).join('|')})([SD])T\\b`;
/** Without a time before it, "EST" may be an estimate. */
const ZONE = new RegExp(
  `\\b(?<=(?:\\d ?[AaPp]\\.?[Mm]\\.?|\\d:\\d\\d|[Nn]oon|NOON|[Mm]idnight|MIDNIGHT|mediodía|medianoche) \\(?)${ZONE_NAME}`,
  'g',
);
const ZONE_OR_DAY = new RegExp(`^\\.? (${ZONE_NAME}|[A-Za-z]{3,6}(day|DAY)\\b|tomorrow|this morning)`);
const RADIO = /\b(tuned?|listen|radio|station|dial|sintoni\w+|escuche|emisora)\b/i;
const BEFORE_A_TIME = /\b(at|until|till|by|around|about|before|after|from|through|between|since|to|and|or|las?) $/i;
/** A number after one of these is a name, and has no unit. */
const NUMBERED = '(?:Route|Rte|Highway|Hwy|Interstate|Road|Exit|Zone|US|SR|CR|I)';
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
const digits = (number: string) => number.replace(/\D/g, '').split('').join(' ');

const COMMON: Rule[] = [
  [/\s+/g, ' '],
  // NWS gives a time in a second zone between slashes.
  [/ ?\/(\d{1,4} [AP]M [A-Za-z]{3,4})\//g, ', $1,'],
  [
    /\b(?=\d{1,2}:?\d\d ?[AaPp])(?<=([^.!?]{0,40}))(1[0-2]|0?[1-9]):?([0-5]\d) ?([AaPp])\.?[Mm]\b(?:\.(?= [a-z]| [A-Z]{1,2}[SD]T\b))?(?=(.{0,14}))/g,
    timeOrFrequency,
  ],
  [/\b(\d\d?):00 ([AP]M)\b/g, '$1 $2'],
  [
    /\b(?:1[- ])?(?:\(\d{3}\) ?|\d{3}-)\d{3}-\d{4}\b/g,
    (number) => number.split(/\D+/).filter(Boolean).map(digits).join(', '),
  ],
  // Round numbers, or a unit after them, make a range.
  [
    /(?<![\w-])(?!\d\d0-\d\d[05]0)([2-9]\d\d)-(\d{4})\b(?!-| (?:feet|ft|cfs|acres|block|people|hours|[AP]M)\b)/gi,
    (_, exchange, line) => `${digits(exchange)}, ${digits(line)}`,
  ],
  [/(?<!\d[.,]|\$)\b(?:9-1-1|911)\b(?![.,]\d| (?:feet|ft|cfs|acres|miles|people|homes|pies)\b)/gi, '9 1 1'],
  [/\bhttps?:\/\/|\bwww\./gi, ''],
];

const ENGLISH: Rule[] = [
  [/\b(\d\d?):0(\d) ([AP]M)\b/g, '$1 oh $2 $3'],
  [ZONE, (_, zone, kind) => `${ZONES[zone]![0]} ${kind === 'D' ? 'Daylight' : 'Standard'} Time`],
  [/(?<=[a-z])\.(gov|com|org|net)\b/gi, ' dot $1'],
  [/(?<![\w/])(1[0-2]|0?[1-9])\/([12]\d|3[01]|0?[1-9])\/((?:19|20)\d\d)\b/g, dateOf],
  [/(\d)-(\d+(?:\.\d+)?) ?(?=(mph|kts?|knots|nm|ft|feet|inches|miles)\b)/gi, '$1 to $2 '],
  [
    new RegExp(`(?<![\\d.])(?<!\\b${NUMBERED}[ -])(\\d[\\d.]{0,12}) ?(${Object.keys(UNITS).join('|')})\\b`, 'gi'),
    // Michigan and New Mexico may follow a ZIP code.
    (match, number, unit) => (/^\d{5} ?(MI|NM)$/.test(match) ? match : `${number} ${UNITS[unit.toLowerCase()]}`),
  ],
  [/\bmph\b/gi, 'miles per hour'],
  [/(\d) ?(?:in\.(?= [a-z])|(?<=(?:[./]|feet )\d{1,2} ?)in(?=\.?$))/g, '$1 inches'],
  // A mark that closes a quotation is no inch.
  [/(?<![\w'])"[^"]{1,500}"|(\d) ?"(?!\w)/g, (match, digit) => (digit ? `${digit} inches` : match)],
  [/(\d) ?° ?C\b/g, '$1 degrees Celsius'],
  [/(\d) ?°(?: ?F\b)?(?=(\w?))/g, (_, digit, next) => `${digit} degrees${next && ' '}`],
  [/(\d) ?%/g, '$1 percent'],
  [/ & /g, ' and '],
  ...PLACE_NAMES,
];

const SPANISH: Rule[] = [
  [/\b(\d\d?):(\d\d) ([AP]M)\b/g, (_, hour, minute, half) => `${hour} y ${Number(minute)} ${half}`],
  [ZONE, (_, zone) => `hora ${ZONES[zone]![1]}`],
  [/\bmph\b/gi, 'millas por hora'],
  [/\bkm\/h\b/gi, 'kilómetros por hora'],
  [/(\d) ?km\b/gi, '$1 kilómetros'],
  [/\b(la)s(?= 1 (?:y \d\d? )?[AP]M\b)/gi, '$1'],
  [/\bpulg\b/gi, 'pulgadas'],
  [/\b(PR|I)-(?=\d)/g, (_, kind) => (kind === 'I' ? 'interestatal ' : 'carretera ')],
];

const MARKS: Rule[] = [
  [/^[*-] |^\.{3,}/g, ''],
  [/^([A-Z][A-Z /]+)\.{3}(?=.)/, (_, label) => `${label[0]}${label.slice(1).toLowerCase()}: `],
  [/\b(for|include|near|in)\.{3,} ?/gi, '$1 '],
  [/(?<!\.)\.{3,}$/, '.'],
  [/\.{3,} ?|…/g, ', '],
  // The ECIG guide marks a cut with three asterisks, and espeak-ng reads double brackets as phonemes.
  [/ ?\*{3} ?/g, '. '],
  [/[*[\]]/g, ' '],
  // A voice spells out a short word in capitals.
  [
    /\b[A-Z]{3,}(?:,? [A-Z]{2,}\b)+/g,
    (run) => run.replace(/\b(?![AP]M\b)[A-Z]*[AEIOUY][A-Z]*\b/g, (word) => word.toLowerCase()),
  ],
  [/ {2,}/g, ' '],
  [/ ([,.])/g, '$1'],
  [/,([,.])/g, '$1'],
];

/** "1010 AM" is also a place on the dial, so it is a time only where the words around it make it one. */
function timeOrFrequency(
  match: string,
  before: string,
  hour: string,
  minute: string,
  half: string,
  after: string,
): string {
  const kilohertz = /^\d+0 ?AM/i.test(match) && !match.startsWith('0') && Number(hour + minute) >= 530;
  const isTime = !kilohertz || ZONE_OR_DAY.test(after) || (BEFORE_A_TIME.test(before) && !RADIO.test(before + after));
  return isTime ? `${Number(hour)}:${minute} ${half.toUpperCase()}M` : match;
}

function dateOf(_: string, month: string, day: string, year: string): string {
  const name = new Date(Date.UTC(2000, Number(month) - 1)).toLocaleString('en-US', { month: 'long', timeZone: 'UTC' });
  return `${name} ${Number(day)}, ${year}`;
}

/** The station's own pronunciations come first, so that they outrank every rule here. */
export function sentencesOf(text: string, language: string, pronunciations: Record<string, string>): string[] {
  const own = language.startsWith('en') ? ENGLISH : language.startsWith('es') ? SPANISH : [];
  return respell(text, pronunciations)
    .split('\n')
    .filter((line) => line.trim())
    .map((line) =>
      [...COMMON, ...own, ...MARKS]
        .reduce((spoken, [pattern, replacement]) => spoken.replace(pattern, replacement as string), line.trim())
        .trim(),
    )
    .filter((line) => /[\p{L}\d]/u.test(line))
    .flatMap((line) =>
      (/[.!?]["')]?$/.test(line) ? line : `${line.replace(/[,:;]$/, '')}.`).split(
        /(?<=(?:[^ .][^ .]|\d \d)[.!?])(?<!\b(?:Co|Dr|Mrs?|St)\.) /,
      ),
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
