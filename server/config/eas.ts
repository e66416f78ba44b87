/** Settings of EAS audio: activations going out, and the sources monitored for them. */
import { z } from 'zod';
import { ORIGINATORS } from '../protocol/same/events.js';
import * as field from './fields.js';
import { airspyFields, rtlSdrFields, rtlTcpFields } from './receiver.js';

const frequencyMhz = field.number(64, 174).describe('An FM station, or above 108 MHz, NOAA Weather Radio.');

const monitorInputSchema = field.oneOf([
  field.section({ type: z.literal('rtl-sdr'), frequencyMhz, ...rtlSdrFields }).describe('An RTL-SDR on this machine.'),
  field
    .section({ type: z.literal('rtl-tcp'), frequencyMhz, ...rtlTcpFields })
    .describe('An RTL-SDR elsewhere, through rtl_tcp.'),
  field
    .section({ type: z.literal('airspy'), frequencyMhz, ...airspyFields })
    .describe('An Airspy R2 or Mini on this machine.'),
  field
    .section({ type: z.literal('sound-card'), device: field.alsaName.describe('The ALSA input, such as plughw:1.') })
    .describe('A receiver’s audio, through a sound card.'),
  field
    .section({ type: z.literal('stream'), url: field.url.describe('The stream’s address.') })
    .describe('An internet stream, through ffmpeg.'),
]);
export type MonitorInputConfig = z.output<typeof monitorInputSchema>;

const headerText = field.name.regex(/^[!-~]+$/, { error: 'must be plain ASCII with no spaces' });

const monitorSchema = field.section({
  name: field.name.describe('What the log and the compliance report call it.'),
  inputs: z
    .array(monitorInputSchema)
    .min(1, { error: 'needs at least one input' })
    .describe('Ways to hear this station, the best first. If one fails, the next is used.'),
  role: field
    .choice('source', 'air-check')
    .default('source')
    .describe('"air-check" only verifies the station’s own activations.'),
  silenceSeconds: field
    .number(1, 3600)
    .default(30)
    .describe('How long an input may be silent before the next takes over.'),
  icecast: field
    .section({
      address: field.name.describe('The Icecast server.'),
      port: field.port.default(8000).describe('The Icecast server’s port.'),
      mount: headerText.regex(/^\//, { error: 'must start with /' }).describe('The mount point, such as /weather.'),
      user: headerText.default('source').describe('The source’s user name.'),
      password: field.secret.describe('The source’s password.'),
    })
    .optional()
    .describe('Send what is monitored to an Icecast server, as MP3.'),
});
export type MonitorConfig = z.output<typeof monitorSchema>;

export const HOLD_LEVELS = ['national', 'tornado', 'grave', 'prompt', 'warnings'] as const;

export const easSchema = field.section({
  enabled: field.flag.default(false).describe('Send live EAS audio. Capstan is not FCC-certified EAS equipment.'),
  device: field.alsaName
    .default('default')
    .describe(
      'The sound card that feeds the air chain, such as plughw:CARD=Device. With live output on, "default" or the RDS DAC is a fault.',
    ),
  levelDb: field
    .number(-40, 0)
    .default(-6)
    .describe('The peak of the codes, the tone and the message, in dB below full scale.'),
  attentionSeconds: field.number(8, 25).default(8).describe('The length of the two-tone attention signal.'),
  relayLeadSeconds: field
    .number(0, 10)
    .default(0.5)
    .describe('How long the keying relay is closed before the audio, and after it.'),
  originator: field
    .choice(...ORIGINATORS)
    .optional()
    .describe('Replace the originator code of relayed alerts. Part 11 says not to.'),
  skipEvents: field
    .list(field.eventCode)
    .default([])
    .describe('Events that air as RDS text only. EAN and NPT cannot be skipped.'),
  thunderstormThreat: field
    .choice('any', 'considerable', 'destructive')
    .default('any')
    .describe(
      'The least damage threat at which a severe thunderstorm warning sounds. Below it, the warning airs as RDS text only.',
    ),
  capWaitSeconds: field
    .number(0, 60)
    .default(10)
    .describe('How long a header heard off air waits for its CAP twin, which is preferred.'),
  monthlyTestDelayMinutes: field
    .number(0, 50)
    .default(0)
    .describe('Forward a monthly test this long after it arrives.'),
  holdOff: field
    .section({
      mode: field
        .choice('while-held', 'until-released')
        .default('while-held')
        .describe(
          '"while-held" delays audio only while a hold input is on. "until-released" delays every activation until automation releases it.',
        ),
      limitMinutes: field.number(0.05, 15).default(15).describe('The longest that automation may delay an activation.'),
      neverWaits: field
        .choice(...HOLD_LEVELS)
        .default('tornado')
        .describe(
          'The least dangerous events that ignore a hold: national messages only, tornado warnings and their like, grave warnings, prompt warnings, or all warnings.',
        ),
    })
    .prefault({})
    .describe('How automation may delay EAS audio until a break. RDS text never waits.'),
  textFeeds: z
    .array(
      field
        .section({
          format: field.choice('decoder', 'news').describe('Which of a Sage’s feeds to write.'),
          ...field.connection,
          transport: field.choice('tcp', 'serial').default('tcp').describe('How the equipment is connected.'),
          role: field
            .choice('listen', 'connect')
            .default('listen')
            .describe('For TCP: whether Capstan waits for the equipment at this address, or connects to it there.'),
          allow: field.senders.optional().describe('The only addresses that may connect. Without it, any.'),
        })
        .superRefine(field.checkConnection),
    )
    .default([])
    .describe('Feeds of EAS headers and text, for equipment that expects a certified unit’s.'),
  weeklyTest: field
    .section({
      fromHour: field.integer(0, 23).default(9).describe('The earliest hour, in station time.'),
      toHour: field.integer(1, 24).default(17).describe('The hour by which it has been sent.'),
    })
    .refine(({ fromHour, toHour }) => fromHour < toHour, { error: 'must have fromHour before toHour' })
    .optional()
    .describe('Send the weekly test on a random day and time, where this is present.'),
  speech: field
    .section({
      command: z
        .array(z.string())
        .optional()
        .describe(
          'A program that reads text on its standard input and writes a WAV file to its output. {language} is replaced. Without it, flite for English and otherwise espeak-ng. An empty list turns speech off.',
        )
        .meta({ fileOnly: true }),
      pronunciations: z
        .record(field.name, field.text)
        .default({})
        .describe('Words, and how to spell them for the voice.'),
      timeoutSeconds: field
        .number(0.5, 120)
        .default(20)
        .describe('How long a voice may take. After that, the activation goes with what is ready, or with codes only.'),
    })
    .prefault({})
    .describe('The voice that reads alerts that bring no audio.'),
  audio: field
    .section({
      fetch: field.flag.default(true).describe('Fetch the audio that an alert links to.'),
      allowPrivateNetworks: field.flag.default(false).describe('Fetch it from private and local addresses too.'),
      timeoutSeconds: field.number(0.5, 120).default(30).describe('After this long, speech is used instead.'),
      maxMegabytes: field.number(0.01, 50).default(10).describe('The largest file to take.'),
    })
    .prefault({})
    .describe('How an alert’s own audio is fetched.'),
  monitors: z
    .array(monitorSchema)
    .refine((monitors) => new Set(monitors.map(({ name }) => name)).size === monitors.length, {
      error: 'must each have a name of their own',
    })
    .default([])
    .describe('Sources to listen to for SAME headers. They work whether or not live output is on.'),
});
export type EasConfig = z.output<typeof easSchema>;
