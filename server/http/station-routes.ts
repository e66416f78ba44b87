import type { Api } from './api.js';
import type { Backend } from './backend.js';
import { alertRoutes } from './routes/alerts.js';
import { easRoutes } from './routes/eas.js';
import { originateRoutes } from './routes/originate.js';
import { settingsRoutes } from './routes/settings.js';
import { signalRoutes } from './routes/signal.js';
import { statusRoutes } from './routes/status.js';

export function stationRoutes(api: Api, backend: Backend): void {
  for (const routes of [statusRoutes, alertRoutes, originateRoutes, easRoutes, signalRoutes, settingsRoutes])
    routes(api, backend);
}
