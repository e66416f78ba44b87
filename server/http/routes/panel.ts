/** The front panel's mirror, and the metrics. */
import { z } from 'zod';
import { RELAYS } from '../../config/panel.js';
import { type Button, BUTTONS, type PanelView } from '../../contracts/views/panel.js';
import type { Api } from '../api.js';

export type { Button, PanelView };

export interface PanelBackend {
  readonly view: PanelView;
  press(button: Button, by: { user: string; address: string; mayConfigure: boolean }): void;
  /** Each gives a sentence about what happened, or throws an `InputError` that says why it did not. */
  testRelay(relay: (typeof RELAYS)[number]): string;
  testSign(index: number): string;
}

export function panelRoutes(api: Api, panel: PanelBackend): void {
  api.live('/api/panel', 'viewer', 'The front panel’s lamps, relays and pixels', () => panel.view);
  const params = z.object({ button: z.enum(BUTTONS) });
  api.route(
    'POST /api/panel/:button',
    { access: 'operator', summary: 'Press one of its buttons', params },
    ({ params, user, request }) => {
      panel.press(params.button, {
        user,
        address: request.ip,
        mayConfigure: request.identity?.role === 'administrator',
      });
      return panel.view;
    },
  );
  api.route(
    'POST /api/panel/relays/test',
    { access: 'administrator', summary: 'Work a relay for two seconds', body: z.object({ relay: z.enum(RELAYS) }) },
    ({ body, audit }) => {
      audit(`tested the ${body.relay} relay`);
      return { detail: panel.testRelay(body.relay) };
    },
  );
  api.route(
    'POST /api/panel/signs/test',
    {
      access: 'administrator',
      summary: 'Show a test message on a sign',
      body: z.object({ index: z.number().int().nonnegative() }),
    },
    ({ body, audit }) => {
      audit(`tested sign ${body.index + 1}`);
      return { detail: panel.testSign(body.index) };
    },
  );
}

export function metricsRoute(api: Api, metrics: () => Promise<string>): void {
  api.route('GET /api/metrics', { access: 'viewer', summary: 'Metrics for Prometheus' }, async ({ reply }) =>
    reply.type('text/plain; version=0.0.4; charset=utf-8').send(await metrics()),
  );
}
