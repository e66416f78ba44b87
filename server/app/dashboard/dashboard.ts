/** The station's dashboard. It is loaded after the air has started, since loading it takes longer than all the rest. */
import type { Accounts } from '../../http/login/accounts.js';
import { gaugeRoutes } from '../../http/routes/gauges.js';
import { metricsRoute, type PanelBackend, panelRoutes } from '../../http/routes/panel.js';
import { stationRoutes } from '../../http/station-routes.js';
import type { Appliance } from '../appliance.js';
import { startPublicFeed } from '../plant/public-feed.js';
import { startSettingsAids } from '../settings/aids.js';
import type { StatusReport } from '../status-report.js';
import { createBackend } from './backend.js';
import { startHistory } from './history.js';
import { startLogbook } from './logbook.js';
import { startMaintenance } from './maintenance.js';
import { startPlantControls } from './plant-controls.js';
import { WebHost } from './web-host.js';

export interface DashboardOptions {
  accounts: Accounts;
  panel: PanelBackend;
  /** In place of the configuration's. */
  port?: number;
  listening(url: string): void;
}

/** Long enough for the request that changed the address to be answered at the old one. */
const MOVE_AFTER_MS = 500;

export function startDashboard(
  appliance: Appliance,
  status: StatusReport,
  { accounts, panel, port, listening }: DashboardOptions,
): WebHost {
  const { station, records, file } = appliance;
  const backend = createBackend(appliance, status);
  const features = [
    startPublicFeed,
    startHistory,
    startLogbook,
    startSettingsAids,
    startPlantControls,
    startMaintenance,
  ].map((start) => start(appliance, status));
  const host = new WebHost({
    product: 'station',
    accounts,
    listening,
    dataFolder: appliance.dataFolder,
    faults: station.faults,
    secrets: station.secrets,
    anyPortIfTaken: !file.exists && port === undefined,
    settings: () => ({ ...station.config.http, port: port ?? station.config.http.port }),
    needsNoLogin: () => !file.exists && accounts.firstCode !== undefined,
    sendsEas: () => station.config.eas.enabled,
    audit: (entry) => records.addAudit({ ...entry, atMs: station.clock.now() }),
    onError: (error) =>
      station.report.log({
        level: 'error',
        text: `The dashboard failed on a request: ${error.stack?.split('\n', 2).join(' ')}`,
      }),
    routes(api) {
      stationRoutes(api, backend);
      features.forEach((addRoutes) => addRoutes(api));
      panelRoutes(api, panel);
      gaugeRoutes(api, appliance.gauges);
      metricsRoute(api, async () => (await import('../../notices/metrics.js')).metricsOf(status.current));
    },
  });
  host.sync();
  appliance.on('configured', () => setTimeout(() => host.sync(), MOVE_AFTER_MS).unref());
  return host;
}
