/**
 * Circle and polygon addresses. The manual gives their parts (12.2) and not their bytes, so this packing is Capstan's
 * own, and no ALERT FM receiver is known to read it.
 *
 * An address holds 15 bytes at most: a 6-byte reference point, a byte of shape and precision, and then a circle's
 * radius, or up to four offsets of one signed byte east and one north. A polygon of more than five points goes on in
 * the first bytes of the message's data.
 */
import { bitLayout, fromTwosComplement, toTwosComplement } from '../bit-layout.js';
import { type Circle, isOnEarth, type Point, type Ring, toRing } from '../geometry.js';
import { InputError } from '../input-error.js';
import { ADDRESS_TYPE, type GssAddress } from './message.js';

export type Shape = { circle: Circle } | { polygon: Ring };

/** In ten-thousandths of a degree, the receiver's own precision. */
const reference = bitLayout({ latitude: 24, longitude: 24 });
/** `points` is 0 for a circle. `precision` picks the offsets' step. */
const form = bitLayout({ points: 4, precision: 4 });
/** The manual's 30, 100, 300, 1000, 3000 and 10,000 meters, in ten-thousandths of a degree. */
const STEPS = [3, 9, 27, 90, 270, 900];
const ADDRESS_BYTES = 15;
export const MAX_SHAPE_POINTS = 15;

/** `overflow` goes before the text in the message's data. */
export function encodeShape(shape: Shape): { address: GssAddress; overflow: Uint8Array } {
  const points = 'circle' in shape ? [shape.circle] : shape.polygon;
  if ('polygon' in shape && (points.length < 3 || points.length > MAX_SHAPE_POINTS)) {
    throw new InputError(`a polygon address needs 3 to ${MAX_SHAPE_POINTS} points, not ${points.length}`);
  }
  const grid = points.map(({ latitude, longitude }) => ({
    latitude: Math.round(latitude * 1e4),
    longitude: Math.round(longitude * 1e4),
  }));
  const head = Buffer.alloc(6);
  head.writeUIntBE(
    reference.pack({
      latitude: toTwosComplement(grid[0]!.latitude, 24),
      longitude: toTwosComplement(grid[0]!.longitude, 24),
    }),
    0,
    6,
  );
  const rest = 'circle' in shape ? circleBytes(shape.circle) : polygonBytes(grid);
  const bytes = Uint8Array.from([...head, ...rest]);
  const type = 'circle' in shape ? ADDRESS_TYPE.circle : ADDRESS_TYPE.polygon;
  return { address: { type, bytes: bytes.slice(0, ADDRESS_BYTES) }, overflow: bytes.slice(ADDRESS_BYTES) };
}

/** The radius is in tenths of a kilometer, rounded up. */
function circleBytes({ radiusKm }: Circle): number[] {
  const tenths = Math.ceil(radiusKm * 10);
  if (!(tenths > 0 && tenths <= 0xffff))
    throw new InputError(`a circle address needs a radius from 0.1 to 6553 km, not ${radiusKm}`);
  return [0, tenths >> 8, tenths & 0xff];
}

/** The finest step at which every side fits. Each offset is from where the last one landed, so errors do not add up. */
function polygonBytes([first, ...others]: Point[]): number[] {
  for (const [precision, step] of STEPS.entries()) {
    const at = { ...first! };
    const offsets = others.flatMap((point) =>
      (['longitude', 'latitude'] as const).map((axis) => {
        const offset = Math.round(acrossDateLine(point[axis] - at[axis]) / step);
        at[axis] += offset * step;
        return offset;
      }),
    );
    if (offsets.every((offset) => Math.abs(offset) <= 127))
      return [
        form.pack({ points: others.length + 1, precision }),
        ...offsets.map((offset) => toTwosComplement(offset, 8)),
      ];
  }
  throw new InputError('a side of the polygon is too long for an address: 1,200 km at most');
}

function acrossDateLine(difference: number): number {
  return difference - 3_600_000 * Math.round(difference / 3_600_000);
}

/** Gives the shape and what is left of the data. Undefined for an address that is no shape in this packing. */
export function decodeShape(address: GssAddress, data: Uint8Array): { shape: Shape; data: Uint8Array } | undefined {
  if (address.type < ADDRESS_TYPE.circle || address.type > ADDRESS_TYPE.polygon || address.bytes.length < 9)
    return undefined;
  const bytes = Buffer.concat([address.bytes, data]);
  const start = reference.unpack(bytes.readUIntBE(0, 6));
  const at = { latitude: fromTwosComplement(start.latitude, 24), longitude: fromTwosComplement(start.longitude, 24) };
  const here = () => ({ latitude: at.latitude / 1e4, longitude: acrossDateLine(at.longitude) / 1e4 });
  const { points, precision } = form.unpack(bytes[6]!);
  if (points === 0) return { shape: { circle: { ...here(), radiusKm: bytes.readUInt16BE(7) / 10 } }, data };

  const step = STEPS[precision];
  const end = 7 + 2 * (points - 1);
  if (!step || points < 3 || end > bytes.length) return undefined;
  const polygon = [here()];
  for (let i = 7; i < end; i += 2) {
    at.longitude += bytes.readInt8(i) * step;
    at.latitude += bytes.readInt8(i + 1) * step;
    polygon.push(here());
  }
  return { shape: { polygon }, data: bytes.subarray(Math.max(end, address.bytes.length)) };
}

/** As CAP writes them: a circle is "latitude,longitude km", and a polygon three or more of "latitude,longitude". */
export function parseShape(text: string): Shape {
  const words = text
    .trim()
    .replace(/\s*,\s*/g, ',')
    .split(/\s+/);
  const points = words
    .map((word) => (/^[^,]+,[^,]+$/.test(word) ? word.split(',').map(Number) : []))
    .map(([latitude = NaN, longitude = NaN]) => ({ latitude, longitude }));
  if (words.length === 2 && isOnEarth(points[0]!) && Number(words[1]) > 0)
    return { circle: { ...points[0]!, radiusKm: Number(words[1]) } };
  const polygon = points.every(isOnEarth) && toRing(points);
  if (!polygon)
    throw new InputError('a circle is written "29.95,-90.07 10", in km, and a polygon as three or more such points');
  return { polygon };
}
