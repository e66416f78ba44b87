/** What the loopback is told and what it reports, apart from it so that the main thread loads no signal processing. */
import { tunerOf } from '../config/derived.js';
import type { Config } from '../config/schema.js';
import { listensForHeaders } from '../contracts/air-alarms.js';
import type { Measurement } from '../contracts/heard.js';
import type { HeardGroup } from '../protocol/rds/group.js';

export type LoopbackEvent =
  /** `endMs` is when each group ended, by the monotonic clock. */
  | { type: 'groups'; groups: { group: HeardGroup; symbols?: Float32Array; endMs: number }[] }
  | { type: 'measurement'; measurement: Measurement }
  | { type: 'tuner'; problem?: string }
  /** A SAME header in the station's own program audio. */
  | { type: 'same'; header: string };

export function loopbackSettings(config: Config, frequencyMhz = config.station.frequencyMhz) {
  return {
    tuner: tunerOf(config),
    frequencyMhz,
    modulatorRateHz: config.modulator.rateHz,
    decodeSame: listensForHeaders(config),
  };
}

export type LoopbackSettings = ReturnType<typeof loopbackSettings>;
