/** Settings of the receiver that listens to the station's own signal. */
import { z } from 'zod';
import { airAlarmsSchema } from './air-alarms.js';
import * as field from './fields.js';

export const tunerFields = {
  gainDb: field
    .number(0, 50)
    .optional()
    .describe('The tuner’s gain. Without it, automatic. Near a transmitter, start at 0.'),
  ppm: field.integer(-200, 200).default(0).describe('The correction for the tuner’s crystal.'),
};

export const rtlSdrFields = {
  serial: field.name.optional().describe('The tuner’s serial number, where the site has several.'),
  ...tunerFields,
};

export const rtlTcpFields = {
  address: field.name.default('127.0.0.1').describe('Where rtl_tcp runs.'),
  port: field.port.default(1234).describe('The port that rtl_tcp listens on.'),
  ...tunerFields,
};

export const airspyFields = {
  serial: field.name
    .regex(/^(0x)?[0-9a-f]{16}$/i, { error: 'must be the 16 hexadecimal digits that airspy_info shows' })
    .optional()
    .describe('The tuner’s serial number, where the site has several.'),
  gain: field.integer(0, 21).default(10).describe('The tuner’s gain, in steps. Near a transmitter, start at 0.'),
};

const offsetTuning = field.flag
  .default(true)
  .describe('Tune beside the station, away from the tuner’s own spike at 0 Hz.');
const fullScalePercent = field
  .number(1, 1000)
  .optional()
  .describe('The modulation that full scale stands for. Without it, the pilot is taken as 9%.');

export const tunerSchema = field.oneOf([
  field.section({ type: z.literal('rtl-sdr'), ...rtlSdrFields, offsetTuning }).describe('An RTL-SDR on this machine.'),
  field
    .section({ type: z.literal('rtl-tcp'), ...rtlTcpFields, offsetTuning })
    .describe('An RTL-SDR elsewhere, through rtl_tcp.'),
  field.section({ type: z.literal('airspy'), ...airspyFields }).describe('An Airspy R2 or Mini on this machine.'),
  field
    .section({
      type: z.literal('sound-card'),
      device: field.alsaName.describe('The ALSA input.'),
      rateHz: field.integer(128_000, 768_000).default(192_000).describe('The sound card’s sample rate.'),
      fullScalePercent,
    })
    .describe('A receiver’s multiplex output, through a sound card.'),
  field
    .section({
      type: z.literal('file'),
      path: field.path.describe(
        'A WAV file of the multiplex or of IQ, or raw IQ: 8-bit, unless it ends in .cs16 or .cf32.',
      ),
      rateHz: field
        .integer(128_000, 10_000_000)
        .default(1_140_000)
        .describe('The sample rate of raw IQ, unless gqrx has put it in the name.'),
      fullScalePercent,
    })
    .describe('A recording, played in a loop.'),
  field
    .section({
      type: z.literal('bench'),
      ebN0Db: field.number(-20, 60).default(12).describe('How noisy the channel is.'),
    })
    .describe('The modulator’s own samples, through a simulated FM channel.'),
  field.section({ type: z.literal('none') }).describe('No receiver. Alerts are sent, not verified.'),
]);
export type TunerConfig = z.output<typeof tunerSchema>;

function profile(siren: number, flash: boolean, timeoutSeconds: number) {
  return field
    .section({
      siren: field.integer(0, 6).default(siren).describe('The siren, by the manual’s number. 0 is silent.'),
      flash: field.flag.default(flash).describe('Flash the screen.'),
      timeoutSeconds: field
        .integer(0, 3600)
        .default(timeoutSeconds)
        .describe('When both stop. 0 is when the message is dismissed.'),
    })
    .prefault({});
}

const pagerSchema = field.section({
  services: z
    .array(
      field.section({
        service: field.integer(0, 9999).describe('The service ID.'),
        slot: field.integer(0, 9).default(0).describe('The service’s time slot.'),
      }),
    )
    .default([{ service: 40, slot: 0 }])
    .describe('The services that it subscribes to.'),
  addresses: field
    .list(
      z.preprocess(
        String,
        field.text
          .regex(/^(\d{1,20}|0x[0-9a-f]{1,16})$/i, { error: 'must be a number, in decimal or after 0x in hexadecimal' })
          .transform((value) => BigInt(value).toString()),
      ),
    )
    .default([])
    .describe('The receiver’s serial number and group codes.'),
  places: z
    .array(
      field.section({
        name: field.name.describe('The place’s name, such as Home.'),
        latitude: field.number(-90, 90).describe('The place’s latitude, in degrees.'),
        longitude: field.number(-180, 180).describe('The place’s longitude, in degrees. West is negative.'),
      }),
    )
    .max(5, { error: 'may have 5 places at most' })
    .default([])
    .describe('A page to a circle or polygon is shown if one of these lies inside.'),
  battery: field.flag.default(false).describe('Sleep between its slots, as a portable receiver does.'),
  profiles: field
    .section({
      test: profile(6, false, 5).describe('For test messages.'),
      normal: profile(4, true, 30).describe('For ordinary messages.'),
      high: profile(2, true, 0).describe('For high-priority messages.'),
    })
    .prefault({})
    .describe('How each priority is announced.'),
});
export type PagerConfig = z.output<typeof pagerSchema>;

export const receiverSchema = field.section({
  tuner: tunerSchema.optional().describe('Without it: the bench channel, or none if an output reaches a transmitter.'),
  only: field.flag
    .default(false)
    .describe('Run as a receiver only, for /receiver. With no station.frequencyMhz, it scans for the beacon.'),
  injectionPercent: field.number(1, 15).default(4).describe('The RDS injection to aim for. ALERT FM asks for 10.'),
  injectionTolerance: field
    .number(0.1, 10)
    .default(1.5)
    .describe('How many points it may be off before that is a fault.'),
  raiseSeconds: field.number(0.5, 600).default(10).describe('How long a condition must last to be a fault.'),
  clearSeconds: field.number(0.5, 600).default(5).describe('How long a signal fault must be gone before it clears.'),
  alarms: airAlarmsSchema.prefault({}).describe('Alarms on the program, as a modulation monitor gives them.'),
  pager: pagerSchema
    .prefault({})
    .describe('The reference ALERT FM receiver, whose messages show on the receiver page.'),
});
