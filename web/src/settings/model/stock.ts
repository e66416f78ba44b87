/** What there is to pick from for one setting. */
import type { Choice, Choices } from '#http/backend.js';
import { labelOf } from '../terms/labels.js';
import type { Stock, Values } from '../terms/term.js';
import type { Draft } from './draft.svelte.js';
import type { Node } from './node.js';

export interface Offer {
  options: (Choice & { group?: string })[];
  /** Something else may be typed. */
  open?: boolean;
  /** For devices: what to say while none is plugged in. */
  none?: string;
}

const US_ZONES = {
  'America/New_York': 'Eastern',
  'America/Chicago': 'Central',
  'America/Denver': 'Mountain',
  'America/Phoenix': 'Arizona',
  'America/Los_Angeles': 'Pacific',
  'America/Anchorage': 'Alaska',
  'America/Adak': 'Aleutian',
  'Pacific/Honolulu': 'Hawaii',
  'America/Puerto_Rico': 'Atlantic (Puerto Rico, Virgin Islands)',
  'Pacific/Guam': 'Chamorro (Guam, Northern Marianas)',
  'Pacific/Pago_Pago': 'American Samoa',
};
/** The header pin of each GPIO that is free for the panel. */
const HEADER_PINS = {
  4: 7,
  5: 29,
  6: 31,
  7: 26,
  8: 24,
  9: 21,
  10: 19,
  11: 23,
  12: 32,
  13: 33,
  14: 8,
  15: 10,
  16: 36,
  17: 11,
  22: 15,
  23: 16,
  24: 18,
  25: 22,
  26: 37,
  27: 13,
};

export const zoneLabel = (zone: string) => (US_ZONES as Values)[zone]?.toString() ?? zone.replaceAll('_', ' ');
const fromTable = (table: Values) => Object.entries(table).map(([value, label]) => ({ value, label: String(label) }));

/** `hw` takes the card as it is. `plughw` converts the rate, which would ruin a subcarrier. */
const cards = (kind: 'hw' | 'plughw', use: 'plays' | 'records') => (choices: Choices) => ({
  options: choices.soundCards
    .filter((card) => card[use])
    .map(({ value, label }) => ({ value: `${kind}:CARD=${value}`, label })),
  open: true,
  none: `No sound card that ${use} was found.`,
});

const STOCKS: Record<Stock, (choices: Choices, draft: Draft) => Offer> = {
  playback: cards('plughw', 'plays'),
  'exact-playback': cards('hw', 'plays'),
  capture: cards('plughw', 'records'),
  'exact-capture': cards('hw', 'records'),
  'serial-port': ({ serialPorts }) => ({ options: serialPorts, open: true, none: 'No serial port was found.' }),
  tuner: ({ tuners }) => ({ options: tuners, open: true, none: 'No USB tuner was found.' }),
  airspy: ({ airspyTuners }) => ({ options: airspyTuners, open: true, none: 'No Airspy tuner was found.' }),
  interface: ({ interfaces }) => ({ options: interfaces, open: true }),
  'own-address': ({ addresses }) => ({
    options: [
      { value: '127.0.0.1', label: 'This unit only' },
      { value: '0.0.0.0', label: 'Every network' },
      ...addresses,
    ],
    open: true,
  }),
  'time-zone': ({ timeZones }) => ({
    options: [
      ...fromTable(US_ZONES).map((option) => ({ ...option, group: 'United States' })),
      ...[...new Set(['UTC', ...timeZones])]
        .filter((zone) => !(zone in US_ZONES))
        .map((value) => ({ value, label: zoneLabel(value), group: 'All others' })),
    ],
  }),
  'program-type': ({ programTypes }, draft) => ({
    options: programTypes[/^rds$/i.test(String(draft.get('rds.standard'))) ? 'rds' : 'rbds']
      // The last two are for alarms, and make radios turn themselves up.
      .slice(0, 30)
      .filter((name) => name !== 'Unassigned')
      .map((name) => ({ value: name, label: name })),
  }),
  event: ({ events }) => ({
    options: events.filter(({ locked }) => !locked).map(({ code, name }) => ({ value: code, label: name })),
  }),
  gauge: (_, draft) => ({
    options: ((draft.get('gauges.sensors') ?? []) as { name?: string }[]).flatMap(({ name }) =>
      name ? { value: name, label: name } : [],
    ),
  }),
  gpio: () => ({
    options: Object.entries(HEADER_PINS).map(([value, pin]) => ({ value, label: `GPIO${value} (pin ${pin})` })),
  }),
};

/** Undefined for a setting that is typed. */
export function offerFor({ schema, term }: Node, draft: Draft): Offer | undefined {
  const { stock, options } = term;
  if (stock) return draft.choices.value ? STOCKS[stock](draft.choices.value, draft) : { options: [] };
  const values = schema.enum ?? schema.items?.enum;
  if (values) {
    // In the order of the terms, which is the order in which people look for them.
    const ordered = new Set([...Object.keys(options ?? {}).filter((value) => values.includes(value)), ...values]);
    return {
      options: Array.from(ordered, (value) => ({
        value,
        label: options?.[value] ?? (/[A-Z]/.test(value) ? value : labelOf(value)),
      })),
    };
  }
  if (schema.type === 'boolean' && term.blank) return { options: fromTable({ true: 'Yes', false: 'No' }) };
  return options && { options: fromTable(options), open: schema.maximum === undefined || schema.maximum > 100 };
}
