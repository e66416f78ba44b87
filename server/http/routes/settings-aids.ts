/** What helps an engineer to fill in a station's settings: values that follow from others, and tests of what sends. */
import { z } from 'zod';
import type { Identity } from '../../contracts/views/settings.js';
import type { Api } from '../api.js';

const test = z.object({
  /** A configuration, saved or not. Its secrets may be hidden, and only the channel's own part is read. */
  document: z.object({ monitor: z.record(z.string(), z.unknown()).default({}) }),
  channel: z.enum(['email', 'webhook', 'trap', 'syslog', 'heartbeat']),
  index: z.number().int().min(0).default(0),
});
export type NoticeTest = z.output<typeof test>;

export interface SettingsAids {
  identity(callSign: string | undefined, frequencyMhz: number | undefined): Identity;
  testNotice(test: NoticeTest): Promise<{ error?: string; detail: string }>;
}

export function settingsAidRoutes(api: Api, aids: SettingsAids): void {
  const access = 'administrator';
  api.route(
    'GET /api/config/identity',
    {
      access,
      summary: 'The PI code, name and RadioText that follow from a call sign and a frequency',
      query: z.object({ callSign: z.string().max(100).optional(), frequencyMhz: z.coerce.number().optional() }),
    },
    ({ query }) => aids.identity(query.callSign, query.frequencyMhz),
  );
  api.route(
    'POST /api/notices/test',
    { access, summary: 'Send a test by mail, webhook, trap, syslog or heartbeat', body: test },
    async ({ body, reply, audit }) => {
      const result = await aids.testNotice(body);
      audit(`sent a test by ${body.channel}`);
      return reply.code(result.error ? 502 : 200).send(result);
    },
  );
}
