import type { Term, Terms } from './term.js';

const alarm = (label: string, level: string, also: string): Term => ({
  label,
  also,
  first: ['mode', level, 'raiseSeconds'],
});

const each = (name: string, auto: string): Terms => ({
  [`receiver.alarms.${name}.mode`]: { label: 'Watch for it', hint: '', options: { auto, on: 'Always', off: 'Never' } },
  [`receiver.alarms.${name}.raiseSeconds`]: 'Alarm after (seconds)',
  [`receiver.alarms.${name}.clearSeconds`]: 'Clear after (seconds)',
  [`receiver.alarms.${name}.severity`]: { label: 'Counts as', options: { warning: 'A warning', fault: 'A fault' } },
});

export const AIR_ALARMS: Terms = {
  'receiver.alarms': 'Air alarms',
  'receiver.alarms.deadAir': alarm('Dead air', 'belowDb', 'silence sensor audio loss'),
  ...each('deadAir', 'Once a program is heard'),
  'receiver.alarms.deadAir.belowDb': 'Silent below (dB)',
  'receiver.alarms.channelLost': alarm('Channel lost', 'differenceDb', 'left right stereo balance'),
  ...each('channelLost', 'With an off-air receiver'),
  'receiver.alarms.channelLost.differenceDb': 'Difference (dB)',
  'receiver.alarms.pilotLost': alarm('Pilot lost', 'belowPercent', 'mono stereo'),
  ...each('pilotLost', 'Once a pilot is heard'),
  'receiver.alarms.pilotLost.belowPercent': 'Lost below (%)',
  'receiver.alarms.overmodulation': alarm('Overmodulation', 'abovePercent', 'deviation peaks'),
  ...each('overmodulation', 'Where it is measurable'),
  'receiver.alarms.overmodulation.abovePercent': 'Peaks above (%)',
  'receiver.alarms.foreignEas': alarm('Foreign EAS', 'stationIds', 'false alert hijack header tones'),
  ...each('foreignEas', 'With EAS audio or a unit'),
  'receiver.alarms.foreignEas.stationIds': 'Other IDs of your own units',
};
