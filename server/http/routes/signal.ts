/** What the receiver hears. */
import { z } from 'zod';
import type { Api } from '../api.js';
import type { Backend } from '../backend.js';
import { Refused } from '../login/access.js';

/** A minute and a half of multiplex, or an hour of MP3. The command line takes any length. */
export const MAX_RECORDING_BYTES = 40e6;

export function signalRoutes(api: Api, backend: Backend): void {
  const { signal } = backend;
  const period = z.object({
    range: z.enum(['hour', 'day', 'week', 'month']).default('hour'),
    sinceMs: z.coerce.number().int().nonnegative().optional(),
  });
  api.route(
    'GET /api/signal/history',
    { access: 'viewer', summary: 'The receiver’s readings over the last hour, day, week or month', query: period },
    ({ query }) => signal.history(query.range, query.sinceMs),
  );
  api.live('/api/receiver', 'receiver', 'The alerts heard off air, for the accessible receiver', () => signal.board());

  api.route(
    'POST /api/signal/trim',
    { access: 'administrator', summary: 'Trim the DAC’s level to the target injection' },
    ({ audit }) => {
      if (backend.config().outputs.some(({ type }) => type === 'encoder'))
        throw new Refused(409, 'The level is set on the external encoder. Watch the injection here while you turn it.');
      signal.startTrim();
      audit('started the level trim');
    },
  );

  const tuning = z.object({ frequencyMhz: z.number().min(64).max(108).optional() });
  api.route(
    'POST /api/receiver/tune',
    {
      access: 'operator',
      summary: 'For a station that only receives: tune it, or with no frequency, scan',
      body: tuning,
    },
    ({ body, user, audit }) => {
      if (!backend.config().receiver.only)
        throw new Refused(409, 'This receiver listens to the station’s own frequency.');
      signal.tune(body.frequencyMhz, user);
      audit(`tuned the receiver to ${body.frequencyMhz ?? 'scan'}`);
    },
  );

  const query = z.object({
    input: z.enum(['wav', 's16', 'cu8', 'cs16', 'cf32', 'hex']).optional(),
    rateHz: z.coerce.number().int().positive().optional(),
    offsetHz: z.coerce.number().int().optional(),
    fileName: z.string().max(300).optional(),
  });
  api.route(
    'POST /api/decode',
    {
      access: 'operator',
      summary: 'Decode the RDS or SAME in a WAV, MP3, Ogg, FLAC, IQ capture or log',
      query,
      upload: MAX_RECORDING_BYTES,
    },
    (call) => signal.decode(call.file, call.query),
  );
}
