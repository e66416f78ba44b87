/** Geo codes of system 1, addresses 4 and 5. The report gives the fields' widths; their order is inferred. */
import { bitLayout, fromTwosComplement, toTwosComplement } from '../bit-layout.js';
import type { Circle, Point, Ring } from '../geometry.js';
import { ADDRESS, type OdaWord } from './words.js';

const GEO_TYPE = { same: 0, ansi: 1, circle: 2, polygon: 3 } as const;

export const geoWord = bitLayout({ toggle: 1, type: 3, data: 28 });
const same = bitLayout({ state: 10, county: 10, portion: 8 });
const ansi = bitLayout({ extension: 1, entity: 27 });
const circle = bitLayout({ halfKm: 11, longitude: 9, latitude: 8 });
const vertex = bitLayout({ last: 1, points: 7, counter: 3, longitude: 9, latitude: 8 });
const fraction = bitLayout({ longitude: 14, latitude: 14 });

export const MAX_POLYGON_POINTS = 127;
export const MAX_RADIUS_KM = 1023.5;

/** One geo code without its toggle: address 4's data, and address 5's if it has one. */
export interface GeoCode {
  type: number;
  data: number;
  fraction?: number;
}

export type HeardGeoCode =
  | { type: 'same'; code: string }
  | { type: 'ansi'; entity: number }
  | { type: 'circle'; circle: Circle }
  | { type: 'vertex'; point: Point; points: number; counter: number; last: boolean };

export function sameGeoCode(code: string): GeoCode {
  const fields = { portion: code.charCodeAt(0), state: Number(code.slice(1, 3)), county: Number(code.slice(3)) };
  return { type: GEO_TYPE.same, data: same.pack(fields) };
}

/** The radius rounds up, so that nobody inside the alert falls outside the circle. */
export function circleGeoCode(area: Circle): GeoCode {
  const { whole, rest } = splitDegrees(area);
  return {
    type: GEO_TYPE.circle,
    data: circle.pack({ halfKm: Math.ceil(area.radiusKm * 2), ...whole }),
    fraction: rest,
  };
}

export function polygonGeoCodes(ring: Ring): GeoCode[] {
  return ring.map((point, i) => {
    const { whole, rest } = splitDegrees(point);
    const data = vertex.pack({ last: Number(i === ring.length - 1), points: ring.length, counter: i % 8, ...whole });
    return { type: GEO_TYPE.polygon, data, fraction: rest };
  });
}

export function geoWords({ type, data, fraction }: GeoCode, toggle: number): OdaWord[] {
  const words = [{ address: ADDRESS.geo as number, word: geoWord.pack({ toggle, type, data }) }];
  if (fraction === undefined) return words;
  return [...words, { address: ADDRESS.geoFraction, word: geoWord.pack({ toggle, type, data: fraction }) }];
}

/** Undefined for a code that still lacks its second word, or that this system does not define. */
export function readGeoCode({ type, data, fraction }: GeoCode): HeardGeoCode | undefined {
  if (type === GEO_TYPE.same) {
    const { state, county, portion } = same.unpack(data);
    const code = String.fromCharCode(portion) + String(state).padStart(2, '0') + String(county).padStart(3, '0');
    return /^\d{6}$/.test(code) ? { type: 'same', code } : undefined;
  }
  if (type === GEO_TYPE.ansi) {
    const { extension, entity } = ansi.unpack(data);
    return extension ? undefined : { type: 'ansi', entity };
  }
  if (fraction === undefined) return undefined;
  if (type === GEO_TYPE.circle) {
    const { halfKm, ...whole } = circle.unpack(data);
    return { type: 'circle', circle: { ...joinDegrees(whole, fraction), radiusKm: halfKm / 2 } };
  }
  if (type !== GEO_TYPE.polygon) return undefined;
  const { last, points, counter, ...whole } = vertex.unpack(data);
  return { type: 'vertex', point: joinDegrees(whole, fraction), points, counter, last: last === 1 };
}

/** Whole degrees round down and the fraction is added: −90.25 is −91 and 7500. */
function splitDegrees(point: Point): { whole: Point; rest: number } {
  const split = (degrees: number, bits: number) => {
    const steps = Math.round(degrees * 10_000);
    const whole = Math.floor(steps / 10_000);
    return { whole: toTwosComplement(whole, bits), rest: steps - whole * 10_000 };
  };
  const x = split(point.longitude, 9);
  const y = split(point.latitude, 8);
  return {
    whole: { longitude: x.whole, latitude: y.whole },
    rest: fraction.pack({ longitude: x.rest, latitude: y.rest }),
  };
}

function joinDegrees(whole: Point, word: number): Point {
  const rest = fraction.unpack(word);
  const join = (degrees: number, bits: number, steps: number) =>
    (fromTwosComplement(degrees, bits) * 10_000 + steps) / 10_000;
  return { latitude: join(whole.latitude, 8, rest.latitude), longitude: join(whole.longitude, 9, rest.longitude) };
}
