/** The subcarrier through `aplay`. The DAC's own clock sets the pace: it asks for a group when it has room for one. */
import { execFileSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';

import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { OutputState } from '../../contracts/air.js';
import { type Clock, every } from '../../core/time/clock.js';
import { bytesOf } from '../../dsp/pcm.js';
import { startAlsa } from '../../links/alsa.js';
import { type Attempt, keepOpen, type Link } from '../../links/link.js';
import { GROUP_MS } from '../../protocol/rds/group.js';
import type { Output } from './output.js';

const PERIOD_MS = 20;
/** I2S is stereo. Both channels carry the subcarrier. */
const FRAME_BYTES = 4;
/** The pipe is topped up on a timer. Waking each time that it has room would cost more than making the samples. */
const TOP_UP_MS = 42;
const STALL_MS = 2000;
/** No crystal is this fast. ALSA's null and file devices take samples at any speed, and the air must not race with them. */
const FASTEST_RATE = 1.0005;

/** Gives the samples of the group that will start on air after `delayMs`. */
export type Pull = (delayMs: number) => Int16Array;

export class Dac implements Output {
  readonly state: OutputState & { underruns: number } = {
    name: 'DAC',
    light: 'yellow',
    detail: 'Starting',
    underruns: 0,
  };
  /** Whether the DAC is the one that pulls groups. While it is down, a timer does. */
  pulling = false;
  readonly #link: Link;

  constructor(
    private readonly clock: Clock,
    private readonly settings: { device: string; bufferMs: number },
    private readonly rateHz: number,
    private readonly pull: Pull,
  ) {
    const onState = (problem?: string) =>
      problem && Object.assign(this.state, { light: 'red', detail: `${settings.device}: ${problem}` });
    this.#link = keepOpen(clock, onState, (events) => this.#play(events));
  }

  write(): void {
    // It has the samples already, from its own pull.
  }

  close(): void {
    this.#link.close();
  }

  #play({ opened, failed }: Parameters<Attempt>[0]): ReturnType<Attempt> {
    const { clock, rateHz } = this;
    const { device, bufferMs } = this.settings;
    const pipe = openPipe();
    const millisecondsOf = (bytes: number) => (1000 * bytes) / FRAME_BYTES / rateHz;
    const queueMs = millisecondsOf(pipe.capacityBytes) + bufferMs + PERIOD_MS / 2;
    const flags = ['-B', `${bufferMs * 1000}`, '-F', `${PERIOD_MS * 1000}`];
    const stream = { device, rateHz, channels: 2, flags };
    const { child, ended } = startAlsa('aplay', stream, {
      stdin: pipe.reader,
      onErrorLine: (line) => {
        if (line.includes('underrun!!!')) this.state.underruns++;
      },
    });
    closeSync(pipe.reader);
    void ended.then((problem) => failed(new Error(problem ?? 'aplay ended')));

    let pending: Buffer = Buffer.alloc(0);
    let pulledMs = 0;
    let lookedMs = clock.monotonicMs();
    let tookMs = lookedMs;
    /** When the pipe was last full, and how much was then still to be played. */
    let full: { atMs: number; aheadMs: number } | undefined;
    let allowanceMs = queueMs + GROUP_MS;

    const topUp = () => {
      const nowMs = clock.monotonicMs();
      allowanceMs = Math.min(allowanceMs + (nowMs - lookedMs) * FASTEST_RATE, queueMs + 2 * GROUP_MS);
      lookedMs = nowMs;
      while (pending.length > 0 || allowanceMs >= 0) {
        if (pending.length === 0) {
          this.pulling = true;
          pending = toStereo(
            this.pull(full ? Math.max(0, full.aheadMs - (nowMs - full.atMs)) : Math.min(pulledMs, queueMs)),
          );
          if (full) full.aheadMs += GROUP_MS;
          pulledMs += GROUP_MS;
          allowanceMs -= GROUP_MS;
        }
        const written = writeWhatFits(pipe.writer, pending);
        pending = pending.subarray(written);
        if (written > 0) tookMs = nowMs;
        if (pending.length > 0) break;
      }
      if (pending.length > 0) full = { atMs: nowMs, aheadMs: queueMs + millisecondsOf(pending.length) };
      if (nowMs - tookMs > STALL_MS) return failed(new Error('the device has stopped taking samples'));
      // Only when more has gone in than the buffers hold is the device known to be playing.
      if (pulledMs < queueMs + 2 * GROUP_MS) return;
      opened();
      Object.assign(this.state, {
        light: 'green',
        detail: `${device}, ${Math.round(queueMs + GROUP_MS)} ms queued at most`,
      });
    };
    const stopFeeding = every(clock, Math.min(TOP_UP_MS, millisecondsOf(pipe.capacityBytes) / 2), topUp);

    return {
      close: () => {
        this.pulling = false;
        stopFeeding();
        closeSync(pipe.writer);
        child.kill('SIGKILL');
      },
    };
  }
}

/** A full pipe takes nothing. So does one whose reader has gone, and aplay's ending then says why. */
function writeWhatFits(descriptor: number, bytes: Buffer): number {
  try {
    return writeSync(descriptor, bytes);
  } catch {
    return 0;
  }
}

function toStereo(samples: Int16Array): Buffer {
  const frames = new Int32Array(samples.length);
  for (let i = 0; i < samples.length; i++) frames[i] = (samples[i]! << 16) | (samples[i]! & 0xffff);
  return bytesOf(frames);
}

/**
 * A real pipe, with its size measured. The socket that Node gives a child as standard input swallows a quarter of a
 * second of samples, which would delay every alert and make the time on air a guess.
 */
function openPipe(): { reader: number; writer: number; capacityBytes: number } {
  const folder = mkdtempSync(join(tmpdir(), 'capstan-dac-'));
  try {
    const path = join(folder, 'samples');
    execFileSync('mkfifo', [path]);
    const drain = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const writer = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
    const probe = Buffer.alloc(1 << 20);
    const capacityBytes = readSync(drain, probe, 0, writeSync(writer, probe), null);
    const reader = openSync(path, constants.O_RDONLY);
    closeSync(drain);
    return { reader, writer, capacityBytes };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
