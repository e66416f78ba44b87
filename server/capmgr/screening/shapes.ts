/** Whether areas on the earth touch, holes and the date line included. */
import { booleanIntersects } from '@turf/boolean-intersects';
import { circle as turfCircle } from '@turf/circle';
import type { Position } from 'geojson';
import type { Outline } from '../../core/places.js';
import type { Area } from '../../protocol/cap/alert.js';
import type { Circle } from '../../protocol/geometry.js';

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

/** By the even-odd rule, so that holes count as outside. */
export function holds({ rings, west, east, south, north }: Shape, [x = 0, y = 0]: Position): boolean {
  if (x < west || x > east || y < south || y > north) return false;
  let inside = false;
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i++) {
      const [[x0 = 0, y0 = 0], [x1 = 0, y1 = 0]] = [ring[i - 1]!, ring[i]!];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0)) inside = !inside;
    }
  }
  return inside;
}

/** The points of an even grid over the shapes that lie in one of them. */
export function gridIn(shapes: readonly Shape[], side: number): Position[] {
  const [west, south] = [
    Math.min(...shapes.map((shape) => shape.west)),
    Math.min(...shapes.map((shape) => shape.south)),
  ];
  const [east, north] = [
    Math.max(...shapes.map((shape) => shape.east)),
    Math.max(...shapes.map((shape) => shape.north)),
  ];
  const points = Array.from({ length: side * side }, (_, i) => [
    west + (((i % side) + 0.5) * (east - west)) / side,
    south + ((Math.floor(i / side) + 0.5) * (north - south)) / side,
  ]);
  return points.filter((point) => shapes.some((shape) => holds(shape, point)));
}
