import { z } from 'zod';
import { isTimeZone } from '../local-time.js';
import { airSchema, coverageSchema, policySchema, sourceSchema, textSchema } from './alerts.js';
import { easSchema } from './eas.js';
import * as field from './fields.js';
import { monitorSchema } from './monitor.js';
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

const httpSchema = field.section({
  host: field.name.default('127.0.0.1').describe('The address to listen on. 0.0.0.0 is every one.'),
  port: field.integer(0, 65_535).default(8080).describe('The port. 0 takes any free one.'),
  https: field
    .section({
      certificate: field.path
        .optional()
        .describe('A PEM file. Without it, Capstan makes its own, which browsers warn of once.'),
      key: field.path.optional().describe('Its private key, if that is in another file.'),
    })
    .optional()
    .describe('Serve HTTPS instead of HTTP, where this is present.'),
  hostNames: field
    .list(field.name.toLowerCase())
    .default([])
    .describe('Names by which the dashboard is reached, besides its IP addresses, its host name and capstan.local.'),
  publicReceiver: field.flag.default(false).describe('Let /receiver be opened with no login.'),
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
  panel: panelSchema.prefault({}).describe('The front panel, relays and signs.'),
  monitor: monitorSchema.prefault({}).describe('Who is told of faults and alerts.'),
  clock: clockSchema.prefault({}).describe('Where the time comes from.'),
  http: httpSchema.prefault({}).describe('The dashboard.'),
});

export type Config = z.output<typeof configSchema>;
