/** Settings of the CAP manager: where alerts come from, which concern the station, and what it does with them. */
import { z } from 'zod';
import { ACTIONS } from '../core/alert/decision.js';
import { MAX_POLYGON_POINTS } from '../protocol/oda/geo.js';
import { brokerFields } from './broker.js';
import * as field from './fields.js';

function source<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  signatures: 'log' | 'reject-invalid',
  shape: Shape,
) {
  return field.section({
    type: z.literal(type),
    name: field.name.optional().describe('What the log and the dashboard call it.'),
    ...shape,
    signatures: field
      .choice('log', 'reject-invalid', 'require-trusted')
      .default(signatures)
      .describe('What to do about an alert’s XML signature.'),
  });
}

const silenceMinutes = field
  .number(0, 1440)
  .default(11)
  .describe('Raise a fault after this long with no alert or heartbeat. 0 never does.');

function polled(seconds: number) {
  return {
    pollSeconds: field.number(0.1, 3600).default(seconds).describe('The time between requests.'),
    timeoutSeconds: field.number(0.1, 300).default(20).describe('The longest that one request may take.'),
    proxy: field.url
      .meta({ secret: true })
      .optional()
      .describe('An HTTP proxy. Without one, HTTPS_PROXY and NO_PROXY apply.'),
  };
}

