/** North American call signs and their PI codes (NRSC-4-B, annex D). */

/** Three-letter call signs count up from each of these codes. */
const THREE_LETTER_RUNS: [number, string][] = [
  [0x9950, 'KEX KFH KFI KGA KGO KGU KGW KGY KID KIT KJR KLO KLZ KMA KMJ KNX KOA'],
  [0x9964, 'KQV KSL KUJ KVI KWG'],
  [0x996b, 'KYW'],
  [0x996d, 'WBZ WDZ WEW'],
  [0x9971, 'WGL WGN WGR'],
  [0x9975, 'WHA WHB WHK WHO'],
  [0x997a, 'WIP WJR WKY WLS WLW'],
  [0x9981, 'WOC'],
  [0x9983, 'WOL WOR'],
  [0x9988, 'WWJ WWL'],
  [0x9990, 'KDB KGB KOY KPQ KSD KUT KXL KXO'],
  [0x9999, 'WBT WGH WGY WHP WIL WMC WMT WOI WOW WRR WSB WSM KBW KCY KDF'],
  [0x99aa, 'KHQ KOB'],
  [0x99b3, 'WIS WJW WJZ'],
  [0x99b9, 'WRC'],
];
const THREE_LETTER = new Map(
  THREE_LETTER_RUNS.flatMap(([first, calls]) => calls.split(' ').map((call, i) => [call, first + i] as const)),
);

const FIRST_K = 4096;
const FIRST_W = 21_672;
const CALLS_PER_PREFIX = 26 ** 3;

/** "WWNO-FM" is WWNO. */
export function baseCallSign(callSign: string): string {
  return callSign
    .trim()
    .toUpperCase()
    .replace(/[-/ ](FM|LP|HD)\d?$/, '');
}

/** Undefined for a call sign that the formula does not cover, such as a translator's. */
export function piFromCallSign(callSign: string): number | undefined {
  const call = baseCallSign(callSign);
  if (!/^[KW][A-Z]{3}$/.test(call)) return THREE_LETTER.get(call);
  let pi = (call.startsWith('K') ? FIRST_K : FIRST_W) + letterValue(call.slice(1));
  // European receivers give a meaning to these two shapes, so they move to the A range: p0rs to Aprs, pq00 to AFpq.
  if ((pi & 0x0f00) === 0) pi = 0xa000 | ((pi >> 12) << 8) | (pi & 0xff);
  if ((pi & 0x00ff) === 0) pi = 0xaf00 | (pi >> 8);
  return pi;
}

export function callSignFromPi(pi: number): string | undefined {
  for (const [call, code] of THREE_LETTER) if (code === pi) return call;
  if (pi >> 8 === 0xaf) pi = (pi & 0xff) << 8;
  if (pi >> 12 === 0xa) pi = ((pi & 0x0f00) << 4) | (pi & 0xff);
  const index = pi - FIRST_K;
  if (index < 0 || index >= 2 * CALLS_PER_PREFIX) return undefined;
  const letters = [676, 26, 1].map((weight) => String.fromCharCode(65 + (Math.floor(index / weight) % 26)));
  return (pi < FIRST_W ? 'K' : 'W') + letters.join('');
}

function letterValue(letters: string): number {
  return Array.from(letters).reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 65, 0);
}
