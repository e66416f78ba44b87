import { z } from 'zod';
import { isTimeZone } from '../core/time/local-time.js';
import { actionSchema } from './actions.js';
import { airSchema, coverageSchema, policySchema, sourceSchema, textSchema } from './alerts.js';
import { easSchema } from './eas.js';
import * as field from './fields.js';
import { gaugesSchema } from './gauges.js';
import { httpSchema } from './http.js';
import { noticesSchema } from './notices.js';
import { panelSchema } from './panel.js';
import { gssSchema, inputSchema, modulatorSchema, outputSchema, rdsSchema } from './rds.js';
import { receiverSchema } from './receiver.js';

const stationSchema = field.section({
  callSign: field.text
    .toUpperCase()
    .regex(/^[A-Z0-9][A-Z0-9/ -]{1,9}$/, { error: 'must be a call sign, such as WWNO' })
    .optional()
    .describe('Gives the PI code and the EAS station ID.'),
  frequencyMhz: field.number(64, 108).optional().describe('Where the receiver listens.'),
  timeZone: field.text
    .refine(isTimeZone, { error: 'must be a time zone’s name, such as America/Chicago' })
    .optional()
    .transform((zone) => zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone)
    .describe('The zone of the times in alert text and of the clock time on air. Without it, the system’s.'),
});

const clockSchema = field.section({
  source: field
    .choice('auto', 'system', 'feed')
    .default('auto')
    .describe('"auto" follows the time in heartbeats and UECP only until the system clock is set. "feed" always does.'),
  heartbeatZone: field.name
    .optional()
    .describe('Take the UTC offset from this zone in the heartbeat, such as US/Central.'),
});

export const configSchema = field.section({
  station: stationSchema.prefault({}).describe('Who the station is.'),
  coverage: coverageSchema.prefault({}).describe('Where its listeners are.'),
  sources: z.array(sourceSchema).default([]).describe('Where alerts come from.'),
  policy: policySchema.prefault({}).describe('Which alerts air.'),
  text: textSchema.prefault({}).describe('How an alert reads.'),
  air: airSchema.prefault({}).describe('How often it is sent.'),
  rds: rdsSchema.prefault({}).describe('The station’s own RDS, and how the groups are shared.'),
  inputs: z.array(inputSchema).default([]).describe('Ports on which automation may change the RDS.'),
  gss: gssSchema.optional().describe('ALERT FM paging, which is on where this is present.'),
  outputs: z.array(outputSchema).default([]).describe('Where the groups go.'),
  modulator: modulatorSchema.prefault({}).describe('The 57 kHz subcarrier.'),
  receiver: receiverSchema.prefault({}).describe('How the station hears itself.'),
  eas: easSchema.prefault({}).describe('EAS audio.'),
  gauges: gaugesSchema.prefault({}).describe('ALERT2 flood gauges.'),
  panel: panelSchema.prefault({}).describe('The front panel, relays and signs.'),
  actions: z.array(actionSchema).default([]).describe('Text that is sent to automation, streams and other equipment.'),
  monitor: noticesSchema.prefault({}).describe('Who is told of faults and alerts.'),
  clock: clockSchema.prefault({}).describe('Where the time comes from.'),
  http: httpSchema.prefault({}).describe('The dashboard.'),
});

export type Config = z.output<typeof configSchema>;
