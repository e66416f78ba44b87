/** A dead man's switch: a request that is made only while the station is healthy, so that its absence is the alarm. */
import type { NoticesConfig } from '../config/notices.js';
import type { Report } from '../core/report.js';
import { type Clock, every, SECOND_MS } from '../core/time/clock.js';
import { VERSION } from '../core/version.js';
import { WebClient } from '../links/http.js';
import { messageOf } from '../protocol/input-error.js';

const TIMEOUT_MS = 20_000;
/** After a failure, so that one lost request does not look like a dead station. */
const RETRY_MS = 10_000;
/** Sources need a moment to fail, and a box that restarts over and over must not look well for doing so. */
const SETTLE_MS = 3000;

export function startHeartbeat(
  { url, everySeconds }: NonNullable<NoticesConfig['heartbeat']>,
  { clock, faults, isHealthy }: { clock: Clock; faults: Report['faults']; isHealthy: () => boolean },
): { stop(): void } {
  const address = new URL(url);
  const client = new WebClient({
    timeoutMs: TIMEOUT_MS,
    maxBytes: 1e6,
    userAgent: `Capstan/${VERSION}`,
    mayContact: ({ hostname }) => hostname === address.hostname,
  });
  const everyMs = everySeconds * SECOND_MS;
  let dueMs = clock.monotonicMs() + Math.min(everyMs, SETTLE_MS);
  let [failures, stopped] = [0, false];

  const beat = async () => {
    const startMs = clock.monotonicMs();
    if (startMs < dueMs || !isHealthy()) return;
    dueMs = Infinity;
    const problem = await client.request(address).then(() => undefined, messageOf);
    if (stopped) return;
    failures = problem ? failures + 1 : 0;
    dueMs = startMs + Math.min(everyMs, problem ? RETRY_MS : Infinity);
    // Only a warning, since a fault would stop the very requests that could clear it.
    faults.set(
      'heartbeat',
      failures > 1 && {
        part: 'system',
        severity: 'warning',
        summary: `The heartbeat does not reach ${address.host}: ${problem}`,
        advice:
          'The monitoring service will report this station as down. Check the internet connection and the address.',
      },
    );
  };
  const stopBeating = every(clock, Math.min(everyMs, SECOND_MS) / 4, () => void beat());
  return {
    stop() {
      stopped = true;
      stopBeating();
      client.close();
      faults.clear('heartbeat');
    },
  };
}
