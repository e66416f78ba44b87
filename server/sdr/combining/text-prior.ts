/**
 * How likely each pair of characters is in an alert's text. The repairs that noise favors change both characters of a block,
 * and seldom into a pair that a text would hold. The figures are rough on purpose: any pair can still be read.
 */
import type { Prior } from '../rds/block-decoder.js';

/** Per thousand letters of English, from a to z, with the rare ones rounded up for names and for Spanish. */
const LETTERS = [82, 15, 30, 42, 120, 22, 20, 48, 70, 4, 9, 42, 25, 68, 75, 20, 3, 62, 63, 85, 29, 11, 22, 4, 18, 3];

const KINDS = [/ /, /[a-z]/, /[A-Z]/, /\d/, /[.,\n\r]/, /[!-~]/, /[^]/];
/** The chance of each kind, and of each kind after each. */
const FIRST = [0.18, 0.58, 0.14, 0.05, 0.035, 0.0145, 0.0005];
const AFTER = [
  [0.12, 0.52, 0.24, 0.08, 0.02, 0.0195, 0.0005],
  [0.17, 0.78, 0.005, 0.002, 0.035, 0.0075, 0.0005],
  [0.11, 0.37, 0.47, 0.008, 0.03, 0.0115, 0.0005],
  [0.3, 0.03, 0.02, 0.45, 0.08, 0.1195, 0.0005],
  [0.55, 0.04, 0.1, 0.04, 0.24, 0.0295, 0.0005],
  [0.25, 0.2, 0.2, 0.25, 0.04, 0.0595, 0.0005],
  [0.15, 0.5, 0.1, 0.04, 0.04, 0.02, 0.15],
];

const CHARACTERS = Array.from({ length: 256 }, (_, code) => ({
  kind: KINDS.findIndex((kind) => kind.test(String.fromCharCode(code))),
  count: /[a-z]/i.test(String.fromCharCode(code)) ? LETTERS[(code & 31) - 1]! : 1,
}));
const TOTALS = KINDS.map((_, kind) => CHARACTERS.reduce((sum, one) => sum + (one.kind === kind ? one.count : 0), 0));

function chanceOf(code: number, kinds: number[]): number {
  const { kind, count } = CHARACTERS[code]!;
  return (kinds[kind]! * count) / TOTALS[kind]!;
}

const weight = (pair: number) =>
  0x10000 * chanceOf(pair >> 8, FIRST) * chanceOf(pair & 0xff, AFTER[CHARACTERS[pair >> 8]!.kind]!);

/** No pair is likelier than two spaces, with which a segment is padded. */
export const TEXT_PRIOR: Prior = { weight, expected: [], otherWeight: weight(0x2020) };
