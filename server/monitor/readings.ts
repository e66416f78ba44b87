/** The numbers that SNMP and Prometheus both give. Their order fixes their OIDs, so new ones go at the end. */
import type { Status } from '../core/status.js';

export interface Reading {
  /** As Prometheus has it, after `capstan_`. */
  name: string;
  /** As the MIB has it, after `capstan`. */
  object: string;
  help: string;
  /** SNMP has no fractions, so its value is multiplied by this. */
  scale?: number;
  /** Undefined while it is not known. */
  read(status: Status): number | boolean | undefined;
}

const faults = (wanted: string) => (status: Status) =>
  status.faults.filter(({ severity }) => severity === wanted).length;

export const READINGS: Reading[] = [
  {
    name: 'flowing',
    object: 'Flowing',
    help: '1 while groups are going out.',
    read: ({ air }) => air?.flowing ?? false,
  },
  { name: 'faults', object: 'Faults', help: 'Faults now raised.', read: faults('fault') },
  { name: 'warnings', object: 'Warnings', help: 'Warnings now raised.', read: faults('warning') },
  {
    name: 'alert_on_air',
    object: 'AlertOnAir',
    help: '1 while an alert is being sent.',
    read: ({ onAir, air, station }) => onAir !== undefined && air?.flowing === true && !station.audioOnly,
  },
  { name: 'alerts_active', object: 'AlertsActive', help: 'Alerts in force.', read: ({ active }) => active.count },
  { name: 'alerts_held', object: 'AlertsHeld', help: 'Alerts that wait for approval.', read: ({ held }) => held.count },
  {
    name: 'last_alert_verified',
    object: 'LastVerified',
    help: '1 if the last alert was heard off air.',
    read: ({ last }) => last && last.proof === 'verified' && !last.bench,
  },
  {
    name: 'sources_good',
    object: 'SourcesGood',
    help: 'Sources that have data.',
    read: ({ sources }) => sources.filter(({ light }) => light === 'green').length,
  },
  {
    name: 'beacon_heard',
    object: 'BeaconHeard',
    help: '1 while the receiver hears the beacon.',
    read: ({ receiver }) => receiver.beacon,
  },
  {
    name: 'injection_percent',
    object: 'Injection',
    help: 'RDS injection.',
    scale: 10,
    read: ({ receiver }) => receiver.measurement?.injectionPercent,
  },
  {
    name: 'block_error_percent',
    object: 'BlockErrors',
    help: 'Blocks lost by the receiver.',
    scale: 10,
    read: ({ receiver }) => receiver.measurement?.blockErrorPercent,
  },
  {
    name: 'bench',
    object: 'Bench',
    help: '1 if nothing that is sent can reach a transmitter.',
    read: ({ station }) => station.bench,
  },
];