export const sourceSchema = field.oneOf([
  // The PRSS head-end rewrites each alert's XML, which breaks its signature.
  source('prss-udp', 'log', {
    address: field.ipAddress.default('231.0.0.2').describe('A multicast address is joined. Any other is bound.'),
    port: field.port.default(23_002).describe('The UDP port.'),
    interface: field.name
      .optional()
      .describe('The network interface to join on, by name or address. Without it, every one.'),
    allow: field.senders.optional().describe('The only senders to accept. Without it, any.'),
    silenceMinutes,
  }).describe('The satellite feed, as UDP datagrams.'),
  source('prss-tcp', 'log', {
    address: field.name.describe('The satellite receiver’s address.'),
    port: field.port.default(23_002).describe('The satellite receiver’s TCP port.'),
    silenceMinutes,
  }).describe('The satellite feed, over a TCP connection.'),
  source('ipaws', 'reject-invalid', {
    environment: field.choice('live', 'staging').default('live').describe('Which of FEMA’s two services.'),
    feed: field
      .choice('eas', 'public', 'PublicWEA', 'nwem', 'public_non_eas', 'atom')
      .default('eas')
      .describe('A recent-alerts feed, or the Atom index.'),
    pin: field.secret.optional().describe('The PIN from FEMA, if it gave one.'),
    url: field.url.optional().describe('Another base address, up to and including /rest.'),
    // Each second between polls can delay a warning. See docs/sources.md for the rate that FEMA is said to ask for.
    ...polled(60),
  }).describe('FEMA’s IPAWS-OPEN.'),
  source('nws', 'reject-invalid', {
    contact: field.name
      .regex(/^[ -~]+$/, { error: 'must be plain ASCII' })
      .optional()
      .describe('An email or web address for the User-Agent, which NWS asks for.'),
    format: field.choice('geojson', 'cap').default('geojson').describe('GeoJSON, or CAP through the Atom index.'),
    url: field.url.default('https://api.weather.gov').describe('The base address.'),
    ...polled(30),
  }).describe('The National Weather Service’s API.'),
  // The wire doubles each line break, which would break a signature.
  source('nwws', 'log', {
    user: field.name
      .regex(/^[^\s"&'/:<>@]+$/, { error: 'must be the user name alone, with no @ or spaces' })
      .describe('The user name that NWS gave for NWWS-OI. Each station needs its own.'),
    password: field.secret.describe('The NWWS-OI account’s password.'),
    servers: field
      .list(
        field.name.refine((text) => /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(text) && URL.canParse(`xmpp://${text}`), {
          error: 'must be a host name, or a name and a port such as nwws-oi.weather.gov:5222',
        }),
      )
      .refine(({ length }) => length > 0, { error: 'needs at least one server' })
      .default(['nwws-oi.weather.gov', 'nwws-oi-md.weather.gov'])
      .describe('The servers, tried in turn. The port is 5222 unless one is given.'),
    domain: field.name
      .optional()
      .describe('The XMPP domain, which the certificate must name. Without it, each server’s own name.'),
    room: field.name
      .regex(/^[^\s@/]+@[^\s@/]+$/, { error: 'must be a room’s address, such as NWWS@conference.nwws-oi.weather.gov' })
      .default('NWWS@conference.nwws-oi.weather.gov')
      .describe('The room that carries the products.'),
    publisher: field.name
      .optional()
      .describe('The only nickname in the room to take products from, such as nwws-oi. Without it, any.'),
    silenceMinutes: field
      .number(0, 1440)
      .default(3)
      .describe('Raise a fault and change servers after this long with no product of any kind. 0 never does.'),
    timeoutSeconds: field.number(0.1, 300).default(30).describe('The longest to wait for any answer from the server.'),
  }).describe('The National Weather Service’s push feed, NWWS-OI.'),
  source('feed', 'reject-invalid', {
    url: field.url.describe('The feed’s address.'),
    linkHosts: field
      .list(field.name.toLowerCase())
      .default([])
      .describe('Hosts besides the feed’s own that its entries may link to.'),
    ...polled(60),
  }).describe('Any Atom or RSS feed of CAP alerts.'),
  source('folder', 'reject-invalid', {
    path: field.path.describe('The folder. Its files are read and left in place.'),
    pollSeconds: field.number(0.1, 3600).default(1).describe('The time between looks.'),
  }).describe('A watched folder.'),
  source('mqtt', 'reject-invalid', { ...brokerFields, silenceMinutes }).describe(
    'A head-end’s broker, to which the station also reports.',
  ),
  source('http', 'reject-invalid', {
    token: field.secret
      .min(16, { error: 'must have at least 16 characters' })
      .describe('The bearer token that a sender must give.'),
  }).describe('Alerts posted to /api/inbox.'),
  source('eas-box', 'log', {
    transport: field.choice('tcp', 'serial').default('tcp').describe('How the unit is connected.'),
    address: field.name.default('127.0.0.1').describe('For TCP: the address of the unit, or of its serial server.'),
    port: field.port.optional().describe('For TCP: the port that carries the feed.'),
    path: field.connection.path,
    baud: field.connection.baud,
    silenceDays: field
      .number(0, 60)
      .default(14)
      .describe(
        'Raise a fault after this many days with nothing from the unit, which sends a test every week. 0 never does.',
      ),
  })
    .superRefine(field.checkConnection)
    .describe('A certified EAS unit’s decoder, news or encoder feed, such as a Sage’s or a DASDEC’s.'),
]);

export type SourceConfig = z.output<typeof sourceSchema>;
export type SignaturePolicy = SourceConfig['signatures'];

export const coverageSchema = field.section({
  sameCodes: field.sameCodes
    .optional()
    .describe('The station’s counties and waters. Without it: the contour’s counties, or on the bench, everywhere.'),
  wildcards: field.flag
    .default(true)
    .describe('Let a state’s code match its counties, both ways, and 000000 match all.'),
  contour: field
    .section({
      file: field.path.optional().describe('GeoJSON, or the FCC’s KML.'),
      latitude: field.number(-90, 90).optional().describe('The site, for a circle.'),
      longitude: field.number(-180, 180).optional().describe('The site. West is negative.'),
      radiusKm: field.number(0.1, 2000).optional().describe('The circle’s radius.'),
    })
    .refine(
      ({ file, ...site }) => Object.values(site).filter((value) => value !== undefined).length === (file ? 0 : 3),
      {
        error: 'needs either a file, or latitude, longitude and radiusKm',
      },
    )
    .optional()
    .describe('The service contour. An alert’s polygon or circle must touch it.'),
});

export const policySchema = field.section({
  events: z
    .record(field.eventCode, field.choice(...ACTIONS))
    .default({})
    .describe('An action for each event code, in place of the default for its kind.'),
  noEventCode: field
    .choice(...ACTIONS)
    .default('log')
    .describe('The action for an alert with no EAS event code.'),
  holdMinutes: field.number(0.05, 1440).default(10).describe('How long a held alert waits for an operator.'),
  holdTimeout: field
    .choice('air', 'drop')
    .default('air')
    .describe('What happens to a held alert that nobody has approved or dropped in time.'),
  defaultLifetimeMinutes: field
    .number(1, 10_080)
    .default(60)
    .describe('The lifetime of an alert that gives no expiry.'),
  phoneOnlyAlerts: field.flag
    .default(false)
    .describe('Carry, as RDS text only, alerts that are marked BLOCKCHANNEL=EAS. Never tests or EAN.'),
  trustAnchors: z
    .array(field.path)
    .default([])
    .describe(
      'Files of the certificates, PKCS#7 bundles or keys to trust, as PEM or DER. Include intermediate authorities.',
    ),
  trustedSubjects: z
    .array(field.text.regex(/^[A-Za-z]+\s*=\s*\S/, { error: 'must be part of a subject, such as "O=FEMA IPAWS"' }))
    .default([])
    .describe(
      'Trust an authority’s signers only if their subject has all of one entry, such as "C=US, O=FEMA IPAWS". Without it, any.',
    ),
});

export const textSchema = field.section({
  summary: field.flag.default(true).describe('Start with what, where, until when and what to do.'),
  languages: field
    .list(field.text.toLowerCase().regex(/^[a-z]{2,3}(-\w+)?$/, { error: 'must be a language code, such as en or es' }))
    .default(['en'])
    .describe('The languages to air, in order.'),
});

export const airSchema = field.section({
  repeatDelaySeconds: field
    .number(0, 86_400)
    .optional()
    .describe(
      'From the end of one transmission of an alert to the start of the next. Without it: a minute at first, and then up to ten for what is not pressing.',
    ),
  repeatLimit: field
    .integer(0, 10_000)
    .optional()
    .describe('How many times an alert is sent again after the first. Without it, until the event ends.'),
  radioText: field
    .choice('in-force', 'while-sending', 'until-expiry', 'off')
    .default('in-force')
    .describe(
      'When alerts replace the station’s RadioText. "in-force" gives each event a share by its danger until it ends. "until-expiry" leaves the station none.',
    ),
  maxShapePoints: field
    .integer(0, MAX_POLYGON_POINTS)
    .default(100)
    .describe(
      'Polygons and circles with more points than this in all are left off the air. Each point delays the text by half a second.',
    ),
});
