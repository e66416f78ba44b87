/** Whether areas on the earth touch, holes and the date line included. */
import { booleanIntersects } from '@turf/boolean-intersects';
import { circle as turfCircle } from '@turf/circle';
import type { Position } from 'geojson';
import type { Outline } from '../core/places.js';
import type { Area } from '../protocol/cap/alert.js';
import type { Circle } from '../protocol/geometry.js';

/** A polygon whose longitudes run on past ±180° rather than jumping, with the box around it. */
export interface Shape {
  rings: Position[][];
  west: number;
  east: number;
  south: number;
  north: number;
}

const CIRCLE_SIDES = 64;

/** Takes GeoJSON's order: longitude first, and the outer ring before its holes. */
export function toShape(rings: Position[][]): Shape {
  const start = rings[0]?.[0]?.[0] ?? 0;
  const shape: Shape = { rings: [], west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
  for (const ring of rings) {
    let previous = start;
    const unwrapped = ring.map(([longitude = 0, latitude = 0]) => {
      previous = longitude + 360 * Math.round((previous - longitude) / 360);
      shape.west = Math.min(shape.west, previous);
      shape.east = Math.max(shape.east, previous);
      shape.south = Math.min(shape.south, latitude);
      shape.north = Math.max(shape.north, latitude);
      return [previous, latitude];
    });
    shape.rings.push(String(unwrapped[0]) === String(unwrapped.at(-1)) ? unwrapped : [...unwrapped, unwrapped[0]!]);
  }
  return shape;
}

/** The polygon lies around the circle, not within it, so that nothing that touches the circle is missed. */
export function circleShape({ latitude, longitude, radiusKm }: Circle): Shape {
  const degrees = radiusKm / 111;
  // A circle that holds a pole is no polygon in these coordinates, so it counts as its whole band of latitude.
  if (Math.abs(latitude) + degrees >= 90) {
    const [south, north] = [Math.max(-90, latitude - degrees), Math.min(90, latitude + degrees)];
    const along = [-180, -60, 60, 180];
    return toShape([[...along.map((x) => [x, south]), ...along.toReversed().map((x) => [x, north])]]);
  }
  return toShape(
    turfCircle([longitude, latitude], radiusKm / Math.cos(Math.PI / CIRCLE_SIDES), { steps: CIRCLE_SIDES }).geometry
      .coordinates,
  );
}

export function areaShapes({ polygons, circles }: Area): Shape[] {
  return [
    ...polygons.map((ring) => toShape([ring.map((point) => [point.longitude, point.latitude])])),
    ...circles.map(circleShape),
  ];
}

export function outlineShapes({ geometry }: Outline): Shape[] {
  return (geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates).map(toShape);
}

export function touch(some: readonly Shape[], others: readonly Shape[]): boolean {
  return some.some((a) => others.some((b) => [0, -360, 360].some((shift) => touchesShifted(a, b, shift))));
}

function touchesShifted(a: Shape, b: Shape, shift: number): boolean {
  if (a.west > b.east + shift || a.east < b.west + shift || a.south > b.north || a.north < b.south) return false;
  const shifted = b.rings.map((ring) => ring.map(([longitude = 0, latitude = 0]) => [longitude + shift, latitude]));
  return booleanIntersects({ type: 'Polygon', coordinates: a.rings }, { type: 'Polygon', coordinates: shifted });
}
