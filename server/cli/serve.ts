import { setTimeout as sleep } from 'node:timers/promises';
import { Appliance } from '../app/appliance.js';
import { Notices } from '../app/notices.js';
import { Panel } from '../app/panel-wiring.js';
import { StatusReport } from '../app/status-report.js';
import { ConfigError } from '../core/config/load.js';
import { Accounts } from '../http/accounts.js';
import { NewerDatabaseError } from '../store/database.js';
import { note } from './failure.js';
import { timeFrom } from './options.js';
import { claimFolder, portFrom, printLog, runUntilStopped } from './service.js';

export async function run(options: { config?: string; data: string; port?: string; now?: string }): Promise<void> {
  const port = portFrom(options.port);
  const startMs = options.now === undefined ? undefined : timeFrom(options.now);
  await claimFolder(options.data);
  let appliance: Appliance;
  try {
    appliance = new Appliance({ configFile: options.config, dataFolder: options.data, startMs, onLog: printLog });
  } catch (error) {
    throw error instanceof NewerDatabaseError ? new ConfigError([{ key: '--data', message: error.message }]) : error;
  }
  const accounts = new Accounts(options.data);
  const status = new StatusReport(appliance);
  const panel = new Panel(appliance, status, () => accounts.firstCode);
  // They close in this order: the panel last, since an EAS activation needs its relay until the end markers have gone.
  const parts: { close(): Promise<void> | void }[] = [new Notices(appliance, status), appliance, panel];
  runUntilStopped(appliance.station.report, async () => {
    for (const part of parts) await part.close();
  });

  // The air comes first: it gets the processor to itself until its first groups are out.
  for (let waits = 0; waits < 100 && !appliance.threads.status; waits++) await sleep(10);
  const { startDashboard } = await import('../app/dashboard.js');
  const listening = (url: string) => {
    console.log(`Capstan is running at ${url}`);
    if (!appliance.file.exists) note('this is a bench station: it contacts nothing and drives no device');
    if (accounts.firstCode) note(`the one-time code for the first account is ${accounts.firstCode}`);
  };
  parts.unshift(startDashboard(appliance, status, { accounts, panel, port, listening }));
}
