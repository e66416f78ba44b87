/** Tries a source before it is saved. Nothing that it brings is decided or aired. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { SourceConfig } from '../../config/alerts.js';
import { type SourceContext, SourceHealth, type SourceState } from '../../contracts/source.js';
import type { Clock } from '../../core/time/clock.js';
import type { StationClock } from '../../core/time/station-clock.js';
import { UNIT_CONNECTED } from '../../eas/unit/source.js';
import { startAnySource } from './any-source.js';

/** The satellite's heartbeat comes every 40 to 60 s. */
const LONGEST_MS = 70_000;

export async function trySource(
  settings: SourceConfig,
  clock: StationClock,
  sameCodes: readonly string[],
  signal: AbortSignal,
): Promise<SourceState> {
  const silent = { faults: { set: () => undefined, clear: () => undefined }, log: () => undefined };
  const health = new SourceHealth(settings.name ?? settings.type, settings.type, clock, silent);
  const context: SourceContext = {
    clock,
    health,
    memory: { recall: () => undefined, remember: () => undefined },
    deliver(items) {
      for (const item of items) {
        if (item.type === 'alert') health.state.messages++;
        if (item.type === 'refused') health.note(item.cause);
      }
      return Promise.resolve([]);
    },
  };
  if (signal.aborted) return health.state;
  const zones = { recall: () => ({}), remember: () => undefined };
  const source = startAnySource(settings, context, { sameCodes, zones, unitSent: () => undefined });
  // At once, and not at the next look, since whoever ends the trial may be about to take its port.
  signal.addEventListener('abort', () => source.stop());
  return outcomeOf(health.state, clock, signal).finally(() => signal.aborted || source.stop());
}

/** Waits until a source has brought data or has failed. One that is posted to, or speaks once a week, is not waited for. */
export async function outcomeOf(state: SourceState, clock: Clock, signal: AbortSignal): Promise<SourceState> {
  const settled = () =>
    state.light === 'green' ||
    state.lastError !== undefined ||
    state.type === 'http' ||
    (state.type === 'eas-box' && state.detail.startsWith(UNIT_CONNECTED));
  for (const endMs = clock.monotonicMs() + LONGEST_MS; !settled() && !signal.aborted && clock.monotonicMs() < endMs;)
    await sleep(100);
  return state;
}
