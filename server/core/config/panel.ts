/** Settings of the front panel. Pins are BCM numbers. */
import { z } from 'zod';
import * as field from './fields.js';

const RESERVED: Record<number, string> = {
  0: 'the HAT EEPROM',
  1: 'the HAT EEPROM',
  2: 'I2C',
  3: 'I2C',
  18: 'I2S',
  19: 'I2S',
  20: 'I2S',
  21: 'I2S',
};

const pin = field.integer(0, 27).refine((number) => !RESERVED[number], {
  error: (issue) => `GPIO${Number(issue.input)} belongs to ${RESERVED[Number(issue.input)]}`,
});
const pinFor = (number: number, what: string) => pin.default(number).describe(what);

export const CONTACT_ACTIONS = ['acknowledge', 'approve', 'test', 'abort', 'level-up', 'level-down'] as const;

/** A Pi pulls GPIO0 to 8 up from power-on and the rest down, so buttons are on the first and relays on the second. */
const gpioFields = field.section({
  leds: field
    .section({
      serviceRed: pinFor(22, 'The red half of the Service LED. Both halves give yellow.'),
      serviceGreen: pinFor(23, 'Its green half.'),
      alert: pinFor(24, 'An alert is being sent.'),
      verified: pinFor(25, 'The last alert was heard off air.'),
      fault: pinFor(27, 'Steady for a fault, blinking for a warning.'),
    })
    .prefault({})
    .describe('Lit when high.'),
  buttons: field
    .section({
      up: pinFor(5, 'Up.'),
      down: pinFor(6, 'Down.'),
      select: pinFor(7, 'Select, or the knob’s push.'),
      back: pinFor(8, 'Back.'),
    })
    .prefault({})
    .describe('Each closes to ground.'),
  knob: field
    .section({ a: pinFor(13, 'Its first contact.'), b: pinFor(16, 'Its second contact.') })
    .optional()
    .describe('A rotary encoder that works as Up and Down. Its pins need pull-ups.'),
  relays: field
    .section({
      alert: pinFor(9, 'Energised while an alert is being sent.'),
      eas: pinFor(10, 'Energised around an EAS activation, to switch it to air.'),
      healthy: pinFor(11, 'The fault relay: energised while there is no fault.'),
      strobe: pinFor(12, 'A strobe or bed shaker: energised by an alert that has the alarm bit.'),
    })
    .prefault({})
    .describe('All are released at start, at stop and after a crash.'),
  relaysActiveLow: field.flag
    .default(false)
    .describe('For boards that energise on a low level. Set their pins high in config.txt too.'),
  contacts: z
    .array(
      field.section({
        pin: pin.describe('It closes to ground, and needs a pull-up.'),
        action: field.choice(...CONTACT_ACTIONS).describe('What a closure does.'),
      }),
    )
    .default([])
    .describe('Contact closures, such as from a remote control.'),
});
export type GpioConfig = z.output<typeof gpioFields>;

export function pinsOf({ leds, buttons, knob, relays, contacts }: GpioConfig): number[] {
  return [
    ...[leds, buttons, knob ?? {}, relays].flatMap((pins) => Object.values<number>(pins)),
    ...contacts.map(({ pin }) => pin),
  ];
}

const gpioSchema = gpioFields.superRefine((gpio, context) => {
  const twice = pinsOf(gpio).find((number, i, pins) => pins.indexOf(number) !== i);
  if (twice !== undefined) context.addIssue(`GPIO${twice} is used twice`);
});

const oledSchema = field.section({
  chip: field.choice('ssd1306', 'sh1106').default('ssd1306').describe('Most 1.3-inch panels have the SH1106.'),
  bus: field.integer(0, 255).default(1).describe('The I2C bus.'),
  address: field.hexadecimal(2).prefault('3C').describe('Its I2C address: 3C or 3D.'),
});
export type OledConfig = z.output<typeof oledSchema>;

const signSchema = field.section({
  format: field
    .choice('alpha', 'noritake', 'sage')
    .describe('An Alpha LED sign, a Noritake GU-7000 VFD, or a character generator that takes Sage’s format.'),
  path: field.path.describe('The serial port.'),
  baud: field
    .integer(75, 921_600)
    .optional()
    .describe('Without it: 4800 for Alpha, 38400 for Noritake, 9600 for Sage.'),
});
export type SignConfig = z.output<typeof signSchema>;

export const panelSchema = field.section({
  gpio: gpioSchema.optional().describe('LEDs, buttons and relays, which are driven where this is present.'),
  oled: oledSchema.optional().describe('A 128 × 64 display, which is driven where this is present.'),
  signs: z.array(signSchema).default([]).describe('Serial displays that show the most urgent alert in force.'),
  restMinutes: field
    .number(0.1, 1440)
    .default(10)
    .describe('With no news for this long, the display lights only now and then.'),
  strobeSeconds: field.number(1, 3600).default(120).describe('How long the strobe runs unless it is acknowledged.'),
});
export type PanelConfig = z.output<typeof panelSchema>;
