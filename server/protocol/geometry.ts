/** Shapes on the earth, in WGS 84 degrees. Named fields keep CAP's lat,lon apart from GeoJSON's lon,lat. */
export interface Point {
  latitude: number;
  longitude: number;
}

export interface Circle extends Point {
  radiusKm: number;
}

/** An outline whose last point joins its first, and is not a repeat of it. */
export type Ring = Point[];

export function isOnEarth({ latitude, longitude }: Point): boolean {
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
}

/** Drops the closing point. Undefined if a point is off the earth or fewer than three are left. */
export function toRing(points: readonly Point[]): Ring | undefined {
  const first = points[0];
  const last = points.at(-1);
  const closed = first?.latitude === last?.latitude && first?.longitude === last?.longitude;
  const ring = points.slice(0, closed ? -1 : undefined);
  return ring.length >= 3 && ring.every(isOnEarth) ? ring : undefined;
}

const EARTH_RADIUS_KM = 6371.0088;

export function distanceKm(a: Point, b: Point): number {
  const radians = Math.PI / 180;
  const haversine = (degrees: number) => Math.sin((degrees * radians) / 2) ** 2;
  const across = Math.cos(a.latitude * radians) * Math.cos(b.latitude * radians) * haversine(a.longitude - b.longitude);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, haversine(a.latitude - b.latitude) + across)));
}
