/** Settings of the encoder: the station's own RDS, what may change it, and where it goes. */
import { z } from 'zod';
import { GSS_PORT, MAX_GROUPS, SYSTEM_GROUP } from '../protocol/gss/network.js';
import { DEFAULT_NETWORK_NAME } from '../protocol/gss/system-code.js';
import { GROUP_NAME } from '../protocol/rds/group.js';
import * as field from './fields.js';

/** The version A groups that EN 50067 (table 6) opens to applications. */
const applicationGroup = field.choice('5A', '6A', '7A', '8A', '9A', '11A', '12A', '13A');
const frequencies = field
  .list(field.number(87.6, 107.9))
  .refine((list) => list.length <= 25, { error: 'may have 25 frequencies at most' });

const sequence = field
  .list(
    field.text.toUpperCase().regex(new RegExp(`^AUTO$|${GROUP_NAME.source}`), {
      error: 'must be "auto" or a list of group types, such as ["0A", "2A", "3A", "9A"]',
    }),
  )
  .refine((list) => list.length > 0 && (list.length === 1 || !list.includes('AUTO')), {
    error: 'must be "auto" or a list of group types',
  })
  .transform((list): 'auto' | string[] => (list[0] === 'AUTO' ? 'auto' : list))
  .prefault('auto');

export const rdsSchema = field.section({
  standard: field
    .choice('rbds', 'rds')
    .default('rbds')
    .describe('Whose table of program types applies: North America’s or Europe’s.'),
  pi: field.hexadecimal(4).optional().describe('The PI code. Without it, the call sign gives it.'),
  ps: z
    .string()
    .max(8, { error: 'may have 8 characters at most. Use dynamicPs for more.' })
    .optional()
    .describe('The program service name. Without it, the call sign.'),
  dynamicPs: field.text.max(255).optional().describe('A longer text, shown in place of PS eight characters at a time.'),
  psPageSeconds: field.number(1, 60).default(3).describe('How long each page of a changing PS is shown.'),
  pty: z
    .union([z.int(), field.text], { error: 'must be a number or a name' })
    .optional()
    .describe('The program type, by number or name. Without it, 0.'),
  ptyn: z.string().max(8, { error: 'may have 8 characters at most' }).optional().describe('The program type name.'),
  tp: field.flag.default(false).describe('The station carries traffic announcements.'),
  taTimeoutMinutes: field.number(0, 127).default(10).describe('Switch TA off after this long. 0 never does.'),
  music: field.flag.default(true).describe('The music/speech flag.'),
  di: field
    .integer(0, 15)
    .default(1)
    .describe('Decoder information: 1 stereo, 2 artificial head, 4 compressed, 8 dynamic PTY.'),
  af: frequencies.default([]).describe('Alternative frequencies, in MHz.'),
  ecc: field
    .hexadecimal(2)
    .optional()
    .describe('The extended country code: A0 for the United States. Paging sends A0 without it.'),
  radioText: z
    .preprocess(
      (value) => (typeof value === 'string' ? [value] : value),
      z.array(field.text.max(64), {
        error: 'must be text in quotes, or a list of texts',
      }),
    )
    .optional()
    .describe('The station’s RadioText, or several in turn. Without it, the call sign and frequency.'),
  clockTime: field.flag.default(true).describe('Send group 4A on each minute.'),
  rtPlus: field.flag.default(true).describe('Send RT+ tags.'),
  rtPlusGroup: applicationGroup.default('11A').describe('The group that carries the RT+ tags.'),
  passThroughPercent: field
    .number(0, 40)
    .default(25)
    .describe('The share of groups that other parties’ applications, such as TMC, are sure of.'),
  groupSequence: sequence.describe('"auto", or the fixed order of groups while no alert is being sent.'),
  alertGroupSequence: sequence.describe('The order of groups while an alert is being sent.'),
  alertGroup: applicationGroup.default('9A').describe('The group that carries alerts.'),
  alertTextIn: field.choice('oda', 'radiotext').default('oda').describe('Where an alert’s full text travels.'),
  beaconMessage: field
    .hexadecimal(4)
    .optional()
    .describe('Replaces block C of the beacon. Receivers with firmware up to 1.11 need 0001.'),
  alertPty: field.flag.default(false).describe('Send PTY 31 while an alert other than a test is being sent.'),
  alertPs: z
    .string()
    .max(8, { error: 'may have 8 characters at most' })
    .optional()
    .describe('The PS to show while an alert other than a test is being sent.'),
  alertAf: frequencies
    .default([])
    .describe('Frequencies on which the same alerts can be heard, for the ODA’s address 7.'),
});

export const PERMISSIONS = [
  'radiotext',
  'rtplus',
  'ps',
  'pi',
  'pty',
  'ptyn',
  'traffic',
  'ms',
  'di',
  'af',
  'ecc',
  'clock',
  'oda',
  'paging',
  'alerting',
] as const;
export type Permission = (typeof PERMISSIONS)[number];
/** What "all" means. An input that may send the alerting ODA can wake receivers, so that must be named. */
export const ORDINARY_PERMISSIONS = PERMISSIONS.filter((permission) => permission !== 'alerting');

const inputFields = {
  name: field.name.optional().describe('What the log and the dashboard call it.'),
  ...field.connection,
  allow: field.senders.default(['127.0.0.1', '::1']).describe('The only senders to accept.'),
  elements: field
    .list(field.choice('all', ...PERMISSIONS))
    .transform((list) => list.flatMap((item): Permission[] => (item === 'all' ? ORDINARY_PERMISSIONS : [item])))
    .prefault(['radiotext', 'rtplus', 'ps'])
    .describe(
      'What they may change. "all" is everything but "alerting", which lets another Capstan send alerts through this one.',
    ),
};

