/** Geography for the dashboard: outlines to draw, and counties to choose from. */
import { readContour } from '../capmgr/contour.js';
import { type Coverage, countiesUnder } from '../capmgr/coverage.js';
import { areaShapes, circleShape, outlineShapes, type Shape } from '../capmgr/shapes.js';
import { allCounties, countyOutline, placeName } from '../core/places.js';
import type { MapData, MapShape } from '../http/backend.js';
import { readDocument } from '../protocol/cap/document.js';
import type { Circle } from '../protocol/geometry.js';
import { isStatewide, stateOf } from '../protocol/same/location.js';

const MAX_COUNTIES = 400;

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

function counties(codes: readonly string[]): MapData['counties'] {
  const whole = codes.flatMap((code) =>
    isStatewide(code) ? allCounties().filter((county) => stateOf(county) === stateOf(code)) : `0${code.slice(1)}`,
  );
  return [...new Set(whole)].slice(0, MAX_COUNTIES).flatMap((code) => {
    const outline = countyOutline(code);
    return outline ? { code, name: placeName(code), shape: drawn(outlineShapes(outline)) } : [];
  });
}

/** The counties named and their neighbours, which is what a person picks from or finds their way by. */
export function mapAround(codes: readonly string[]): MapData {
  const named = counties(codes);
  const points = named.slice(0, 60).flatMap(({ shape }) => shape[0]?.slice(0, 1) ?? []);
  const near = countiesUnder(points.map(([longitude, latitude]) => circleShape({ latitude, longitude, radiusKm: 70 })));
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

export function suggestCounties(contour: Uint8Array | Circle): { sameCodes: string[]; contour: MapShape } {
  const shapes = contour instanceof Uint8Array ? readContour(contour) : [circleShape(contour)];
  return { sameCodes: countiesUnder(shapes), contour: drawn(shapes) };
}
