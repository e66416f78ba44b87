/** Settings of the alarms that watch the program on air, as a modulation monitor does. */
import type { z } from 'zod';
import * as field from './fields.js';

const mode = (auto: string) => field.choice('auto', 'on', 'off').default('auto').describe(`"auto" is ${auto}.`);

const severity = field
  .choice('warning', 'fault')
  .default('warning')
  .describe('A fault also opens the healthy relay and stops the heartbeat.');

function times(raiseSeconds: number, clearSeconds: number) {
  return {
    raiseSeconds: field
      .number(1, 3600)
      .default(raiseSeconds)
      .describe('How long the trouble must last before the alarm is raised.'),
    clearSeconds: field
      .number(1, 3600)
      .default(clearSeconds)
      .describe('How long the trouble must be gone before the alarm clears.'),
    severity,
  };
}

export const airAlarmsSchema = field.section({
  deadAir: field
    .section({
      mode: mode('on once the receiver has heard a program'),
      belowDb: field
        .number(-70, -10)
        .default(-55)
        .describe('The level that counts as silence, where a tone at 100% is 0. It clears 3 dB higher.'),
      ...times(30, 3),
    })
    .prefault({})
    .describe('The carrier is on, and the program is silent.'),
  channelLost: field
    .section({
      mode: mode('on for a receiver that hears the air'),
      differenceDb: field
        .number(10, 50)
        .default(30)
        .describe('How far one channel must be below the other. It clears at 3 dB less.'),
      ...times(60, 5),
    })
    .prefault({})
    .describe('The left or the right channel is silent, and the other is not.'),
  pilotLost: field
    .section({
      mode: mode('on once the receiver has heard a pilot'),
      belowPercent: field
        .number(1, 8)
        .default(4)
        .describe('The pilot level that counts as lost. It clears half a point higher.'),
      ...times(15, 5),
    })
    .prefault({})
    .describe('The 19 kHz stereo pilot is missing or weak.'),
  overmodulation: field
    .section({
      mode: mode('on where the receiver knows what 100% is'),
      abovePercent: field
        .number(80, 150)
        .default(110)
        .describe('The limit for peaks, where 100 is 75 kHz. It clears 2 points lower.'),
      ...times(15, 15),
    })
    .prefault({})
    .describe('Peaks are over the limit in every second.'),
  foreignEas: field
    .section({
      mode: mode('on with EAS audio or a connected certified unit'),
      stationIds: field
        .list(field.name.toUpperCase())
        .default([])
        .describe('What a certified unit that is not connected signs its headers with, if not the call sign.'),
      raiseSeconds: field
        .number(1, 3600)
        .default(200)
        .describe('How long a connected unit has to report the header. A news feed reports only at the end.'),
      clearSeconds: field
        .number(1, 604_800)
        .default(86_400)
        .describe('How long the alarm stays if nobody acknowledges it.'),
      severity,
    })
    .prefault({})
    .describe('An EAS header is on air that neither Capstan nor the certified unit sent.'),
});

export type AirAlarmsConfig = z.output<typeof airAlarmsSchema>;
