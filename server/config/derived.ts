/** What follows from the configuration without being written in it. */
import { baseCallSign, piFromCallSign } from '../protocol/rds/call-sign.js';
import type { Connection } from './fields.js';
import type { ExternalEncoderConfig, OutputConfig } from './rds.js';
import type { TunerConfig } from './receiver.js';
import type { Config } from './schema.js';

/** No call sign gives this code. */
const BENCH_PI = 0x1000;

export function reachesTransmitter(output: OutputConfig): boolean {
  return output.type === 'dac' || output.type === 'encoder';
}

/** A station is on the bench while nothing that it sends can reach a transmitter. */
export function isBench(config: Config): boolean {
  return !config.outputs.some(reachesTransmitter) && !config.eas.enabled;
}

/** How much can reach a transmitter: 0 for nothing, 1 for EAS audio alone, 2 for RDS. */
export function reachOf(config: Config): number {
  return isBench(config) ? 0 : isAudioOnly(config) ? 1 : 2;
}

/** EAS audio reaches the air and no text does. */
export function isAudioOnly(config: Config): boolean {
  return config.eas.enabled && !config.outputs.some(reachesTransmitter);
}

export function hasCertifiedUnit(config: Config): boolean {
  return config.sources.some(({ type }) => type === 'eas-box');
}

export function externalEncoderOf(config: Config): ExternalEncoderConfig | undefined {
  return config.outputs.find((output) => output.type === 'encoder');
}

/** The FMB80's is the RAE ONE's default. 2wcom's is recalled, not confirmed. */
export const ENCODER_PORTS = { fmb80: 5250, '2wcom': 6666, generic: undefined };

export function encoderConnection(output: ExternalEncoderConfig): Connection {
  return { ...output, port: output.port ?? ENCODER_PORTS[output.profile] };
}

export function tunerOf(config: Config): TunerConfig {
  return config.receiver.tuner ?? (isBench(config) ? { type: 'bench', ebN0Db: 12 } : { type: 'none' });
}

/** What it hears is the bench's channel or a recording, and so says nothing of the air. */
export function hearsSimulation(config: Config): boolean {
  return ['bench', 'file'].includes(tunerOf(config).type);
}

export function stationId(config: Config): string {
  return config.station.callSign ?? 'BENCH';
}

export function stationPi({ rds, station }: Config): number {
  return rds.pi ?? piFromCallSign(station.callSign ?? '') ?? BENCH_PI;
}

export function stationPs(config: Config): string {
  return config.rds.ps ?? baseCallSign(stationId(config));
}

export function stationRadioTexts(config: Config): string[] {
  const { frequencyMhz } = config.station;
  return config.rds.radioText ?? [stationId(config) + (frequencyMhz ? ` ${frequencyMhz.toFixed(1)} FM` : '')];
}

/** Names for a list of sources or inputs: each one's own, or else its type, numbered where two would be alike. */
export function displayNames(items: readonly { type: string; name?: string }[]): string[] {
  const names = items.map((item) => item.name ?? item.type);
  return names.map((name, i) => (names.indexOf(name) === i ? name : `${name} ${i + 1}`));
}