export const inputSchema = field.oneOf([
  field
    .section({
      type: z.literal('uecp'),
      ...inputFields,
      sites: field.list(field.integer(1, 1023)).default([]).describe('Site addresses to accept, besides 0.'),
      encoders: field.list(field.integer(1, 63)).default([]).describe('Encoder addresses to accept, besides 0.'),
      replies: field
        .choice('never', 'on-request', 'always')
        .default('always')
        .describe('When to acknowledge, until a sender sets the mode.'),
    })
    .superRefine(field.checkConnection)
    .describe('UECP frames.'),
  field
    .section({
      type: z.literal('ascii'),
      ...inputFields,
      replies: field
        .choice('never', 'ok', 'plus')
        .default('ok')
        .describe('Answer each command with OK or NO, or with + or -.'),
    })
    .superRefine(field.checkConnection)
    .describe('Commands such as TEXT= from an automation system.'),
]);
export type InputConfig = z.output<typeof inputSchema>;

export const outputSchema = field.oneOf([
  field
    .section({
      type: z.literal('dac'),
      device: field.alsaName
        .default('hw:CARD=sndrpihifiberry')
        .describe('The ALSA device. One that resamples ruins the subcarrier.'),
      bufferMs: field
        .integer(40, 1000)
        .default(80)
        .describe('The DAC’s buffer. Raise it if a slow processor causes underruns. It delays every alert by as much.'),
    })
    .describe('The subcarrier, through a DAC to the exciter.'),
  field
    .section({
      type: z.literal('encoder'),
      profile: field
        .choice('generic', 'fmb80', '2wcom')
        .default('generic')
        .describe('The encoder’s make, which gives the default port.'),
      ...field.connection,
      site: field.integer(0, 1023).default(0).describe('The encoder’s UECP site address.'),
      encoder: field.integer(0, 63).default(0).describe('The encoder’s UECP encoder address.'),
      alertGroups: field
        .integer(1, 255)
        .default(7)
        .describe('How many groups of its sequence carry alerts (the RAE ONE’s AGC).'),
      totalGroups: field.integer(1, 255).default(28).describe('How many groups its sequence has (TGC).'),
      oneWay: field.flag.default(false).describe('The link carries no acknowledgments back.'),
      stationData: field.flag
        .default(false)
        .describe(
          'Also send it PI, PS, PTY, the station’s RadioText and whatever the inputs receive. While this is off, rds.radioText and rds.pty are what it goes back to after an alert.',
        ),
    })
    .describe('An external RDS encoder, over UECP.'),
  field
    .section({ type: z.literal('wav'), path: field.path.describe('The file, written anew at each start.') })
    .describe('The subcarrier, to a WAV file.'),
  field
    .section({ type: z.literal('groups-file'), path: field.path.describe('The file, which is added to.') })
    .describe('Each group as a line of text.'),
]);
export type OutputConfig = z.output<typeof outputSchema>;
export type ExternalEncoderConfig = Extract<OutputConfig, { type: 'encoder' }>;

export const modulatorSchema = field.section({
  rateHz: field.integer(128_000, 768_000).default(192_000).describe('The sample rate.'),
  levelDb: field.number(-60, 0).default(-20).describe('The subcarrier’s peak, in dB below the DAC’s full scale.'),
  maxLevelDb: field.number(-60, 0).default(-3).describe('The guided trim never goes above this.'),
  pilotDevice: field.alsaName
    .optional()
    .describe('An ALSA input on the DAC’s own board that carries the 19 kHz pilot to lock to.'),
  phaseDegrees: field
    .number(-180, 180)
    .default(90)
    .describe('The subcarrier’s phase against the pilot’s third harmonic.'),
});

export const gssSchema = field.section({
  site: field.integer(0, 1023).default(0).describe('This station’s site number in the ALERT FM network.'),
  encoder: field.integer(0, 63).default(0).describe('The encoder number, which ALERT FM uses for the station’s state.'),
  groups: field
    .list(field.ipAddress.regex(/^2(2[4-9]|3\d)\./, { error: 'must be a multicast address' }))
    .refine((groups) => new Set([SYSTEM_GROUP, ...groups]).size <= MAX_GROUPS, {
      error: `may have ${MAX_GROUPS} groups at most, counting ${SYSTEM_GROUP}`,
    })
    .default([])
    .describe(`Multicast groups to join besides ${SYSTEM_GROUP}.`),
  address: field.ipAddress.optional().describe('Take unicast on this address instead of joining groups.'),
  port: field.port.default(GSS_PORT).describe('The UDP port.'),
  interface: field.name
    .optional()
    .describe('The network interface to join on, by name or address. Without it, every one.'),
  allow: field.senders
    .optional()
    .describe('The only senders to accept. Without it: any for multicast, this machine for unicast.'),
  networkName: field.name.default(DEFAULT_NETWORK_NAME).describe('The name from which the daily system code is made.'),
  systemCode: field
    .choice('computed', 'pushed')
    .default('computed')
    .describe('Which code goes on air: Capstan’s own, or the comm server’s.'),
  groupDesignation: field.integer(1, 7).default(1).describe('The pager groups served. ALERT FM needs 1.'),
  addressCoding: field.choice('binary', 'bcd').default('binary').describe('How the paging command writes its address.'),
  silenceMinutes: field
    .number(0, 1440)
    .default(3)
    .describe('Raise a fault after this long with no heartbeat. 0 never does.'),
});
export type GssConfig = z.output<typeof gssSchema>;
