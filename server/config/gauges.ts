/** Settings of the ALERT2 flood gauges. */
import { z } from 'zod';
import { LEGACY_FORMATS } from '../protocol/alert2/legacy.js';
import * as field from './fields.js';

const quantity = field.number(-1e9, 1e9);
const connection = {
  ...field.connection,
  transport: field.choice('serial', 'tcp').default('serial').describe('How the equipment is connected.'),
};

const linkSchema = field
  .section({
    name: field.name.default('ALERT2').describe('What the log and the dashboard call it.'),
    ...connection,
    format: field
      .choice('alert2', ...LEGACY_FORMATS)
      .default('alert2')
      .describe('ALERT2’s two interfaces are told apart by themselves. The rest are legacy ALERT.'),
  })
  .superRefine(field.checkConnection);
export type GaugeLinkConfig = z.output<typeof linkSchema>;

const gaugeSchema = field.section({
  name: field.name.describe('The gauge’s name, such as Mill Creek.'),
  place: field.text.default('').describe('Where the gauge is, in an alert’s words, such as "at the Highway 9 bridge".'),
  source: field
    .integer(1, 65_534)
    .optional()
    .describe('The gauge site’s source address. Without it, "sensor" is a legacy ALERT ID.'),
  sensor: field.integer(0, 8191).describe('The gauge’s sensor ID.'),
  kind: field.choice('level', 'rain').default('level').describe('A level, or a tipping bucket’s running count.'),
  unit: field.name.default('ft').describe('The unit after scaling.'),
  scale: field.number(1e-9, 1e9).default(1).describe('What one count is worth. For rain, the depth of a tip.'),
  offset: quantity.default(0).describe('Added to a level after scaling.'),
  rollover: field
    .integer(2, 2 ** 32)
    .default(2048)
    .describe('The count at which a bucket starts again from 0.'),
  least: quantity.optional().describe('A level below this is implausible.'),
  most: quantity.optional().describe('A level above this is implausible.'),
  maxStep: field
    .number(0, 1e9)
    .default(5)
    .describe('A larger change between readings is believed only when the next reading bears it out.'),
  silenceMinutes: field
    .number(0, 10_080)
    .default(180)
    .describe('Raise a fault after this long with no usable reading. 0 never does.'),
});
export type GaugeConfig = z.output<typeof gaugeSchema>;

export const ruleSchema = field.section({
  gauge: field.name.describe('The gauge’s name.'),
  when: field
    .choice('level', 'rise', 'rain')
    .default('level')
    .describe('The level, its rise within the window, or the rain within it.'),
  threshold: quantity.describe('The rule raises its alert at this value or more.'),
  hysteresis: field
    .number(0, 1e9)
    .default(0.5)
    .describe('The alert is canceled once the value is this far below the threshold.'),
  windowMinutes: field.number(1, 1440).default(60).describe('The time over which a rise or rainfall is added up.'),
  confirmations: field
    .integer(1, 20)
    .default(2)
    .describe('How many readings in a row it takes to fire, and to cancel.'),
  event: field.eventCode.default('FFW').describe('The alert’s event code.'),
  sameCodes: field.sameCodes
    .default([])
    .describe('The counties that the alert names. If left empty, the station’s are used.'),
  instruction: field.text
    .max(500)
    .default('Move to higher ground. Do not drive into water.')
    .describe('What listeners should do.'),
  durationMinutes: field
    .integer(15, 1440)
    .default(360)
    .describe('The alert’s lifetime. If the water is still up then, another is raised.'),
  action: field
    .choice('hold', 'air')
    .default('hold')
    .describe('A station is no alerting authority, so the alert waits for an operator unless this says otherwise.'),
});
export type RuleConfig = z.output<typeof ruleSchema>;

export const gaugesSchema = field
  .section({
    links: z.array(linkSchema).default([]).describe('Demodulators and decoders.'),
    sensors: z.array(gaugeSchema).default([]).describe('The gauges to watch.'),
    rules: z.array(ruleSchema).default([]).describe('When a gauge raises an alert.'),
    health: field
      .section({
        ...connection,
        everyMinutes: field.number(0.01, 1440).default(60).describe('The time between reports.'),
        firstSensor: field
          .integer(0, 251)
          .default(200)
          .describe('Four sensors from this one: groups flowing, faults, warnings, alerts in force.'),
        checksum: field.flag.default(false).describe('The encoder has checksums switched on.'),
        acknowledge: field.flag.default(false).describe('The encoder has ACK and NAK switched on.'),
      })
      .superRefine(field.checkConnection)
      .optional()
      .describe('An encoder and modulator, through which Capstan reports its own health.'),
  })
  .superRefine(({ links, sensors, rules }, context) => {
    const refuse = (message: string, ...path: (string | number)[]) =>
      context.addIssue({ code: 'custom', path, message });
    for (const [key, items] of Object.entries({ links, sensors })) {
      items.forEach(
        ({ name }, i) => items.findIndex((other) => other.name === name) < i && refuse('is used twice', key, i, 'name'),
      );
    }
    rules.forEach((rule, i) => {
      const gauge = sensors.find(({ name }) => name === rule.gauge);
      if (!gauge) refuse('is not the name of a gauge', 'rules', i, 'gauge');
      else if ((gauge.kind === 'rain') !== (rule.when === 'rain'))
        refuse(`does not suit a ${gauge.kind} gauge`, 'rules', i, 'when');
      else if (rule.when !== 'level' && rule.hysteresis >= rule.threshold)
        refuse('must be less than the threshold, or the alert is never canceled', 'rules', i, 'hysteresis');
    });
  });
export type GaugesConfig = z.output<typeof gaugesSchema>;
