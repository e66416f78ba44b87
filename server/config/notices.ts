/** Settings of the ways in which faults and alerts reach someone. Each is off until it is present. */
import { z } from 'zod';
import * as field from './fields.js';

const destination = (port: number) => ({
  address: field.name.describe('The server’s name or address.'),
  port: field.port.default(port).describe('The server’s port.'),
});
const mailbox = field.text.regex(/^[^\s@<>]+@[^\s@<>]+$/, { error: 'must be an email address' });

export const TOPICS = ['faults', 'warnings', 'held', 'on-air', 'verified'] as const;
export type Topic = (typeof TOPICS)[number];
const topics = field.list(field.choice(...TOPICS));
const tell = topics.optional().describe('What it is told of. Without it, everything.');

export const noticesSchema = field.section({
  syslog: field
    .section({
      ...destination(514),
      transport: field.choice('udp', 'tcp').default('udp').describe('How the syslog server is reached.'),
      tell,
    })
    .optional()
    .describe('A syslog server.'),
  snmp: field
    .section({
      address: field.ipAddress.default('127.0.0.1').describe('The address that the agent listens on.'),
      port: field.port.default(161).describe('The port that the agent listens on.'),
      community: field.secret.describe('The read-only community, which traps carry too.'),
      contact: field.text.default('').describe('Who looks after the station, for sysContact.'),
      location: field.text.default('').describe('Where this unit is, for sysLocation.'),
      traps: z
        .array(field.section({ ...destination(162), tell }))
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
      password: field.secret.optional().describe('The password for the mail server.'),
      heloName: field.name
        .regex(/^([a-z\d-]+(\.[a-z\d-]+)*|\[[\w.:]+\])$/i, {
          error: 'must be a host name, such as capstan.example.org',
        })
        .optional()
        .describe(
          'The name to greet the server with. Without it, this machine’s full name, or else the sender’s domain.',
        ),
      from: mailbox.describe('The address that mail comes from.'),
      to: field
        .list(mailbox)
        .refine((list) => list.length > 0, { error: 'needs an address' })
        .describe('The addresses that mail goes to.'),
      tell: z
        .record(mailbox, topics)
        .optional()
        .describe('What each recipient is told of, by address. One that is not named here is told everything.'),
    })
    .superRefine(({ to, tell = {} }, context) => {
      for (const stranger of Object.keys(tell).filter((address) => !to.includes(address)))
        context.addIssue({ code: 'custom', path: ['tell'], message: `names ${stranger}, who is not a recipient` });
    })
    .optional()
    .describe('A mail server.'),
  webhooks: z
    .array(
      field.section({ url: field.url.meta({ secret: true }).describe('Each notice is POSTed here as JSON.'), tell }),
    )
    .default([])
    .describe('Web addresses to tell.'),
  heartbeat: field
    .section({
      url: field.url.meta({ secret: true }).describe('The address that the monitoring service gave for this station.'),
      everySeconds: field.number(0.2, 86_400).default(60).describe('The time between requests.'),
    })
    .optional()
    .describe('A dead man’s switch: this address is requested only while the station is healthy.'),
});
export type NoticesConfig = z.output<typeof noticesSchema>;
