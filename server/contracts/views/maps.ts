/** Outlines for the dashboard to draw. */
import type { EventKind } from '../../protocol/same/events.js';

/** Rings of longitude and latitude. */
export type MapShape = [number, number][][];

export interface MapData {
  counties: { code: string; name: string; shape: MapShape }[];
  covered: string[];
  alerted: string[];
  contour: MapShape;
  area: MapShape;
}

export interface MapWarning {
  id: number;
  name: string;
  code?: string;
  kind: EventKind;
  danger: number;
  /** Its polygons and circles, and the counties for which it has none. */
  area: MapShape;
  counties: string[];
}
