/** Counties to choose from. */
import { z } from 'zod';
import { placeName } from '../../core/places.js';
import { MAX_ALERT_BYTES } from '../../protocol/cap/limits.js';
import type { Api } from '../api.js';
import type { Backend, SettingsBackend } from '../backend.js';
import { suggestGss } from '../gss-plan.js';
import { readPlaces, searchPlaces } from '../place-search.js';

const access = 'administrator';
const codes = z
  .string()
  .max(4000)
  .transform((list) => list.split(',').filter((code) => /^\d{6}$/.test(code)));
const MOST_PLACES = 12;

export function placeRoutes(api: Api, settings: Pick<SettingsBackend, 'map'>): void {
  api.route(
    'GET /api/places',
    {
      access,
      summary: 'Find counties by name or code',
      query: z.object({ search: z.string().max(100).default(''), codes: codes.optional() }),
    },
    ({ query }) =>
      (query.codes ?? searchPlaces(query.search).slice(0, MOST_PLACES)).map((code) => ({
        code,
        name: placeName(code),
      })),
  );
  api.route(
    'POST /api/places/read',
    {
      access,
      summary: 'The counties in a pasted list of names or codes',
      body: z.object({ text: z.string().max(20_000), near: z.array(z.string().max(6)).max(4000).default([]) }),
    },
    ({ body }) => readPlaces(body.text, body.near),
  );
  api.route(
    'GET /api/places/map',
    { access, summary: 'Outlines of counties and their neighbors', query: z.object({ codes }) },
    ({ query }) => settings.map(query.codes),
  );
  api.route(
    'GET /api/places/gss',
    {
      access,
      summary: 'Suggested ALERT FM groups and group codes',
      query: z.object({ codes, encoder: z.coerce.number().int().min(0).max(63).optional() }),
    },
    ({ query }) => suggestGss(query.codes, query.encoder),
  );
}

export function contourRoutes(api: Api, settings: Backend['settings']): void {
  api.route(
    'POST /api/contour/file',
    { access, summary: 'Keep a GeoJSON or KML contour, and list the counties under it', upload: MAX_ALERT_BYTES },
    ({ file }) => settings.suggestCounties(file),
  );
  const site = z.object({
    latitude: z.number().min(-90).max(90),
    longitude: z.number().min(-180).max(180),
    radiusKm: z.number().min(0.1).max(2000),
  });
  api.route(
    'POST /api/contour/circle',
    { access, summary: 'List the counties within a radius of the site', body: site },
    ({ body }) => settings.suggestCounties(body),
  );
}
