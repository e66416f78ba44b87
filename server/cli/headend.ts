import { dirname } from 'node:path';
import { Headend } from '../app/headend.js';
import { WebHost } from '../app/web-host.js';
import { headendSchema } from '../core/config/headend.js';
import { parseWith, readConfigDocument } from '../core/config/load.js';
import { stateOutlines } from '../core/places.js';
import { Accounts } from '../http/accounts.js';
import { headendRoutes } from '../http/headend-routes.js';
import { inboxRoute } from '../http/routes/originate.js';
import { note } from './failure.js';
import { timeFrom } from './options.js';
import { claimFolder, portFrom, printLog, runUntilStopped } from './service.js';

const ALERTS_SHOWN = 30;

export async function run(options: { config: string; data: string; port?: string; now?: string }): Promise<void> {
  const config = parseWith(headendSchema, readConfigDocument(options.config), dirname(options.config));
  const port = portFrom(options.port) ?? config.http.port;
  await claimFolder(options.data);
  const headend = new Headend(config, options.data, {
    onLog: printLog,
    startMs: options.now === undefined ? undefined : timeFrom(options.now),
  });
  const { station, records, alerts, fleet, feeds, commServer } = headend;
  const accounts = new Accounts(options.data);
  const host = new WebHost({
    product: 'headend',
    accounts,
    dataFolder: options.data,
    faults: station.faults,
    secrets: station.secrets,
    settings: () => ({ ...config.http, port }),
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
      headendRoutes(api, {
        commServer,
        status: () => headend.status,
        log: () => records.log(200),
        outlines: () => stateOutlines(config.states),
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
  runUntilStopped(station.report, () => host.close().then(() => headend.close()));
}
