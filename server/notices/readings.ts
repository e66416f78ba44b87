/** The numbers that SNMP and Prometheus both give. Their order fixes their OIDs, so new ones go at the end. */
import type { AirAlarm } from '../contracts/air-alarms.js';
import type { Measurement } from '../contracts/heard.js';
import type { Status } from '../contracts/status.js';

export interface Reading {
  /** As Prometheus has it, after `capstan_`. */
  name: string;
  /** As the MIB has it, after `capstan`. */
  object: string;
  help: string;
  /** SNMP has no fractions, so its value is multiplied by this. */
  scale?: number;
  /** What SNMP gives while it is not known, where −1 could be a reading. */
  unknown?: number;
  /** Undefined while it is not known. */
  read(status: Status): number | boolean | undefined;
}

const faults = (wanted: string) => (status: Status) =>
  status.faults.filter(({ severity }) => severity === wanted).length;

const measured = (key: keyof Measurement & `${string}${'Percent' | 'Db'}`) => ({
  scale: 10,
  unknown: key.endsWith('Db') ? -9999 : undefined,
  read: ({ receiver }: Status) => receiver.measurement?.[key],
});

/** An alarm that is off or cannot tell is unknown, and never passes for one that is clear. */
const alarm = (name: AirAlarm) => (status: Status) => {
  const state = status.receiver.alarms[name];
  return state === 'raised' || state === 'clear' ? state === 'raised' : undefined;
};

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
  {
    name: 'left_level_db',
    object: 'LeftLevel',
    help: 'The left channel’s level, where a tone at 100% is 0.',
    ...measured('leftDb'),
  },
  {
    name: 'right_level_db',
    object: 'RightLevel',
    help: 'The right channel’s level, where a tone at 100% is 0.',
    ...measured('rightDb'),
  },
  {
    name: 'modulation_percent',
    object: 'Modulation',
    help: 'Recurring peaks of modulation.',
    ...measured('peakPercent'),
  },
  { name: 'pilot_percent', object: 'Pilot', help: 'The stereo pilot’s injection.', ...measured('pilotPercent') },
  {
    name: 'signal_dbfs',
    object: 'Signal',
    help: 'The signal against the tuner’s full scale.',
    ...measured('signalDb'),
  },
  {
    name: 'multipath_percent',
    object: 'Multipath',
    help: 'The multipath that the receiver sees.',
    ...measured('multipathPercent'),
  },
  {
    name: 'equalizing',
    object: 'Equalizing',
    help: '1 while the equalizer is at work against multipath.',
    read: ({ receiver }) => receiver.measurement?.equalizing,
  },
  { name: 'dead_air', object: 'DeadAir', help: '1 while the program is silent.', read: alarm('deadAir') },
  {
    name: 'channel_lost',
    object: 'ChannelLost',
    help: '1 while the left or the right channel is lost.',
    read: alarm('channelLost'),
  },
  { name: 'pilot_lost', object: 'PilotLost', help: '1 while the stereo pilot is lost.', read: alarm('pilotLost') },
  {
    name: 'overmodulation',
    object: 'Overmodulation',
    help: '1 while peaks are over the limit.',
    read: alarm('overmodulation'),
  },
  {
    name: 'foreign_eas',
    object: 'ForeignEas',
    help: '1 while the alarm stands for an EAS header that the station did not send.',
    read: alarm('foreignEas'),
  },
];
