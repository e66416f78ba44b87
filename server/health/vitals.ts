/** The machine's own vital signs. */
import { readFileSync } from 'node:fs';
import { freemem, hostname, loadavg, totalmem, uptime } from 'node:os';
import type { SystemHealth } from '../contracts/status.js';

export function systemHealth(diskFreeBytes: number | undefined): SystemHealth {
  let temperatureC: number | undefined;
  try {
    temperatureC = Number(readFileSync('/sys/class/thermal/thermal_zone0/temp', 'utf8')) / 1000;
  } catch {
    // Not every machine has the sensor.
  }
  return {
    hostname: hostname(),
    node: process.version,
    uptimeSeconds: Math.round(uptime()),
    runningSeconds: Math.round(process.uptime()),
    load: loadavg()[0]!,
    memory: { usedByCapstan: process.memoryUsage.rss(), free: freemem(), total: totalmem() },
    diskFreeBytes,
    temperatureC,
  };
}
