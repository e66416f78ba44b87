/** The configuration, and what the set-up wizard needs. */
import { z } from 'zod';
import { suggestGss } from '../../core/gss-plan.js';
import { settingsSchema } from '../../core/config/json-schema.js';
import { allCounties, placeName } from '../../core/places.js';
import { MAX_ALERT_BYTES } from '../../protocol/cap/limits.js';
import { REGIONS, stateOf } from '../../protocol/same/location.js';
import { type Api, download, found, idParam } from '../api.js';
import type { Backend } from '../backend.js';

const document = z.record(z.string(), z.unknown());
const codes = z
  .string()
  .max(4000)
  .transform((list) => list.split(',').filter((code) => /^\d{6}$/.test(code)));
const MOST_PLACES = 12;
/** The largest contour, with room for JSON's escapes. */
const MAX_BACKUP_BYTES = 3 * MAX_ALERT_BYTES;

export function settingsRoutes(api: Api, { settings }: Backend): void {
  const access = 'administrator';
  api.route('GET /api/config', { access, summary: 'The configuration, with its secrets hidden' }, () =>
    settings.document(),
  );
  api.route('GET /api/config/schema', { access, summary: 'Every setting, as JSON Schema' }, () => settingsSchema);
  api.route(
    'POST /api/config/check',
    { access, summary: 'What is wrong or doubtful in a configuration', body: document },
    ({ body }) => settings.check(body),
  );
  api.route(
    'PUT /api/config',
    { access, summary: 'Save and apply a configuration', body: document },
    async ({ body, user, audit }) => {
      const before = settings.document() as Record<string, unknown>;
      await settings.save(body, user);
      const changed = Object.keys({ ...before, ...body }).filter(
        (key) => JSON.stringify(before[key]) !== JSON.stringify(body[key]),
      );
      audit(`saved the configuration (${changed.join(', ') || 'unchanged'})`);
    },
  );

  api.route('GET /api/config/versions', { access, summary: 'Earlier configurations, newest first' }, () =>
    settings.versions(),
  );
  api.route(
    'POST /api/config/versions/:id',
    { access, summary: 'Roll back to one', params: idParam },
    async ({ params, user, audit }) => {
      found(await settings.rollBack(params.id, user), 'version');
      audit(`rolled the configuration back to version ${params.id}`);
    },
  );

  api.route(
    'GET /api/backup',
    { access, summary: 'The configuration and its contour, secrets included' },
    ({ reply, audit }) => {
      audit('downloaded a backup');
      return download(reply, 'capstan-backup.json', 'application/json', JSON.stringify(settings.backUp(), null, 2));
    },
  );
  const backup = z.object({
    capstanBackup: z.literal(1, { error: 'this is not a Capstan backup' }),
    document,
    contour: z.string().optional(),
  });
  api.route(
    'POST /api/backup',
    { access, summary: 'Restore a backup', body: backup, maxBytes: MAX_BACKUP_BYTES },
    async ({ body, user, audit }) => {
      await settings.restore(body, user);
      audit('restored a backup');
    },
  );

  api.route(
    'POST /api/sources/try',
    { access, summary: 'Try a source. Nothing that it brings airs.', body: document },
    ({ body, reply, audit }) => {
      const gone = new AbortController();
      reply.raw.once('close', () => gone.abort());
      audit(`tried a source of type ${String(body.type)}`);
      return settings.trySource(body, gone.signal);
    },
  );

  api.route(
    'GET /api/places',
    {
      access,
      summary: 'Find counties by name or code',
      query: z.object({ search: z.string().max(100).default(''), codes: codes.optional() }),
    },
    ({ query }) => {
      const plain = (text: string) =>
        text
          .normalize('NFD')
          .replace(/\p{M}|[.']/gu, '')
          .toLowerCase();
      const words = plain(query.search)
        .split(/[\s,]+/)
        .filter((word) => word && !['county', 'parish', 'borough'].includes(word));
      const matches = (code: string) =>
        words.every((word) =>
          plain(` ${placeName(code)} ${REGIONS.get(stateOf(code))?.name} ${code} ${code.slice(1)}`).includes(
            ` ${word}`,
          ),
        );
      const candidates = () =>
        [...allCounties(), ...Array.from(REGIONS.keys(), (state) => `0${state}000`)]
          .filter(matches)
          .slice(0, MOST_PLACES);
      const typedCode = /^\d{6}$/.test(query.search.trim()) ? [query.search.trim()] : undefined;
      return (query.codes ?? typedCode ?? (words.length > 0 ? candidates() : [])).map((code) => ({
        code,
        name: placeName(code),
      }));
    },
  );
  api.route(
    'GET /api/places/map',
    { access, summary: 'Outlines of counties and their neighbours', query: z.object({ codes }) },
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
