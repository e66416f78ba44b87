/** The alerting ODA's 32-bit words (NPR Labs' report, appendix E), most significant bit first. */
import { bitLayout } from '../bit-layout.js';

export const ALERTING_AID = 0xe911;

/** The beacon's message. The report gives bit 7 two meanings, so a setting can replace the whole word. */
export const beaconMessage = bitLayout({ spare: 8, textInOda: 1, systemId: 7 });
export const SYSTEM_UNITED_STATES = 1;

export const ADDRESS = {
  control: 0,
  timing: 1,
  identityEven: 2,
  identityOdd: 3,
  geo: 4,
  geoFraction: 5,
  alternateFrequencies: 7,
  originatorEven: 8,
  originatorOdd: 9,
  firstText: 16,
} as const;

export interface OdaWord {
  address: number;
  word: number;
}

/** The alarm bit's place is inferred: it is the one bit that NPR's receiver leaves unread. */
export const control = bitLayout({ alarm: 1, type: 3, messageId: 12, digest: 16 });
export const timing = bitLayout({ spare: 1, days: 4, hours: 5, quarters: 2, ordinalDay: 9, hour: 5, minute: 6 });
export const identityEven = bitLayout({
  spare: 2,
  certainty: 3,
  severity: 3,
  urgency: 3,
  category: 5,
  response: 4,
  segmentCount: 6,
  segment: 6,
});
export const identityOdd = bitLayout({ spare: 1, originator: 3, unassigned: 4, event: 24 });
/** Inferred from the report's reference to group 14A, variant 4. */
export const alternateFrequencies = bitLayout({ pair: 16, pi: 16 });

export const MESSAGE_IDS = 4096;
export const SEGMENT_LENGTH = 64;
export const WORDS_PER_SEGMENT = 16;
export const MAX_TEXT_LENGTH = 63 * SEGMENT_LENGTH;
export const MAX_DURATION_MINUTES = 16 * 24 * 60 - 15;

export const END_OF_TRANSMISSION = 0;
export const MESSAGE_TYPE = { new: 1, update: 2, cancel: 3, private: 7 } as const;

// Tables 35 to 38. Code 0 of the first five is "not set".
export const CERTAINTY = { Observed: 1, Likely: 2, Possible: 3, Unlikely: 4, Unknown: 7 } as const;
export const SEVERITY = { Extreme: 1, Severe: 2, Moderate: 3, Minor: 4, Unknown: 7 } as const;
export const URGENCY = { Immediate: 1, Expected: 2, Future: 3, Past: 4, Unknown: 7 } as const;
export const RESPONSE = {
  Shelter: 1,
  Evacuate: 2,
  Prepare: 3,
  Execute: 4,
  Avoid: 5,
  Monitor: 6,
  Assess: 7,
  AllClear: 8,
  None: 15,
} as const;
export const CATEGORY = {
  Geo: 1,
  Met: 2,
  Safety: 3,
  Security: 4,
  Rescue: 5,
  Fire: 6,
  Health: 7,
  Env: 8,
  Transport: 9,
  Infra: 10,
  CBRNE: 11,
  Other: 31,
} as const;
export const ORIGINATOR = { EAS: 0, CIV: 1, WXR: 2, PEP: 3 } as const;

export function nameOfCode<Name extends string>(table: Record<Name, number>, code: number): Name | undefined {
  return (Object.keys(table) as Name[]).find((name) => table[name] === code);
}
