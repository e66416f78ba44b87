/** The configuration: its present state, its history and its backup. */
import { z } from 'zod';
import { MAX_ALERT_BYTES } from '../../protocol/cap/limits.js';
import { type Api, download, found, idParam } from '../api.js';
import type { Backend, SettingsBackend } from '../backend.js';
import { contourRoutes, placeRoutes } from './places.js';

const document = z.record(z.string(), z.unknown());
/** The largest contour, with room for JSON's escapes. */
const MAX_BACKUP_BYTES = 3 * MAX_ALERT_BYTES;

export function settingsRoutes(api: Api, { settings }: Backend): void {
  configurationRoutes(api, settings);
  contourRoutes(api, settings);
}

/** A head-end has these too. */
export function configurationRoutes(api: Api, settings: SettingsBackend): void {
  const access = 'administrator';
  api.route('GET /api/config', { access, summary: 'The configuration, with its secrets hidden' }, () =>
    settings.document(),
  );
  api.route('GET /api/config/schema', { access, summary: 'Every setting, as JSON Schema' }, () => settings.schema);
  api.route(
    'GET /api/config/choices',
    { access, summary: 'What there is to pick from: devices, time zones, events' },
    () => settings.choices(),
  );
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
    'GET /api/config/versions/:id/preview',
    { access, summary: 'What rolling back to one would change', params: idParam },
    async ({ params }) => found(await settings.previewVersion(params.id), 'version'),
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
    'POST /api/backup/preview',
    { access, summary: 'What restoring a backup would change', body: backup, maxBytes: MAX_BACKUP_BYTES },
    ({ body }) => settings.previewBackup(body),
  );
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

  placeRoutes(api, settings);
}
