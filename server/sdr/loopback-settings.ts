/** What the loopback is told and what it reports, apart from it so that the main thread loads no signal processing. */
import { tunerOf } from '../core/config/derived.js';
import type { Config } from '../core/config/schema.js';
import type { Measurement } from '../core/heard.js';
import type { HeardGroup } from '../protocol/rds/group.js';

export type LoopbackEvent =
  /** `endMs` is when each group ended, by the monotonic clock. */
  | { type: 'groups'; groups: { group: HeardGroup; endMs: number }[] }
  | { type: 'measurement'; measurement: Measurement }
  | { type: 'tuner'; problem?: string }
  /** A SAME header in the station's own programme audio. */
  | { type: 'same'; header: string };

export function loopbackSettings(config: Config, frequencyMhz = config.station.frequencyMhz) {
  return {
    tuner: tunerOf(config),
    frequencyMhz,
    modulatorRateHz: config.modulator.rateHz,
    decodeSame: config.eas.enabled,
  };
}

export type LoopbackSettings = ReturnType<typeof loopbackSettings>;
