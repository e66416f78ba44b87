/** The configuration of `capstan headend`. */
import { z } from 'zod';
import { TARGET } from '../protocol/gss/expansion.js';
import { GSS_PORT } from '../protocol/gss/network.js';
import { DEFAULT_NETWORK_NAME } from '../protocol/gss/system-code.js';
import { REGIONS } from '../protocol/same/location.js';
import { brokerFields } from './broker.js';
import * as field from './fields.js';
import { configSchema } from './schema.js';

const state = field.text.toUpperCase().transform((typed, context) => {
  const [code] = [...REGIONS].find(([number, { abbreviation }]) => typed === number || typed === abbreviation) ?? [];
  if (!code) context.addIssue(`"${typed}" is not a state or a marine area. Use its two letters, such as LA.`);
  return code ?? '';
});
const multicast = {
  interface: field.name.optional().describe('The network interface for multicast, by name or address.'),
  ttl: field.integer(1, 255).default(16).describe('How many routers a multicast datagram may cross.'),
};

const relaySchema = field.section({
  udp: z
    .array(
      field.section({
        address: field.ipAddress.default('231.0.0.2').describe('A multicast group, or one station.'),
        port: field.port.default(23_002).describe('The UDP port that the stations listen on.'),
        ...multicast,
      }),
    )
    .default([])
    .describe('Where datagrams go.'),
  tcp: field
    .section({
      address: field.ipAddress.default('127.0.0.1').describe('The address to listen on.'),
      port: field.port.default(23_002).describe('The TCP port to listen on.'),
      allow: field.senders.optional().describe('The only clients to accept. Without it, any.'),
    })
    .optional()
    .describe('A port to which stations connect.'),
  repeatSeconds: field
    .number(1, 3600)
    .default(300)
    .describe('An alert in force is repeated after 2 s, and then at doubling intervals up to this.'),
  kilobitsPerSecond: field.number(8, 1e6).default(256).describe('The highest rate at which the relay sends.'),
  heartbeatSeconds: field.number(0.5, 600).default(60).describe('The time between heartbeats.'),
});
export type RelayConfig = z.output<typeof relaySchema>;

const commServerSchema = field.section({
  areas: field.path.describe('The file that lists each area’s name, multicast address and site.encoder number.'),
  port: field.port.default(GSS_PORT).describe('The UDP port.'),
  ...multicast,
  serial: field
    .section({ path: field.path.describe('The serial port, such as /dev/ttyUSB0.'), baud: field.connection.baud })
    .optional()
    .describe('Send everything to this serial port, and nothing by UDP.'),
  networkName: field.name.default(DEFAULT_NETWORK_NAME).describe('The name from which the daily system code is made.'),
  rules: z
    .array(
      field.section({
        events: field.list(field.eventCode).describe('The event codes that it pages.'),
        sameCodes: field.sameCodes.default([]).describe('The counties that it pages for. Without any, all.'),
        to: field
          .list(field.text.regex(TARGET, { error: 'must be ADDRESS.SERVICE@AREA, such as county.urgent@la.us' }))
          .describe(
            'The address "county" is each county’s group code. "shape" is the alert’s polygon or circle, or the counties if it has none that fits.',
          ),
      }),
    )
    .default([])
    .describe('Which new alerts become pages.'),
});
export type CommServerConfig = z.output<typeof commServerSchema>;

const { sources, policy, http } = configSchema.shape;

export const headendSchema = field.section({
  states: field
    .list(state)
    .default([])
    .describe('The states and marine areas whose alerts are relayed. Without any, all.'),
  timeZone: configSchema.shape.station.unwrap().shape.timeZone,
  sources,
  policy: policy.describe(
    'Whose signatures are trusted, and which events may become pages. It does not limit what is relayed.',
  ),
  relay: relaySchema.prefault({}).describe('The stream of alerts and heartbeats.'),
  broker: field.section(brokerFields).optional().describe('The fleet’s MQTT broker.'),
  gss: commServerSchema.optional().describe('The ALERT FM comm server, which runs where this is present.'),
  http,
});
export type HeadendConfig = z.output<typeof headendSchema>;
