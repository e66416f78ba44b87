/** Places an alert that names only NWS's forecast zones, by asking NWS for each zone's outline once. */
import type { Position } from 'geojson';
import { DAY_MS } from '../../core/time/clock.js';
import type { Alert } from '../../protocol/cap/alert.js';
import { parseJson, readOutlines } from '../../protocol/cap/nws-json.js';
import { InputError } from '../../protocol/input-error.js';
import { countiesSharingGround } from '../screening/coverage.js';
import { toShape } from '../screening/shapes.js';

/** By zone code. NWS redraws some zones twice a year. */
export type ZoneTable = Record<string, { counties: string[]; atMs: number }>;

export interface ZoneMemory {
  recall(): ZoneTable;
  remember(table: ZoneTable): void;
}

const FRESH_MS = 90 * DAY_MS;
const FORECAST_ZONE = /^[A-Z]{2}Z\d{3}$/;

/** The zones of the areas that have nothing else to place them by. */
export function zonesToPlace({ infos }: Alert): string[] {
  const areas = infos
    .flatMap((info) => info.areas)
    .filter((area) => area.sameCodes.length + area.polygons.length + area.circles.length === 0);
  return [...new Set(areas.flatMap(({ zones }) => zones.filter((zone) => FORECAST_ZONE.test(zone))))];
}

export function isKnown(zone: string, table: ZoneTable, nowMs: number): boolean {
  return nowMs - (table[zone]?.atMs ?? -Infinity) < FRESH_MS;
}

/** `bytes` are NWS's reply for one zone. */
export function countiesOfZone(bytes: Uint8Array): string[] {
  const rings = readOutlines((parseJson(Buffer.from(bytes).toString()) as { geometry?: unknown } | null)?.geometry);
  if (rings.length === 0) throw new InputError('the reply has no outline');
  return countiesSharingGround(
    rings.map((ring) => toShape([ring.map(({ longitude, latitude }): Position => [longitude, latitude])])),
  );
}

/** The same alert if the table has nothing to add. */
export function placed(alert: Alert, table: ZoneTable): Alert {
  const zones = zonesToPlace(alert);
  if (!zones.some((zone) => table[zone])) return alert;
  const infos = alert.infos.map((info) => ({
    ...info,
    areas: info.areas.map((area) => {
      const counties = area.zones.flatMap((zone) => (zones.includes(zone) ? (table[zone]?.counties ?? []) : []));
      return area.sameCodes.length > 0 ? area : { ...area, sameCodes: [...new Set(counties)] };
    }),
  }));
  return { ...alert, infos };
}
