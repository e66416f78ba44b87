/** Runs `aplay` and `arecord` with raw 16-bit samples, and stops either if the device gives other than what was asked. */
import type { Clock } from '../core/time/clock.js';
import type { Link, LinkHandlers } from './link.js';
import { type ProgramOptions, type Running, startProgram, streamFrom } from './program.js';

export interface AlsaStream {
  device: string;
  rateHz: number;
  channels: number;
  /** More of the program's options. */
  flags?: string[];
}

const FORMAT = 'S16_LE';

export function startAlsa(
  program: 'aplay' | 'arecord',
  stream: AlsaStream,
  { stdin, onErrorLine }: ProgramOptions = {},
): Running {
  const { device, rateHz, channels, flags = [] } = stream;
  const mismatchIn = watchSetUp(stream);
  let mismatch: string | undefined;
  const { child, ended } = startProgram(
    [program, '-D', device, '-t', 'raw', '-f', FORMAT, '-c', String(channels), '-r', String(rateHz), '-v', ...flags],
    {
      stdin,
      isReason: (line) => line.startsWith(`${program}: `),
      onErrorLine(line) {
        mismatch ??= mismatchIn(line);
        if (!mismatch) return onErrorLine?.(line);
        child.stdout?.destroy();
        child.kill('SIGKILL');
      },
    },
  );
  return { child, ended: ended.then((problem) => mismatch ?? problem) };
}

/** Keeps `arecord` running. */
export function recordAlsa(clock: Clock, stream: AlsaStream, handlers: LinkHandlers): Link {
  return streamFrom(clock, 'arecord', () => startAlsa('arecord', stream), handlers);
}

/**
 * Both programs take the nearest rate that a device has and carry on. They warn only if it is over 5% out, so the setup
 * that `-v` prints is read too. Its first entries are the program's own; later ones lie behind a converter.
 */
function watchSetUp({ rateHz, channels }: AlsaStream): (line: string) => string | undefined {
  const wrongRate = `the device cannot run at ${rateHz} Hz`;
  const wrongFormat = `the device cannot take ${FORMAT} samples`;
  const wrongChannels = `the device cannot run in ${channels === 1 ? 'mono' : 'stereo'}`;
  const unread = new Map([
    ['rate', { asked: String(rateHz), problem: wrongRate }],
    ['format', { asked: FORMAT, problem: wrongFormat }],
    ['channels', { asked: String(channels), problem: wrongChannels }],
  ]);
  return (line) => {
    if (line.includes('rate is not accurate')) return wrongRate;
    if (/format is changed|format non available/.test(line)) return wrongFormat;
    if (line.includes('Channels count non available')) return wrongChannels;
    const [, name = '', given] = /^ +(\w+) +: (\w+)/.exec(line) ?? [];
    const entry = unread.get(name);
    unread.delete(name);
    return entry && given !== entry.asked ? entry.problem : undefined;
  };
}
