/** The station's service contour, from GeoJSON, the FCC's KML, or a site and a radius. */
import { readFileSync } from 'node:fs';
import type { Position } from 'geojson';
import { ConfigError } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import { explainSystemError } from '../../core/system-error.js';
import { MAX_ALERT_BYTES, tooLarge } from '../../protocol/cap/limits.js';
import { parseJson } from '../../protocol/cap/nws-json.js';
import { scanElement } from '../../protocol/cap/xml-scan.js';
import { descendantsNamed, parseElement, type XmlElement } from '../../protocol/cap/xml-tree.js';
import { InputError, quote } from '../../protocol/input-error.js';
import { decodeText } from '../../protocol/text-encoding.js';
import { circleShape, type Shape, toShape } from './shapes.js';

/** Its outer ring, then its holes. */
type Rings = Position[][];

export function loadContour(settings: Config['coverage']['contour']): Shape[] | undefined {
  if (!settings) return undefined;
  const { file, latitude = 0, longitude = 0, radiusKm = 0 } = settings;
  try {
    return file ? readContour(readFileSync(file)) : [circleShape({ latitude, longitude, radiusKm })];
  } catch (error) {
    throw new ConfigError([{ key: 'coverage.contour.file', message: `${file}: ${explainSystemError(error)}` }]);
  }
}

export function readContour(bytes: Uint8Array): Shape[] {
  if (bytes.length > MAX_ALERT_BYTES) throw tooLarge();
  if (bytes[0] === 0x50 && bytes[1] === 0x4b)
    throw new InputError('it is a KMZ or ZIP archive. Unzip it and use the .kml file inside.');
  const text = decodeText(bytes).trim();
  if (!/^[{[<]/.test(text))
    throw new InputError(`it is neither GeoJSON nor KML: it starts ${quote(text.slice(0, 40))}`);
  const polygons = /^[{[]/.test(text) ? geoJsonPolygons(parseJson(text)) : kmlPolygons(text);
  if (polygons.length === 0) throw new InputError('it has no polygon or closed line');
  for (const ring of polygons.flat()) ring.forEach(checkOnEarth);
  return polygons.map(toShape);
}

function checkOnEarth([longitude = NaN, latitude = NaN]: Position): void {
  if (Math.abs(latitude) <= 90 && Math.abs(longitude) <= 360) return;
  if (Number.isNaN(longitude + latitude)) throw new InputError('a point is not a pair of numbers');
  const hint = Math.abs(latitude) <= 180 ? 'Longitude comes first, then latitude.' : 'Use degrees (WGS 84).';
  throw new InputError(`the point ${longitude},${latitude} is not on the earth. ${hint}`);
}

function geoJsonPolygons(value: unknown): Rings[] {
  if (Array.isArray(value)) return value.flatMap(geoJsonPolygons);
  const { type, coordinates, features, geometry, geometries } = (value ?? {}) as Record<string, unknown>;
  const depths: Record<string, unknown> = {
    MultiPolygon: coordinates,
    Polygon: [coordinates],
    LineString: [[coordinates]],
  };
  const polygons = type === 'MultiLineString' ? asList(coordinates).map((line) => [line]) : depths[String(type)];
  const children = features ?? geometries ?? geometry;
  if (!polygons) return children ? geoJsonPolygons(children) : [];
  return asList(polygons)
    .map((rings) => asList(rings).map((ring) => asList(ring).map((position) => asList(position).map(degrees))))
    .filter(isArea);
}

/** The FCC draws a contour as a line that returns to its start. */
function kmlPolygons(text: string): Rings[] {
  const { root } = scanElement(text);
  const kml = parseElement(text.slice(root.start, root.end));
  const rings = (parent: XmlElement) => descendantsNamed(parent, 'coordinates').map(({ text }) => kmlPositions(text));
  const polygons = descendantsNamed(kml, 'polygon').map((polygon) =>
    ['outerboundaryis', 'innerboundaryis'].flatMap((name) => descendantsNamed(polygon, name).flatMap(rings)),
  );
  const lines =
    polygons.length > 0 ? [] : ['linestring', 'linearring'].flatMap((name) => descendantsNamed(kml, name).map(rings));
  return [...polygons, ...lines].filter(isArea);
}

function kmlPositions(text: string): Position[] {
  return text
    .replace(/\s+/g, ' ')
    .replace(/ ?, ?/g, ',')
    .split(' ')
    .map((tuple) => tuple.split(',').map(degrees));
}

/** Number() alone would take a gap for 0, and stretch the contour to the equator or to Greenwich. */
function degrees(value: unknown): number {
  return typeof value === 'number' || (typeof value === 'string' && value.trim()) ? Number(value) : NaN;
}

function isArea(rings: Rings): boolean {
  return rings.length > 0 && rings.every((ring) => ring.length >= 3);
}

function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
