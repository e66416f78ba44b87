import type { Status } from './status.js';

/** What the healthy relay and the heartbeat both vouch for: text is going out, and nothing endangers alerts. */
export function isHealthy({ air, station, faults }: Pick<Status, 'air' | 'station' | 'faults'>): boolean {
  return air?.flowing === true && !station.audioOnly && !faults.some(({ severity }) => severity === 'fault');
}
