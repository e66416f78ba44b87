/** The front panel's mirror, and the metrics. */
import { z } from 'zod';
import { type Button, BUTTONS, type PanelView } from '../../core/panel.js';
import type { Api } from '../api.js';

export type { Button, PanelView };

export interface PanelBackend {
  readonly view: PanelView;
  press(button: Button, by: { user: string; address: string; mayConfigure: boolean }): void;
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
}

export function metricsRoute(api: Api, metrics: () => Promise<string>): void {
  api.route('GET /api/metrics', { access: 'viewer', summary: 'Metrics for Prometheus' }, async ({ reply }) =>
    reply.type('text/plain; version=0.0.4; charset=utf-8').send(await metrics()),
  );
}
