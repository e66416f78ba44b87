/** An Airspy R2 or Mini, through `airspy_rx`. It gives 16-bit IQ, which has no spike at 0 Hz. */
import type { Clock } from '../../core/time/clock.js';
import { IQ_ENCODINGS } from '../../dsp/iq.js';
import type { Link, LinkHandlers } from '../../links/link.js';
import { startProgram, streamFrom } from '../../links/program.js';
import type { IqFormat } from '../fm/demodulator.js';

export interface AirspySettings {
  type: 'airspy';
  /** Sixteen hexadecimal digits, with or without "0x". */
  serial?: string;
  gain: number;
}

/** The lower rate of the R2, and that of the Mini. The two look alike on USB, and each refuses the other's rate. */
const RATES_HZ = [2_500_000, 3_000_000];
const RATE_REFUSED = 'airspy_set_samplerate() failed';
/** `-t 2`. The library makes IQ from real samples, so that a sine that fills the converter comes out at half scale. */
const SAMPLES = { type: 2, encoding: IQ_ENCODINGS.cs16, clipsAt: 0.5 };
const STALL_MS = 4000;

export function openAirspy(
  clock: Clock,
  { serial, gain }: AirspySettings,
  stationHz: number,
  handlers: LinkHandlers,
): Link & { format(): IqFormat } {
  let refusals = 0;
  const rateHz = () => RATES_HZ[refusals % RATES_HZ.length]!;
  const start = () => {
    // Without "0x" the serial number is read as decimal. `-b` is never given, so the antenna gets no power.
    const options = { r: '-', f: (stationHz / 1e6).toFixed(6), a: rateHz(), t: SAMPLES.type, g: gain };
    const flags = Object.entries({ ...options, ...(serial && { s: `0x${serial.slice(-16)}` }) });
    // It reports its speed every second, and follows a complaint with its usage.
    const { child, ended } = startProgram(
      ['airspy_rx', ...flags.flatMap(([flag, value]) => [`-${flag}`, `${value}`])],
      {
        isReason: (line) => /failed|error/i.test(line),
      },
    );
    // Unplugged, it ends as if all were well.
    return { child, ended: ended.then((problem) => problem ?? 'airspy_rx ended: the samples have stopped') };
  };
  const state = (problem: string | undefined) => {
    // One refusal only shows which model it is.
    if (!problem?.includes(RATE_REFUSED) || ++refusals >= RATES_HZ.length) handlers.state(problem);
  };
  return {
    ...streamFrom(clock, 'airspy_rx', start, { ...handlers, state }, STALL_MS),
    format: () => ({ rateHz: rateHz(), offsetHz: 0, encoding: SAMPLES.encoding, clipsAt: SAMPLES.clipsAt }),
  };
}
