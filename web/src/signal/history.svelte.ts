import type { SignalPoint, SignalRange } from '#http/backend.js';
import { api } from '../lib/api.js';
import { Loaded } from '../lib/task.svelte.js';

const HOUR_MS = 3_600_000;
export const RANGES: Record<SignalRange, { label: string; spanMs: number; step: string; everyMs: number }> = {
  hour: { label: 'Hour', spanMs: HOUR_MS, step: '5 seconds', everyMs: 5000 },
  day: { label: 'Day', spanMs: 24 * HOUR_MS, step: '2 minutes', everyMs: 30_000 },
  week: { label: 'Week', spanMs: 7 * 24 * HOUR_MS, step: '15 minutes', everyMs: 60_000 },
  month: { label: 'Month', spanMs: 31 * 24 * HOUR_MS, step: 'an hour', everyMs: 60_000 },
};

export interface History {
  range: SignalRange;
  simulated: boolean;
  points: SignalPoint[];
}

/** A range is loaded whole once, and then only its newest points, since the link to a transmitter site is slow. */
export function followHistory(read: () => { range: SignalRange; simulated: boolean; nowMs: number }): Loaded<History> {
  const range = $derived(read().range);
  const simulated = $derived(read().simulated);
  const tick = $derived(Math.floor(read().nowMs / RANGES[range].everyMs));
  let last: History | undefined;
  return new Loaded(async () => {
    const wanted = { range, simulated };
    const nowMs = (tick + 1) * RANGES[range].everyMs;
    const known = last?.range === range && last.simulated === simulated ? last.points : [];
    // After the station's clock has gone back, what is known lies in its future.
    const sinceMs = known.at(-1) && known.at(-1)!.atMs <= nowMs + RANGES[range].everyMs ? known.at(-1)!.atMs : 0;
    const fresh = await api<SignalPoint[]>(`GET /signal/history?range=${range}&sinceMs=${sinceMs}`);
    const kept = known.filter(({ atMs }) => atMs < sinceMs && atMs >= nowMs - RANGES[wanted.range].spanMs);
    return (last = { ...wanted, points: [...kept, ...fresh] });
  });
}
