/** Any tuner that gives IQ, set to a station. */
import type { Clock } from '../../core/time/clock.js';
import type { Link, LinkHandlers } from '../../links/link.js';
import type { IqFormat } from '../fm/demodulator.js';
import { type AirspySettings, openAirspy } from './airspy.js';
import { openRtl, RTL_RATE_HZ, type RtlSettings } from './rtl.js';

export interface Tuner extends Link {
  /** That of the samples that are coming now. It may change while the link is down. */
  format(): IqFormat;
}

export function openTuner(
  clock: Clock,
  settings: AirspySettings | (RtlSettings & { offsetTuning?: boolean }),
  stationHz: number,
  handlers: LinkHandlers,
): Tuner {
  if (settings.type === 'airspy') return openAirspy(clock, settings, stationHz, handlers);
  const offsetHz = settings.offsetTuning === false ? 0 : RTL_RATE_HZ / 4;
  return {
    ...openRtl(clock, settings, stationHz - offsetHz, handlers),
    format: () => ({ rateHz: RTL_RATE_HZ, offsetHz }),
  };
}
