import { setTimeout as sleep } from 'node:timers/promises';
import { Appliance } from '../app/appliance.js';
import { keepHeartbeat } from '../app/plant/heartbeat.js';
import { Panel } from '../app/plant/panel.js';
import { StatusReport } from '../app/status-report.js';
import { ConfigError } from '../config/load.js';
import { Accounts } from '../http/login/accounts.js';
import { Notices } from '../notices/notices.js';
import { feedWatchdog } from '../notices/watchdog.js';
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
  const panel = new Panel(appliance, status, accounts);
  keepHeartbeat(appliance, status);
  // They close in this order: the panel last, since an EAS activation needs its relay until the end markers have gone.
  const notices = new Notices(appliance.station, status);
  appliance.on('configured', () => notices.sync());
  const parts: { close(): Promise<void> | void }[] = [notices, appliance, panel];
  const { station, threads } = appliance;
  let hasListened = false;
  const stopWatchdog = feedWatchdog(
    station.clock,
    () => threads.status?.groupsSent,
    () => ({ output: threads.status?.flowing ?? false, dashboard: hasListened && !station.faults.has('dashboard') }),
  );
  runUntilStopped(station.report, async () => {
    stopWatchdog();
    for (const part of parts) await part.close();
  });

  // The air comes first: it gets the processor to itself until its first groups are out.
  for (let waits = 0; waits < 100 && !threads.status; waits++) await sleep(10);
  const { startDashboard } = await import('../app/dashboard/dashboard.js');
  const listening = (url: string) => {
    hasListened = true;
    console.log(`Capstan is running at ${url}`);
    if (!appliance.file.exists) note('this is a bench station: it contacts nothing and drives no device');
    else if (station.config.http.host === '127.0.0.1')
      note('the dashboard answers only on this machine. To open it to the network, set http.host to 0.0.0.0');
    if (accounts.firstCode) note(`the one-time code for the first account is ${accounts.firstCode}`);
  };
  parts.unshift(startDashboard(appliance, status, { accounts, panel, port, listening }));
}
