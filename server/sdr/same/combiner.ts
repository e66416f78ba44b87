/** The soft bits of two or three bursts in, the header out, or nothing while any character of it is in doubt. */
import { MAX_LOCATIONS } from '../../protocol/same/header.js';

const DIGITS = '0123456789';
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const PRINTABLE = String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i));
const STATION_ID_LENGTH = 8;

/** The highest chance of a wrong character anywhere in the header. With two bursts a third may come, so it is stricter. */
const MAX_DOUBT = { twoBursts: 0.0005, threeBursts: 0.002 };
/** How much the bits, taken as they are, may disagree with the best character that the format allows there. */
const MAX_MISFIT = 14;
/** A burst backs a character when it is this much likelier than chance, in nats. */
const MIN_SUPPORT = 2;
/** Two characters that are this weak, against the preamble, are the noise after a burst. */
const SILENT_LEVEL = 0.6;

export interface SoftBurst {
  likelihoods: readonly number[];
  /** For each character, the stronger tone's level against the preamble's. */
  levels: readonly number[];
}

/** Each burst's likelihoods start after ZCZC. A burst may be shorter than the header. */
export function combine(heard: readonly SoftBurst[]): string | undefined {
  const bursts = heard.map(({ likelihoods }) => likelihoods);
  let text = '';
  let doubt = 0;
  let backedOnce = 0;

  /** Reads the next character as one of `allowed`. */
  const read = (allowed: string): boolean => {
    const at = 8 * text.length;
    const present = bursts.filter((burst) => burst.length >= at + 8);
    if (present.length < 2 || doubt > 1) return false;
    // The eighth bit is left out: some encoders set it, and it carries nothing.
    const sums = Array.from({ length: 7 }, (_, bit) => present.reduce((sum, burst) => sum + burst[at + bit]!, 0));
    const scores = Array.from(allowed, (character) => scoreOf(character, sums, 0));
    const best = Math.max(...scores);
    const character = allowed[scores.indexOf(best)]!;
    doubt += scores.reduce((sum, score) => sum + Math.exp(score - best), -1);
    if (present.filter((burst) => scoreOf(character, burst, at) > MIN_SUPPORT).length < 2) backedOnce++;
    text += character;
    return sums.reduce((sum, value) => sum + Math.abs(value) / 2, 0) - best < MAX_MISFIT;
  };
  const readAll = (pattern: string) =>
    Array.from(pattern).every((kind) => read({ A: LETTERS, N: LETTERS + DIGITS, 9: DIGITS }[kind] ?? kind));

  if (!readAll('-AAA-NNN-')) return undefined;
  for (let locations = 1; !text.endsWith('+'); locations++) {
    if (!readAll('999999') || !read(locations < MAX_LOCATIONS ? '-+' : '+')) return undefined;
  }
  if (!readAll('9999-9999999-') || !read(PRINTABLE.replace('-', ''))) return undefined;
  for (let length = 1; !text.endsWith('-'); length++) {
    // Some encoders leave out the last dash.
    if (hasFallenSilent(heard, text.length)) text += '-';
    else if (!read(length < STATION_ID_LENGTH ? PRINTABLE : '-')) return undefined;
  }
  // Noise can take a burst's backing from a character or two. More than that rests on a single burst.
  const sure =
    doubt < (bursts.length > 2 ? MAX_DOUBT.threeBursts : MAX_DOUBT.twoBursts) &&
    backedOnce <= (bursts.length > 2 ? 2 : 0);
  return sure ? `ZCZC${text}` : undefined;
}

/** Whether the two characters from `at` have no signal, in at least two bursts and in all that have come so far. */
function hasFallenSilent(bursts: readonly SoftBurst[], at: number): boolean {
  const present = bursts.filter(({ levels }) => levels.length >= at + 2);
  return present.length >= 2 && present.every(({ levels }) => Math.max(levels[at]!, levels[at + 1]!) < SILENT_LEVEL);
}

/** The log-likelihood of a character, against an even chance for each bit. */
function scoreOf(character: string, likelihoods: readonly number[], at: number): number {
  const code = character.charCodeAt(0);
  let score = 0;
  for (let bit = 0; bit < 7; bit++) score += ((code >> bit) & 1 ? 0.5 : -0.5) * likelihoods[at + bit]!;
  return score;
}
