/** Geography for the dashboard: outlines to draw, and counties to choose from. */
import type { MapData, MapShape, MapWarning } from '../../contracts/views/maps.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import { allCounties, countyOutline, placeName, stateOutlines } from '../../core/places.js';
import { readDocument } from '../../protocol/cap/document.js';
import type { Circle } from '../../protocol/geometry.js';
import { isStatewide, stateOf } from '../../protocol/same/location.js';
import { readContour } from './contour.js';
import { type Coverage, countiesUnder } from './coverage.js';
import { areaShapes, circleShape, outlineShapes, type Shape } from './shapes.js';

const MAX_COUNTIES = 400;
const MAX_WARNINGS = 60;

function drawn(shapes: readonly Shape[]): MapShape {
  return shapes.flatMap(({ rings }) =>
    rings.map((ring) =>
      ring.map(([longitude = 0, latitude = 0]): [number, number] => [
        Number(longitude.toFixed(3)),
        Number(latitude.toFixed(3)),
      ]),
    ),
  );
}

function wholeCounties(codes: readonly string[]): string[] {
  const whole = codes.flatMap((code) =>
    isStatewide(code) ? allCounties().filter((county) => stateOf(county) === stateOf(code)) : `0${code.slice(1)}`,
  );
  return [...new Set(whole)].slice(0, MAX_COUNTIES);
}

function counties(codes: readonly string[]): MapData['counties'] {
  return wholeCounties(codes).flatMap((code) => {
    const outline = countyOutline(code);
    return outline ? { code, name: placeName(code), shape: drawn(outlineShapes(outline)) } : [];
  });
}

/** Those whose bounds meet a shape's. Unpacking the outline of every county in the nation would hold up the alerts. */
function statesNear(shapes: readonly Shape[]): string[] {
  return [...new Set(allCounties().map(stateOf))].filter((state) => {
    const points = stateOutlines([state]).flat();
    return shapes.some(
      ({ west, east, south, north }) =>
        points.some(([longitude]) => longitude >= west) &&
        points.some(([longitude]) => longitude <= east) &&
        points.some(([, latitude]) => latitude >= south) &&
        points.some(([, latitude]) => latitude <= north),
    );
  });
}

/** The counties named and their neighbors, which is what a person picks from or finds their way by. */
export function mapAround(codes: readonly string[]): MapData {
  const named = counties(codes);
  const points = named.slice(0, 60).flatMap(({ shape }) => shape[0]?.slice(0, 1) ?? []);
  const circles = points.map(([longitude, latitude]) => circleShape({ latitude, longitude, radiusKm: 70 }));
  const states = statesNear(circles);
  const near = countiesUnder(circles, (code) => states.includes(stateOf(code)));
  return {
    counties: counties([...named.map(({ code }) => code), ...near]),
    covered: [],
    alerted: [],
    contour: [],
    area: [],
  };
}

export function alertMap(sameCodes: string[], bytes: Uint8Array | undefined, coverage: Coverage): MapData {
  const [item] = bytes ? readDocument(bytes) : [];
  const areas = item?.type === 'alert' ? (item.alert.infos[0]?.areas ?? []) : [];
  const codesOf = (codes: readonly string[]) => counties(codes).map(({ code }) => code);
  return {
    ...mapAround([...coverage.sameCodes, ...sameCodes]),
    covered: codesOf(coverage.sameCodes),
    alerted: codesOf(sameCodes),
    contour: drawn(coverage.contour ?? []),
    area: drawn(areas.flatMap(areaShapes)),
  };
}

/** The coverage with what is in force on it. Finding the neighbors is slow, so the last outlines are kept. */
export class SituationMap {
  #base: { key: string; map: MapData } | undefined;

  of(bulletins: readonly Bulletin[], coverage: Coverage): MapData & { warnings: MapWarning[] } {
    const warnings = bulletins
      .filter(({ state }) => state === 'active')
      .sort((a, b) => b.danger - a.danger)
      .slice(0, MAX_WARNINGS)
      .map(warningOf);
    const covered = wholeCounties(coverage.sameCodes);
    // A station that covers everywhere is shown where its warnings are.
    const around = covered.length > 0 ? covered : wholeCounties(warnings.flatMap(({ all }) => all)).sort();
    if (this.#base?.key !== String(around)) this.#base = { key: String(around), map: mapAround(around) };
    return {
      ...this.#base.map,
      covered,
      contour: drawn(coverage.contour ?? []),
      warnings: warnings.map(({ all, ...warning }) => warning),
    };
  }
}

function warningOf({ id, name, eventCode, kind, danger, current }: Bulletin): MapWarning & { all: string[] } {
  const parts = (current?.event.parts ?? []).map(({ infos, counties }) => ({
    shapes: infos[0].areas.flatMap(areaShapes),
    counties,
  }));
  return {
    id,
    name,
    code: eventCode,
    kind,
    danger,
    area: drawn(parts.flatMap(({ shapes }) => shapes)),
    counties: wholeCounties(parts.flatMap(({ shapes, counties }) => (shapes.length > 0 ? [] : counties))),
    all: parts.flatMap(({ counties }) => counties),
  };
}

export function suggestCounties(contour: Uint8Array | Circle): { sameCodes: string[]; contour: MapShape } {
  const shapes = contour instanceof Uint8Array ? readContour(contour) : [circleShape(contour)];
  return { sameCodes: countiesUnder(shapes), contour: drawn(shapes) };
}
