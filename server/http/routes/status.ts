/** The station's state, its logs and its diagnostics. */
import { z } from 'zod';
import { type Api, download } from '../api.js';
import type { Backend } from '../backend.js';

const limit = z.coerce.number().int().min(1).max(2000).default(200);

export function statusRoutes(api: Api, backend: Backend): void {
  const { records, system } = backend;
  api.route(
    'GET /api/health',
    { access: 'public', summary: '200 while groups are flowing, and 503 while they are not' },
    ({ reply }) => {
      const flowing = backend.status().air?.flowing ?? false;
      return reply.code(flowing ? 200 : 503).send({ flowing });
    },
  );
  api.live('/api/status', 'viewer', 'Everything that the overview shows', () => backend.status());

  api.route(
    'GET /api/log',
    {
      access: 'viewer',
      summary: 'The log, newest first',
      query: z.object({ limit, problems: z.stringbool().default(false) }),
    },
    ({ query }) => records.log(query.limit, query.problems),
  );
  api.route('GET /api/diagnostics', { access: 'viewer', summary: 'Check each step from the feed to the air' }, () =>
    system.diagnostics(),
  );
  api.route('GET /api/system', { access: 'viewer', summary: 'The machine’s load, memory, disk and temperature' }, () =>
    system.health(),
  );
  api.route(
    'GET /api/audit',
    { access: 'administrator', summary: 'Who did what, newest first', query: z.object({ limit }) },
    ({ query }) => records.audit(query.limit),
  );
  api.route(
    'GET /api/support-bundle',
    { access: 'administrator', summary: 'State, settings and logs in one file, with no secrets' },
    ({ reply }) =>
      download(reply, 'capstan-support.json', 'application/json', JSON.stringify(system.supportBundle(), null, 2)),
  );
}
