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

const pin = field.integer(0, 511);
const LAST_HEADER_PIN = 27;
const pinFor = (number: number, what: string) => pin.default(number).describe(what);

export const CONTACT_ACTIONS = [
  'acknowledge',
  'approve',
  'test',
  'abort',
  'level-up',
  'level-down',
  'hold',
  'release',
] as const;
export type ContactAction = (typeof CONTACT_ACTIONS)[number];
export const RELAYS = ['alert', 'eas', 'pending', 'healthy', 'strobe'] as const;

const contactAction = field
  .choice(...CONTACT_ACTIONS)
  .describe('What a closure does. "hold" delays EAS audio for as long as it is closed.');

/** A Pi pulls GPIO0 to 8 up from power-on and the rest down, so buttons are on the first and relays on the second. */
const gpioFields = field.section({
  chip: field.name
    .regex(/^[\w.@:-]+$/, { error: 'must be a GPIO chip’s label, or its name, such as gpiochip0' })
    .optional()
    .describe('The GPIO chip’s label, or its name in /dev. Without it, a Raspberry Pi’s header.'),
  driver: field
    .choice('auto', 'sysfs', 'character-device')
    .default('auto')
    .describe('"auto" uses sysfs where the kernel has it, and otherwise the character device.'),
  leds: field
    .section({
      serviceRed: pinFor(22, 'The red half of the Service LED. Both halves give yellow.'),
      serviceGreen: pinFor(23, 'The green half of the service LED.'),
      alert: pinFor(24, 'An alert is being sent.'),
      verified: pinFor(25, 'The last alert was heard off air.'),
      fault: pinFor(27, 'Steady for a fault, blinking for a warning.'),
    })
    .prefault({})
    .describe('The LEDs’ pins. An LED is lit when its pin is high.'),
  buttons: field
    .section({
      up: pinFor(5, 'The Up button.'),
      down: pinFor(6, 'The Down button.'),
      select: pinFor(7, 'The Select button, or the knob’s push switch.'),
      back: pinFor(8, 'The Back button.'),
    })
    .prefault({})
    .describe('The buttons’ pins. A button connects its pin to ground.'),
  knob: field
    .section({ a: pinFor(13, 'The knob’s first contact.'), b: pinFor(16, 'The knob’s second contact.') })
    .optional()
    .describe('A rotary encoder that works as Up and Down. Its pins need pull-ups.'),
  relays: field
    .section({
      alert: pinFor(9, 'Energized while an alert is being sent.'),
      eas: pinFor(10, 'Energized around an EAS activation, to switch it to air.'),
      pending: pin.optional().describe('Energized while an EAS activation waits or plays, to tell automation.'),
      healthy: pinFor(11, 'The fault relay: energized while there is no fault.'),
      strobe: pinFor(12, 'A strobe or bed shaker: energized by an alert that has the alarm bit.'),
    })
    .prefault({})
    .describe('All are released at start, at stop and after a crash.'),
  relaysActiveLow: field.flag
    .default(false)
    .describe(
      'For boards that energize on a low level. After changing this, run capstan setup-pi again, so that the pins are high during a boot.',
    ),
  contacts: z
    .array(
      field.section({
        pin: pin.describe('The contact’s pin. The contact connects it to ground, so it needs a pull-up.'),
        action: contactAction,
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
  if (gpio.chip) return;
  const { leds, buttons, knob = {}, relays, contacts } = gpio;
  const places = [
    ...Object.entries({ leds, buttons, knob, relays }).flatMap(([group, pins]) =>
      Object.entries<number>(pins).map(([name, number]) => ({ path: [group, name], number })),
    ),
    ...contacts.map(({ pin: number }, i) => ({ path: ['contacts', i, 'pin'], number })),
  ];
  for (const { path, number } of places.filter(({ number }) => RESERVED[number] ?? number > LAST_HEADER_PIN)) {
    const message = RESERVED[number]
      ? `GPIO${number} belongs to ${RESERVED[number]}`
      : `must be a whole number from 0 to ${LAST_HEADER_PIN}`;
    context.addIssue({ code: 'custom', path, message });
  }
});

const oledSchema = field.section({
  chip: field.choice('ssd1306', 'sh1106').default('ssd1306').describe('Most 1.3-inch panels have the SH1106.'),
  bus: field.integer(0, 255).default(1).describe('The I2C bus.'),
  address: field.hexadecimal(2).prefault('3C').describe('The display’s I2C address: 3C or 3D.'),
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

const livewirePin = {
  port: field.integer(1, 256).describe('The node’s GPIO port, counted from 1.'),
  pin: field.integer(1, 5).describe('The pin in that port.'),
};

const livewireSchema = field.section({
  address: field.name.describe('The node’s name or address.'),
  port: field.port.default(93).describe('The node’s LWRP port.'),
  password: field.secret
    .regex(/^[!-~]+$/, { error: 'must be plain ASCII with no spaces' })
    .optional()
    .describe('The node’s password, if it has one.'),
  node: field
    .choice('hardware', 'driver')
    .default('hardware')
    .describe(
      'On an xNode, relays are GPOs and contacts are GPIs. On a PC’s Livewire driver it is the other way around.',
    ),
  relays: z
    .array(field.section({ relay: field.choice(...RELAYS).describe('Which relay the pin follows.'), ...livewirePin }))
    .default([])
    .describe('Pins that Capstan sets.'),
  contacts: z
    .array(field.section({ action: contactAction, ...livewirePin }))
    .default([])
    .describe('Pins that Capstan reads.'),
});
export type LivewireConfig = z.output<typeof livewireSchema>;

export const panelSchema = field.section({
  gpio: gpioSchema.optional().describe('LEDs, buttons and relays, which are driven where this is present.'),
  livewire: z.array(livewireSchema).default([]).describe('Livewire nodes that carry the same relays and contacts.'),
  oled: oledSchema.optional().describe('A 128 × 64 display, which is driven where this is present.'),
  signs: z.array(signSchema).default([]).describe('Serial displays that show the most urgent alert in force.'),
  restMinutes: field
    .number(0.1, 1440)
    .default(10)
    .describe('With no news for this long, the display lights only now and then.'),
  strobeSeconds: field.number(1, 3600).default(120).describe('How long the strobe runs unless it is acknowledged.'),
});
export type PanelConfig = z.output<typeof panelSchema>;
