/** Measures whether this machine is fast and steady enough, by making and demodulating a signal with no device. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../config/schema.js';
import { Modulator } from '../../encoder/modulator.js';
import { type Group, GROUP_MS } from '../../protocol/rds/group.js';
import { SignalPath } from '../../sdr/signal-path.js';
import { BenchChannel } from '../../sdr/simulated/bench-channel.js';

/** The first pass lets the compiler warm up, and is not counted. */
const GROUPS = { warmUp: 60, counted: 60 };
/** An RTL-SDR's usual rate. */
const TUNER_RATE_HZ = 1_140_000;
const TIMER = { everyMs: 10, times: 100 };

export interface Headroom {
  /** Of one core, for the modulator and a tuner's demodulator together. */
  percent: number;
  /** How late a timer was at worst, which the DAC's buffer has to cover. */
  worstDelayMs: number;
}

export async function measureHeadroom({ modulator: { rateHz, levelDb } }: Config): Promise<Headroom> {
  const modulator = new Modulator(rateHz, levelDb);
  const groupAt = (i: number): Group => [0x1000, i & 3, (i * 7919) & 0xffff, (i * 104_729) & 0xffff];
  // One group's worth of a tuner's samples serves for all, since the work does not depend on what they say.
  const tuned = new BenchChannel(TUNER_RATE_HZ, 20)
    .process(new Int16Array(Math.round((TUNER_RATE_HZ * GROUP_MS) / 1000)))
    .slice();
  const receiver = new SignalPath({ type: 'iq', rateHz: TUNER_RATE_HZ, offsetHz: 0 }, { measurement: () => undefined });
  const work = (count: number) => {
    const before = process.cpuUsage();
    for (let i = 0; i < count; i++) {
      modulator.modulate(groupAt(i));
      receiver.push(tuned);
    }
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / (count * GROUP_MS);
  };
  work(GROUPS.warmUp);
  let worstDelayMs = 0;
  for (let i = 0; i < TIMER.times; i++) {
    const startMs = performance.now();
    await sleep(TIMER.everyMs);
    worstDelayMs = Math.max(worstDelayMs, performance.now() - startMs - TIMER.everyMs);
  }
  return { percent: 100 * work(GROUPS.counted), worstDelayMs };
}
