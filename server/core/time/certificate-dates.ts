/** TLS judges a certificate's dates by the system's clock, which a heartbeat does not set. This says when that is the trouble. */
import { MINUTE_MS } from './clock.js';
import type { StationClock } from './station-clock.js';

export type JudgedClock = Pick<StationClock, 'trusted' | 'feedCorrectionMs'>;

/** A certificate that fails with the clocks closer than this is at fault itself. */
const TOLERANCE_MS = 2 * MINUTE_MS;
const ADVICE =
  'TLS goes by the system clock, which heartbeats do not set. Give this machine NTP or a clock battery, or set its date.';

/** The same words, unless they are OpenSSL's for a date and the system clock is off in the way that would cause them. */
export function blameClock(said: string, advice: string, clock: JudgedClock): { problem: string; advice: string } {
  // Newer versions of OpenSSL add this guess, and here the answer is known.
  const problem = said.replace(' or the system clock is incorrect', '');
  const isEarly = problem.includes('certificate is not yet valid');
  if (!isEarly && !problem.includes('certificate has expired')) return { problem, advice };
  if (!clock.trusted) return { problem: `${problem}, by a system clock that is not set`, advice: ADVICE };
  if (clock.feedCorrectionMs * (isEarly ? 1 : -1) < TOLERANCE_MS) return { problem, advice };
  const how = isEarly ? 'behind' : 'ahead';
  return {
    problem: `${problem}, by a system clock that is ${how}: the station’s time comes only from the heartbeat`,
    advice: ADVICE,
  };
}
