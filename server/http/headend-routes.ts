/** The head-end's routes. */
import { z } from 'zod';
import type {
  AlertRow,
  FleetStation,
  HeadendStatus,
  PageResult,
  StationDetails,
  StationOutcome,
} from '../contracts/views/fleet.js';
import type { LogEntry } from '../core/report.js';
import type { PageRequest } from '../protocol/gss/expansion.js';
import { parseShape } from '../protocol/gss/shape-address.js';
import { type Api, found } from './api.js';
import type { MapShape } from './backend.js';
import { Refused } from './login/access.js';

export type * from '../contracts/views/fleet.js';

export interface FleetView {
  stations: FleetStation[];
  /** The latest, newest first. */
  alerts: AlertRow[];
}

export interface HeadendBackend {
  status(): HeadendStatus;
  fleet(): FleetView;
  outcomes(id: string): StationOutcome[] | undefined;
  station(name: string): StationDetails | undefined;
  outlines(): MapShape;
  log(): LogEntry[];
  commServer(): { preview(request: PageRequest): PageResult; page(request: PageRequest): PageResult } | undefined;
}

const page = z.object({
  to: z.array(z.string().max(200)).min(1).max(100),
  text: z.string().max(1000),
  shape: z.string().max(1000).optional(),
  test: z.boolean().optional(),
  /** Send it although an encoder may overflow. */
  force: z.boolean().optional(),
});

export function headendRoutes(api: Api, backend: HeadendBackend): void {
  const access = 'viewer';
  api.route(
    'GET /api/health',
    { access: 'public', summary: '200 while there is no fault, and 503 while there is' },
    ({ reply }) => {
      const healthy = !backend.status().faults.some(({ severity }) => severity === 'fault');
      return reply.code(healthy ? 200 : 503).send({ healthy });
    },
  );
  api.live('/api/status', access, 'The head-end’s sources and faults', () => backend.status());
  api.route('GET /api/log', { access, summary: 'The log, newest first' }, () => backend.log());
  api.route('GET /api/fleet', { access, summary: 'Every station, and the latest alerts with their counts' }, () =>
    backend.fleet(),
  );
  api.route('GET /api/fleet/map', { access, summary: 'The outlines of the states' }, () => backend.outlines());
  api.route(
    'GET /api/fleet/alerts/:id',
    {
      access,
      summary: 'Who should have aired an alert, who did, and who heard it',
      params: z.object({ id: z.string() }),
    },
    ({ params }) => found(backend.outcomes(params.id), 'alert'),
  );
  api.route(
    'GET /api/fleet/stations/:name',
    { access, summary: 'One station: its counties, its faults and its alerts', params: z.object({ name: z.string() }) },
    ({ params }) => found(backend.station(params.name), 'station'),
  );

  const commServer = () => found(backend.commServer(), 'comm server');
  const requestOf = ({ shape, ...request }: z.output<typeof page>): PageRequest => ({
    ...request,
    shape: shape ? parseShape(shape) : undefined,
  });
  api.route(
    'POST /api/pages/preview',
    { access: 'operator', summary: 'How many commands a page makes, and whether they overflow', body: page },
    ({ body }) => commServer().preview(requestOf(body)),
  );
  api.route(
    'POST /api/pages',
    { access: 'operator', summary: 'Send an ALERT FM page', body: page },
    ({ body, audit }) => {
      const { warning } = commServer().preview(requestOf(body));
      if (warning && !body.force) throw new Refused(409, `Not sent: ${warning}`);
      audit(`paged ${body.to.join(' ')}: ${body.text}`);
      return commServer().page(requestOf(body));
    },
  );
}
