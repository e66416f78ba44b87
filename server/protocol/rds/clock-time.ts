import { bitLayout } from '../bit-layout.js';
import { GROUP, type GroupBody, wordOf } from './group.js';

/** 4A, EN 50067 3.1.5.6: the low five bits of block B, then blocks C and D. */
const clockTime = bitLayout({ spare: 3, day: 17, hour: 5, minute: 6, west: 1, halfHours: 5 });

const UNIX_EPOCH_MJD = 40_587;
const DAY_MS = 86_400_000;

export interface ClockTime {
  utcMs: number;
  /** Local time minus UTC. */
  offsetMinutes: number;
}

export function clockTimeGroup({ utcMs, offsetMinutes }: ClockTime): GroupBody {
  const date = new Date(utcMs);
  const bits = clockTime.pack({
    day: Math.floor(utcMs / DAY_MS) + UNIX_EPOCH_MJD,
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    west: Number(offsetMinutes < 0),
    halfHours: Math.round(Math.abs(offsetMinutes) / 30),
  });
  return { type: GROUP.clockTime, tail: Math.floor(bits / 2 ** 32), c: bits >>> 16, d: bits & 0xffff };
}

export function readClockTime(body: GroupBody): ClockTime | undefined {
  const { day, hour, minute, west, halfHours } = clockTime.unpack(body.tail * 2 ** 32 + wordOf(body));
  if (day < UNIX_EPOCH_MJD || hour > 23 || minute > 59) return undefined;
  return {
    utcMs: (day - UNIX_EPOCH_MJD) * DAY_MS + (hour * 60 + minute) * 60_000,
    offsetMinutes: halfHours * (west && halfHours ? -30 : 30),
  };
}
