/** Settings of actions: text that is sent to other equipment when something happens. */
import { z } from 'zod';
import { ACTION_FIELDS, FIELD_PATTERN, planOf } from './action-presets.js';
import * as field from './fields.js';

export const TRIGGERS = ['start', 'end', 'eas-pending', 'eas-start', 'eas-end'] as const;
export type Trigger = (typeof TRIGGERS)[number];

export const PRESETS = ['rivendell', 'icecast', 'shoutcast', 'hd-radio', 'chat'] as const;

const actionFields = field.section({
  name: field.name.optional().describe('What the log and the dashboard call it.'),
  preset: field
    .choice(...PRESETS)
    .optional()
    .describe('Ready-made messages for one kind of equipment. Any other setting here replaces the preset’s.'),
  on: field
    .choice(...TRIGGERS)
    .optional()
    .describe(
      'When to send: an event comes into force or is raised, an event ends, or an EAS activation is pending, starts or ends. Needed without a preset.',
    ),
  events: field.list(field.eventCode).optional().describe('Send only for these events. Without it, for all.'),
  tests: field.flag
    .optional()
    .describe('Send for tests too. Without it, only EAS triggers do, and never to a listener’s screen.'),
  transport: field
    .choice('udp', 'tcp', 'serial', 'http')
    .optional()
    .describe('How the equipment is reached. Without it: as the preset says, HTTP if there is a URL, or else UDP.'),
  address: field.name.default('127.0.0.1').describe('The equipment’s name or address.'),
  port: field.port.optional().describe('The equipment’s port.'),
  path: field.connection.path,
  baud: field.connection.baud,
  url: field.url
    .meta({ secret: true })
    .optional()
    .describe('For HTTP. Its path and query may hold fields, such as {headline}.'),
  method: field
    .choice('GET', 'POST', 'PUT')
    .optional()
    .describe('For HTTP. Without it: POST if there is a template, or else GET.'),
  user: field.name.optional().describe('For HTTP: the login, if the server needs one.'),
  password: field.secret.optional().describe('For HTTP: the password.'),
  mount: field.name.optional().describe('The Icecast mount point, such as /live, or the Shoutcast stream’s number.'),
  template: z
    .string()
    .optional()
    .describe('What to send, with fields such as {event}, {name} and {headline}. \\r and \\n end a line.'),
  escape: field
    .choice('command', 'json', 'xml', 'url')
    .optional()
    .describe('How alert text is made safe in the template. Without it, as the template’s own form suggests.'),
  repeatSeconds: field
    .number(0, 3600)
    .optional()
    .describe(
      'While an event is in force, send "start" again this often, since automation replaces now-playing text. 0 never does.',
    ),
});
export type ActionConfig = z.output<typeof actionFields>;

export const actionSchema = actionFields.superRefine((action, context) => {
  const { preset, on, template, url = '' } = action;
  const { transport, port, path, forms } = planOf(action);
  const isStream = preset === 'icecast' || preset === 'shoutcast';
  const unknownIn = (text = '') =>
    Array.from(text.matchAll(FIELD_PATTERN), ([, name]) => name!).find(
      (name) => !ACTION_FIELDS.some((known) => known === name),
    );
  const misspelled = (name = '') =>
    `has {${name}}, which is not a field. Did you mean {${field.nearest(name, ACTION_FIELDS)}}?`;
  const rules: [key: keyof ActionConfig, broken: unknown, message: string][] = [
    ['on', !preset && !on, 'is needed, to say when to send'],
    ['transport', (isStream || preset === 'chat') && transport !== 'http', 'must be http for this preset'],
    ['port', (transport === 'udp' || transport === 'tcp') && !port, `is needed for ${transport}`],
    ['path', transport === 'serial' && !path, 'is needed for serial'],
    ['url', transport === 'http' && !Object.values(forms)[0]?.url, 'is needed for http'],
    ['address', isStream && !URL.canParse(Object.values(forms)[0]?.url ?? ''), 'must be a host name or an IP address'],
    ['url', /^\w+:\/\/[^/?]*\{/.test(url), 'may have fields only in its path and query'],
    ['url', unknownIn(url), misspelled(unknownIn(url))],
    ['template', !preset && transport !== 'http' && !template, 'is needed, to say what to send'],
    ['template', !preset && template && action.method === 'GET', 'cannot be sent with GET. Put the fields in the URL.'],
    ['template', unknownIn(template), misspelled(unknownIn(template))],
    ['mount', preset === 'icecast' && !action.mount, 'is needed, such as /live'],
    ['password', isStream && !action.password, 'is needed, to change the stream’s title'],
    ['user', !preset && action.password && !action.user, 'is needed with a password'],
  ];
  for (const [key, , message] of rules.filter(([, broken]) => broken))
    context.addIssue({ code: 'custom', path: [key], message });
});
