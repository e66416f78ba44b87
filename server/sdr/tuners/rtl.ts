/** RTL-SDR tuners, through `rtl_sdr` on this machine or `rtl_tcp` on another. Both give 8-bit IQ. */
import { type Clock, every } from '../../core/time/clock.js';
import type { Link, LinkHandlers } from '../../links/link.js';
import { streamProgram } from '../../links/program.js';
import { connectTcp } from '../../links/tcp.js';

/** Twenty times 57 kHz, and within the range that the tuner's chip can do. */
export const RTL_RATE_HZ = 1_140_000;

export type RtlSettings = { gainDb?: number; ppm: number } & (
  { type: 'rtl-sdr'; serial?: string } | { type: 'rtl-tcp'; address: string; port: number }
);

interface Tuning {
  centreHz: number;
  rateHz: number;
  gainDb?: number;
  ppm: number;
}

const STALL_MS = 4000;

const HEADER = { magic: 'RTL0', bytes: 12 };
const COMMAND = { frequency: 0x01, rate: 0x02, manualGain: 0x03, gain: 0x04, ppm: 0x05 };

export function openRtl(clock: Clock, settings: RtlSettings, centreHz: number, handlers: LinkHandlers): Link {
  const tuning = { ...settings, centreHz, rateHz: RTL_RATE_HZ };
  return settings.type === 'rtl-sdr'
    ? openRtlSdr(clock, tuning, settings.serial, handlers)
    : openRtlTcp(clock, tuning, settings, handlers);
}

/** `-d` takes a serial number, but reads one that is a small number as an index. Give tuners serials such as "RDS1". */
function openRtlSdr(
  clock: Clock,
  { centreHz, rateHz, gainDb, ppm }: Tuning,
  serial: string | undefined,
  handlers: LinkHandlers,
): Link {
  // To rtl_sdr a gain of 0 means automatic, so the lowest fixed gain is asked for as 0.1.
  const gain = gainDb === undefined ? 0 : Math.max(0.1, gainDb);
  const options = { d: serial ?? 0, f: Math.round(centreHz), s: rateHz, g: gain, p: ppm };
  const command = ['rtl_sdr', ...Object.entries(options).flatMap(([flag, value]) => [`-${flag}`, String(value)]), '-'];
  return streamProgram(clock, () => command, handlers, STALL_MS);
}

/** The link counts as open once samples come, since rtl_tcp accepts a second client and then tells it nothing. */
function openRtlTcp(
  clock: Clock,
  tuning: Tuning,
  endpoint: { address: string; port: number },
  handlers: LinkHandlers,
): Link {
  let header: Buffer | undefined;
  let heardMs: number | undefined;
  const link = connectTcp(clock, endpoint, {
    closed: (peer) => handlers.closed?.(peer),
    state(problem) {
      header = problem ? undefined : Buffer.alloc(0);
      heardMs = problem ? undefined : clock.monotonicMs();
      if (problem) handlers.state(problem);
    },
    data(chunk, peer) {
      heardMs = clock.monotonicMs();
      if (!header) return handlers.data(chunk, peer);
      const bytes = (header = Buffer.concat([header, chunk]));
      if (bytes.length < HEADER.bytes) return;
      if (bytes.toString('latin1', 0, 4) !== HEADER.magic) return link.restart('what answers there is not rtl_tcp');
      header = undefined;
      link.send(commandsFor(tuning));
      handlers.state(undefined);
      handlers.data(bytes.subarray(HEADER.bytes), peer);
    },
  });
  const stopWatching = every(clock, STALL_MS / 4, () => {
    if (clock.monotonicMs() - (heardMs ?? Infinity) > STALL_MS)
      link.restart(header ? 'rtl_tcp is serving another client' : 'the samples have stopped');
  });
  return {
    ...link,
    close() {
      stopWatching();
      link.close();
    },
  };
}

function commandsFor({ centreHz, rateHz, gainDb, ppm }: Tuning): Buffer {
  const commands = [
    [COMMAND.rate, rateHz],
    [COMMAND.ppm, ppm],
    [COMMAND.frequency, centreHz],
    [COMMAND.manualGain, Number(gainDb !== undefined)],
    ...(gainDb === undefined ? [] : [[COMMAND.gain, gainDb * 10]]),
  ];
  return Buffer.concat(
    commands.map(([code = 0, value = 0]) => {
      const bytes = Buffer.alloc(5, code);
      bytes.writeInt32BE(Math.round(value), 1);
      return bytes;
    }),
  );
}
