import { WebHost } from '../app/dashboard/web-host.js';
import { HEADEND, Headend } from '../app/headend/headend.js';
import { headendSettings } from '../app/headend/settings.js';
import { ConfigFileOf } from '../app/settings/config-file.js';
import { stateOutlines } from '../core/places.js';
import { headendRoutes } from '../http/headend-routes.js';
import { Accounts } from '../http/login/accounts.js';
import { inboxRoute } from '../http/routes/originate.js';
import { configurationRoutes } from '../http/routes/settings.js';
import { note } from './failure.js';
import { timeFrom } from './options.js';
import { claimFolder, portFrom, printLog, runUntilStopped } from './service.js';

const ALERTS_SHOWN = 30;
/** Long enough for the request that changed the address to be answered at the old one. */
const MOVE_AFTER_MS = 500;

export async function run(options: { config: string; data: string; port?: string; now?: string }): Promise<void> {
  const file = new ConfigFileOf(HEADEND, options.config, options.data);
  const port = portFrom(options.port);
  await claimFolder(options.data);
  const headend = new Headend(file, options.data, {
    onLog: printLog,
    startMs: options.now === undefined ? undefined : timeFrom(options.now),
  });
  const { station, records, alerts, fleet, feeds } = headend;
  const accounts = new Accounts(options.data);
  const host = new WebHost({
    product: 'headend',
    accounts,
    dataFolder: options.data,
    faults: station.faults,
    secrets: station.secrets,
    settings: () => ({ ...file.config.http, port: port ?? file.config.http.port }),
    needsNoLogin: () => false,
    audit(entry) {
      records.addAudit({ ...entry, atMs: station.clock.now() });
      station.report.log({ level: 'info', text: `${entry.user} ${entry.action}` });
    },
    onError: (error) =>
      station.report.log({ level: 'error', text: `The dashboard failed on a request: ${error.message}` }),
    listening(url) {
      console.log(`The Capstan head-end is running at ${url}`);
      if (accounts.firstCode) note(`the one-time code for the first account is ${accounts.firstCode}`);
    },
    routes(api) {
      inboxRoute(api, (token) => feeds.inbox(token));
      configurationRoutes(api, headendSettings(headend));
      headendRoutes(api, {
        commServer: () => headend.commServer,
        station: (name) => fleet.detailsOf(name, alerts.all),
        status: () => headend.status,
        log: () => records.log(200),
        outlines: () => stateOutlines(file.config.states),
        fleet: () => ({
          stations: fleet.stations,
          alerts: alerts.all
            .slice(-ALERTS_SHOWN)
            .reverse()
            .map((alert) => fleet.summaryOf(alert)),
        }),
        outcomes(id) {
          const alert = alerts.all.find((candidate) => candidate.id === id);
          return alert && fleet.outcomesOf(alert);
        },
      });
    },
  });
  host.sync();
  headend.on('configured', () => setTimeout(() => host.sync(), MOVE_AFTER_MS).unref());
  runUntilStopped(station.report, () => host.close().then(() => headend.close()));
}
