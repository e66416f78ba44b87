/** The order in which an alert's words go out (the report's figures 14 and 15). */
import { wordAt } from '../rds/group.js';
import { circleGeoCode, type GeoCode, geoWords, polygonGeoCodes, sameGeoCode } from './geo.js';
import {
  controlWord,
  identityEvenWord,
  identityOddWord,
  type OdaContent,
  type OdaMessage,
  segmentCount,
  segmentWords,
  timingWord,
} from './message.js';
import { ADDRESS, END_OF_TRANSMISSION, type OdaWord, WORDS_PER_SEGMENT } from './words.js';

/** Long enough for a battery receiver to wake before the geo codes. */
export const PREAMBLE_MS = 10_000;
const GEO_PASSES = 2;
/** NPR's receiver votes on three. */
export const TEXT_REPEATS = 3;
const END_MARKERS = 3;
const GEO_CODES_BETWEEN_CONTROLS = 10;

export type Phase = 'preamble' | 'geo' | 'text' | 'end';

export interface Step extends OdaWord {
  phase: Phase;
  /** The text segment under way, or 0. */
  segment: number;
}

/** The preamble is this cycle, repeated for `PREAMBLE_MS`. */
export function preambleCycle(message: OdaMessage): Step[] {
  const { control, identity, timing, odd } = identityWords(message);
  return inPhase('preamble', 0, [control, identity(0), timing, odd]);
}

/** About how many groups follow the preamble, without making them. */
export function bodyLength({ sameCodes, circles, polygons, text }: OdaContent): number {
  const geoCodes = sameCodes.length + circles.length + polygons.reduce((points, { length }) => points + length, 0);
  const geoWordCount = 2 * geoCodes - sameCodes.length + 2 * Math.ceil(geoCodes / GEO_CODES_BETWEEN_CONTROLS);
  return GEO_PASSES * geoWordCount + segmentCount(text) * TEXT_REPEATS * (WORDS_PER_SEGMENT + 2) + 3 + END_MARKERS;
}

/**
 * Everything between the preamble and the end markers. The text always starts at segment 1, because NPR's receiver appends
 * segments in the order in which it hears them. `alternateFrequencies` are the words for address 7.
 */
export function bodySteps(message: OdaMessage, alternateFrequencies: number[] = []): Step[] {
  const { control, identity, timing, odd } = identityWords(message);
  let toggle = 1;
  const toggled = (code: GeoCode) => geoWords(code, (toggle ^= 1));
  const standalone = [...message.sameCodes.map(sameGeoCode), ...message.circles.map(circleGeoCode)];
  const geoCodes = [...standalone, ...message.polygons.flatMap(polygonGeoCodes)];
  const steps: Step[] = [];

  for (let pass = 0; pass < GEO_PASSES; pass++) {
    geoCodes.forEach((code, i) => {
      if (i % GEO_CODES_BETWEEN_CONTROLS === 0) steps.push(...inPhase('geo', 0, [control, identity(0)]));
      steps.push(...inPhase('geo', 0, toggled(code)));
    });
  }

  const agency = Buffer.from(message.agency, 'latin1');
  const details: OdaWord[] = [
    timing,
    odd,
    { address: ADDRESS.originatorEven, word: wordAt(agency, 0) },
    { address: ADDRESS.originatorOdd, word: wordAt(agency, 4) },
    ...alternateFrequencies.map((word) => ({ address: ADDRESS.alternateFrequencies, word })),
  ];
  const count = segmentCount(message.text);
  for (let n = 0; n < count; n++) {
    const segment = n + 1;
    const text = segmentWords(message.text, segment).map((word, i) => ({ address: ADDRESS.firstText + i, word }));
    // One more word after each repeat lets a receiver that joins late learn the rest, and costs the text 6%.
    const geoCode = standalone[n % standalone.length];
    const woven = [
      [control],
      n === 0 ? details : [details[(n - 1) % details.length]!],
      geoCode ? toggled(geoCode) : [],
    ];
    for (let repeat = 0; repeat < TEXT_REPEATS; repeat++) {
      steps.push(...inPhase('text', segment, [identity(segment), ...text, ...woven[repeat]!]));
    }
  }
  return steps;
}

export function endSteps(message: OdaMessage): Step[] {
  const marker = { address: ADDRESS.control, word: controlWord(message, END_OF_TRANSMISSION) };
  return inPhase('end', 0, Array<OdaWord>(END_MARKERS).fill(marker));
}

function identityWords(message: OdaMessage) {
  return {
    control: { address: ADDRESS.control, word: controlWord(message) },
    timing: { address: ADDRESS.timing, word: timingWord(message) },
    odd: { address: ADDRESS.identityOdd, word: identityOddWord(message) },
    identity: (segment: number) => ({ address: ADDRESS.identityEven, word: identityEvenWord(message, segment) }),
  };
}

function inPhase(phase: Phase, segment: number, words: OdaWord[]): Step[] {
  return words.map((word) => ({ ...word, phase, segment }));
}
