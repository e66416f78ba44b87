/** The alarms on the program, by their settings' names, and what the parts that watch for them share. */
import type { AirAlarmsConfig } from '../config/air-alarms.js';
import { hasCertifiedUnit, hearsSimulation, tunerOf } from '../config/derived.js';
import type { Config } from '../config/schema.js';

export type AirAlarm = keyof AirAlarmsConfig;

export const AIR_ALARM_FAULTS = {
  deadAir: 'dead-air',
  channelLost: 'channel-lost',
  pilotLost: 'pilot-lost',
  overmodulation: 'overmodulation',
  foreignEas: 'foreign-eas',
} as const satisfies Record<AirAlarm, string>;

/** `waiting` has yet to hear what it would miss. `blind` cannot tell, for want of a signal that is good enough. */
export type AirAlarmState = 'off' | 'waiting' | 'blind' | 'clear' | 'raised';

/** Whether the receiver is meant to hear this station's own transmitter. */
export function hearsOwnAir(config: Config): boolean {
  return tunerOf(config).type !== 'none' && !hearsSimulation(config) && !config.receiver.only;
}

export function watchesForeignEas(config: Config): boolean {
  const { mode } = config.receiver.alarms.foreignEas;
  return mode === 'on' || (mode === 'auto' && (config.eas.enabled || hasCertifiedUnit(config)));
}

/** Whether the receiver must decode SAME: to prove activations, or to notice those of others. */
export function listensForHeaders(config: Config): boolean {
  return config.eas.enabled || hasCertifiedUnit(config) || watchesForeignEas(config);
}
