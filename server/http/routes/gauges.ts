/** The flood gauges. */
import { z } from 'zod';
import { type RuleConfig, ruleSchema } from '../../config/gauges.js';
import type { Firing, GaugesView } from '../../contracts/views/gauges.js';
import { type Api, found } from '../api.js';

export type { Firing, GaugesView };

export interface GaugesBackend {
  readonly view: GaugesView;
  chart(name: string, days: number): [atMs: number, value: number][] | undefined;
  tryRule(rule: RuleConfig, days: number): Firing[] | undefined;
}

const days = z.coerce.number().positive().max(800);

export function gaugeRoutes(api: Api, gauges: GaugesBackend): void {
  const access = 'viewer';
  api.live('/api/gauges', access, 'The gauges, their rules and their links', () => gauges.view);
  api.route(
    'GET /api/gauges/chart',
    {
      access,
      summary: 'One gauge’s values, thinned for a chart',
      query: z.object({ name: z.string(), days: days.default(2) }),
    },
    ({ query }) => found(gauges.chart(query.name, query.days), 'gauge'),
  );
  api.route(
    'POST /api/gauges/try-rule',
    {
      access: 'operator',
      summary: 'When a rule would have fired',
      body: z.object({ rule: ruleSchema, days: days.default(366) }),
    },
    ({ body }) => found(gauges.tryRule(body.rule, body.days), 'gauge'),
  );
}
