/** Keeps the heartbeat in step with the configuration. */
import { isHealthy } from '../../contracts/health.js';
import { Restartable } from '../../core/restartable.js';
import { startHeartbeat } from '../../notices/heartbeat.js';
import type { Appliance } from '../appliance.js';
import type { StatusReport } from '../status-report.js';

export function keepHeartbeat(appliance: Appliance, status: StatusReport): void {
  const { clock, faults } = appliance.station;
  const running = new Restartable();
  const context = { clock, faults, isHealthy: () => isHealthy(status.current) };
  const sync = () =>
    running.sync([appliance.station.config.monitor.heartbeat], (settings) => startHeartbeat(settings, context));
  appliance.on('configured', sync).on('closing', () => running.stop());
  sync();
}
