/** Settings of the ways in which faults and alerts reach someone. Each is off until it is present. */
import { z } from 'zod';
import * as field from './fields.js';

const destination = (port: number) => ({
  address: field.name.describe('Its name or address.'),
  port: field.port.default(port).describe('Its port.'),
});
const mailbox = field.text.regex(/^[^\s@<>]+@[^\s@<>]+$/, { error: 'must be an e-mail address' });

export const monitorSchema = field.section({
  syslog: field
    .section({
      ...destination(514),
      transport: field.choice('udp', 'tcp').default('udp').describe('How it is reached.'),
    })
    .optional()
    .describe('A syslog server.'),
  snmp: field
    .section({
      address: field.ipAddress.default('127.0.0.1').describe('The address that the agent listens on.'),
      port: field.port.default(161).describe('Its port.'),
      community: field.secret.describe('The read-only community, which traps carry too.'),
      contact: field.text.default('').describe('Who looks after the station, for sysContact.'),
      location: field.text.default('').describe('Where it is, for sysLocation.'),
      traps: z
        .array(field.section(destination(162)))
        .default([])
        .describe('Where traps go.'),
    })
    .optional()
    .describe('An SNMPv2c agent.'),
  email: field
    .section({
      ...destination(587),
      security: field
        .choice('starttls', 'tls', 'none')
        .default('starttls')
        .describe('How the connection is encrypted.'),
      user: field.name.optional().describe('The login, if the server needs one.'),
      password: field.secret.optional().describe('Its password.'),
      heloName: field.name
        .regex(/^([a-z\d-]+(\.[a-z\d-]+)*|\[[\w.:]+\])$/i, {
          error: 'must be a host name, such as capstan.example.org',
        })
        .optional()
        .describe(
          'The name to greet the server with. Without it, this machine’s full name, or else the sender’s domain.',
        ),
      from: mailbox.describe('The sender.'),
      to: field
        .list(mailbox)
        .refine((list) => list.length > 0, { error: 'needs an address' })
        .describe('The recipients.'),
    })
    .optional()
    .describe('A mail server.'),
  webhooks: z
    .array(field.section({ url: field.url.meta({ secret: true }).describe('Each notice is POSTed here as JSON.') }))
    .default([])
    .describe('Web addresses to tell.'),
});
export type MonitorConfig = z.output<typeof monitorSchema>;
