/** Whether an alert concerns the station's listeners. */
import type { Config } from '../../config/schema.js';
import { allCounties, countyOutline, describeCodes } from '../../core/places.js';
import type { Area } from '../../protocol/cap/alert.js';
import { isStatewide, NATIONWIDE, overlaps, stateOf } from '../../protocol/same/location.js';
import { loadContour } from './contour.js';
import { areaShapes, gridIn, holds, outlineShapes, type Shape, touch } from './shapes.js';

export interface Reach {
  /** The alert's codes, and for an area that has only shapes, the station's counties under them. */
  sameCodes: string[];
  /** Those that concern the station. Empty if the alert does not. */
  matched: string[];
  reason: string;
}

/** A shape that is this far from every county that its alert names was drawn wrong, probably with lat and lon swapped. */
const STRAY_DEGREES = 1;
const GRID_SIDE = 40;
const LEAST_SHARE = { ofZone: 0.04, ofCounty: 0.25 };

export class Coverage {
  readonly sameCodes: string[];
  readonly contour: Shape[] | undefined;
  /** For national messages, which no setting may keep off the air. */
  readonly withWildcards: Coverage;
  readonly #wildcards: boolean;

  constructor(settings: Config['coverage'], contour = loadContour(settings.contour)) {
    this.contour = contour;
    const derived = contour && !settings.sameCodes?.length ? countiesUnder(contour) : undefined;
    this.sameCodes = derived ?? settings.sameCodes ?? [NATIONWIDE];
    this.#wildcards = settings.wildcards;
    this.withWildcards = settings.wildcards
      ? this
      : new Coverage({ sameCodes: this.sameCodes, wildcards: true }, contour);
  }

  includes(code: string): boolean {
    return (
      (this.#wildcards && code === NATIONWIDE) || this.sameCodes.some((own) => overlaps(own, code, this.#wildcards))
    );
  }

  /** The station's own codes that lie in `codes`, with a state's or the nation's code narrowed to them. */
  within(codes: readonly string[]): string[] {
    const narrowed = codes.flatMap((code) => {
      const own = this.sameCodes.filter((candidate) => overlaps(candidate, code, this.#wildcards));
      return isStatewide(code) && own.length > 0 && !own.some(isStatewide) ? own : this.includes(code) ? [code] : [];
    });
    return [...new Set(narrowed)];
  }

  reach(areas: readonly Area[]): Reach {
    const sameCodes = new Set<string>();
    const matched = new Set<string>();
    const missed: string[] = [];
    for (const area of areas) {
      const shapes = this.contour || area.sameCodes.length === 0 ? areaShapes(area) : [];
      const codes = area.sameCodes.length > 0 ? area.sameCodes : countiesUnder(shapes, (code) => this.includes(code));
      const own = codes.filter((code) => this.includes(code));
      codes.forEach((code) => sameCodes.add(code));
      if (own.length > 0 && this.#missesContour(shapes, codes)) missed.push(...own);
      else own.forEach((code) => matched.add(code));
    }
    const reach = { sameCodes: [...sameCodes], matched: [...matched] };
    return { ...reach, reason: explain(reach, missed, areas) };
  }

  #missesContour(shapes: Shape[], codes: string[]): boolean {
    if (!this.contour || shapes.length === 0 || touch(shapes, this.contour)) return false;
    const counties = codes.flatMap(countyShapes);
    return counties.length === 0 || shapes.every((shape) => counties.some((county) => near(shape, county)));
  }
}

function explain({ sameCodes, matched }: Omit<Reach, 'reason'>, missed: string[], areas: readonly Area[]): string {
  if (matched.length > 0) return `covers ${describeCodes(matched)}`;
  if (missed.length > 0)
    return `names ${describeCodes(missed)}, but its polygon or circle lies outside the service contour`;
  if (sameCodes.length > 0) return `outside the station's coverage: it is for ${describeCodes(sameCodes)}`;
  const zones = areas.flatMap((area) => area.zones);
  if (zones.length > 0)
    return `it names only forecast zones (${zones.slice(0, 3).join(', ')}) and no SAME code, and no NWS source has placed them in a county`;
  return areas.some((area) => area.polygons.length + area.circles.length > 0)
    ? "outside the station's coverage: it has no SAME code, and its polygon or circle touches none of the station's counties"
    : "outside the station's coverage: it has no SAME code, polygon or circle that places it";
}

function near(a: Shape, b: Shape): boolean {
  const gap = (aLow: number, aHigh: number, bLow: number, bHigh: number) => Math.max(aLow - bHigh, bLow - aHigh);
  const across = Math.min(...[0, -360, 360].map((shift) => gap(a.west, a.east, b.west + shift, b.east + shift)));
  return across < STRAY_DEGREES && gap(a.south, a.north, b.south, b.north) < STRAY_DEGREES;
}

const shapesByCounty = new Map<string, Shape[]>();

function countyShapes(code: string): Shape[] {
  if (stateOf(code) === '00' || isStatewide(code)) return [];
  let shapes = shapesByCounty.get(code);
  if (!shapes) {
    const outline = countyOutline(code);
    shapesByCounty.set(code, (shapes = outline ? outlineShapes(outline) : []));
  }
  return shapes;
}

/** The counties that shapes touch. */
export function countiesUnder(shapes: readonly Shape[], wanted: (code: string) => boolean = () => true): string[] {
  return shapes.length === 0 ? [] : allCounties().filter((code) => wanted(code) && touch(shapes, countyShapes(code)));
}

/** The counties that share ground with a zone. Its neighbors touch it too, and overlap it by the error of the two maps. */
export function countiesSharingGround(zone: readonly Shape[]): string[] {
  const shareOf = (points: ReturnType<typeof gridIn>, shapes: readonly Shape[]) =>
    points.filter((point) => shapes.some((shape) => holds(shape, point))).length / Math.max(1, points.length);
  const points = gridIn(zone, GRID_SIDE);
  const boxed = (county: Shape) =>
    zone.some(
      ({ west, east, south, north }) =>
        county.west < east && county.east > west && county.south < north && county.north > south,
    );
  return allCounties().filter((code) => {
    const county = countyShapes(code);
    // A small city can lie wholly in a zone and be next to nothing of it.
    return (
      county.some(boxed) &&
      (shareOf(points, county) > LEAST_SHARE.ofZone ||
        shareOf(gridIn(county, GRID_SIDE / 2), zone) > LEAST_SHARE.ofCounty)
    );
  });
}
