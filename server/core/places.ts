/** County names and outlines, from the Census Bureau's boundaries as packed by us-atlas. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Feature, MultiPolygon, Polygon } from 'geojson';
import { feature } from 'topojson-client';
import { COUNTY_PARTS, isStatewide, REGIONS, stateOf } from '../protocol/same/location.js';

export type Outline = Feature<Polygon | MultiPolygon>;
type Topology = Parameters<typeof feature>[0];
type County = Extract<Topology['objects'][string], { type: 'Polygon' }> & { id: string; properties: { name: string } };

/** Two boroughs that are newer than the atlas. They have names here and no outline. */
const NEWER_COUNTIES: Record<string, string> = { '02063': 'Chugach', '02066': 'Copper River' };

let atlas: { topology: Topology; counties: Map<string, County> } | undefined;

function loadAtlas() {
  if (!atlas) {
    const topology = JSON.parse(
      readFileSync(createRequire(import.meta.url).resolve('us-atlas/counties-10m.json'), 'utf8'),
    ) as Topology;
    const { geometries } = topology.objects.counties as unknown as { geometries: County[] };
    atlas = { topology, counties: new Map(geometries.map((county) => [county.id, county])) };
  }
  return atlas;
}

/** The SAME code of every county. */
export function allCounties(): string[] {
  return Array.from(loadAtlas().counties.keys(), (fips) => `0${fips}`).sort();
}

export function countyOutline(code: string): Outline | undefined {
  const { topology, counties } = loadAtlas();
  const county = counties.get(code.slice(1));
  return county && feature(topology, county);
}

export interface Place {
  /** Such as "Northwest Orleans". */
  name: string;
  /** The state's abbreviation, for a county. */
  state?: string;
  known: boolean;
}

export function placeOf(code: string): Place {
  const region = REGIONS.get(stateOf(code));
  const part = code.startsWith('0') ? '' : `${COUNTY_PARTS[Number(code[0])]} `;
  if (code.slice(1) === '00000') return { name: `${part || 'the '}United States`, known: true };
  if (!region) return { name: `area ${code}`, known: false };
  if (isStatewide(code)) return { name: (part || 'all of ') + region.name, known: true };
  if (region.marine) return { name: `${region.name} zone ${region.abbreviation}Z${code.slice(3)}`, known: true };
  const county = loadAtlas().counties.get(code.slice(1))?.properties.name ?? NEWER_COUNTIES[code.slice(1)];
  return {
    name: part + (county ?? `county ${code.slice(3)}`),
    state: region.abbreviation,
    known: county !== undefined,
  };
}

/** Counties and states keep their names. The words around them do not. */
export function spanishPlace(name: string): string {
  return name.replace(/^the United States$/, 'los Estados Unidos').replace(/^all of /, 'todo ');
}

/** Such as "Orleans, LA". */
export function placeName(code: string): string {
  const { name, state } = placeOf(code);
  return state ? `${name}, ${state}` : name;
}

/** Such as "Orleans, LA (022071); Jefferson, LA (022051) and 3 more". */
export function describeCodes(codes: readonly string[], most = 3): string {
  const named = codes.slice(0, most).map((code) => `${placeName(code)} (${code})`);
  return named.join('; ') + (codes.length > most ? ` and ${codes.length - most} more` : '');
}

/** The middle of a county's bounds, as longitude and latitude. */
export function countyCentre(code: string): [number, number] | undefined {
  const geometry = countyOutline(code)?.geometry;
  const ring = geometry?.type === 'Polygon' ? geometry.coordinates[0] : geometry?.coordinates[0]?.[0];
  const middle = (values: number[]) => Number(((Math.min(...values) + Math.max(...values)) / 2).toFixed(2));
  return ring && [middle(ring.map(([longitude]) => longitude!)), middle(ring.map(([, latitude]) => latitude!))];
}

/** Rings of longitude and latitude, for the states with these two-digit codes, or with none given, for all. */
export function stateOutlines(states: readonly string[]): [number, number][][] {
  const { topology } = loadAtlas();
  const { geometries } = topology.objects.states as unknown as { geometries: County[] };
  return geometries
    .filter(({ id }) => states.length === 0 || states.includes(id))
    .map((state) => (feature(topology, state) as Outline).geometry)
    .flatMap((geometry) => (geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat()))
    .map((ring) =>
      ring.map(([longitude, latitude]): [number, number] => [
        Number(longitude!.toFixed(2)),
        Number(latitude!.toFixed(2)),
      ]),
    );
}
