import type { Light } from '#http/backend.js';
import type { StationOutcome } from '#http/headend-routes.js';

/** In the order in which they need a look. */
export const OUTCOMES: Record<StationOutcome['outcome'], [Light, string]> = {
  'not-heard': ['red', 'Sent, and not heard'],
  'no-word': ['red', 'No word from the station'],
  held: ['yellow', 'Held for approval'],
  waiting: ['yellow', 'Waiting, or on air'],
  sent: ['yellow', 'Sent, not verified'],
  declined: ['off', 'Not aired'],
  verified: ['green', 'Verified'],
};

export const wordsOf = ({ outcome, reason, bench }: Omit<StationOutcome, 'name'>) =>
  `${OUTCOMES[outcome][1]}${bench && outcome === 'verified' ? ' on the bench' : ''}${reason ? `: ${reason}` : ''}`;

export const addressOf = (station: string) => `/station/${encodeURIComponent(station)}`;
