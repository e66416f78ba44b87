/** The one shape that an alert has inside Capstan, whichever version of CAP, feed or radio brought it. */
import type { Circle, Ring } from '../geometry.js';

export const STATUSES = ['Actual', 'Exercise', 'System', 'Test', 'Draft'] as const;
export const MESSAGE_TYPES = ['Alert', 'Update', 'Cancel', 'Ack', 'Error'] as const;
export const SCOPES = ['Public', 'Restricted', 'Private'] as const;
export const URGENCIES = ['Immediate', 'Expected', 'Future', 'Past', 'Unknown'] as const;
export const SEVERITIES = ['Extreme', 'Severe', 'Moderate', 'Minor', 'Unknown'] as const;
export const CERTAINTIES = ['Observed', 'Likely', 'Possible', 'Unlikely', 'Unknown'] as const;
export const RESPONSES = [
  'Evacuate',
  'Shelter',
  'Avoid',
  'Execute',
  'Prepare',
  'Monitor',
  'Assess',
  'AllClear',
  'None',
] as const;
export const CATEGORIES = [
  'Geo',
  'Met',
  'Safety',
  'Security',
  'Rescue',
  'Fire',
  'Health',
  'Env',
  'Transport',
  'Infra',
  'CBRNE',
  'Other',
] as const;

export type Response = (typeof RESPONSES)[number];

export interface Alert {
  /** `same` is a header heard off air, which has no text of its own. */
  format: 'cap1.0' | 'cap1.1' | 'cap1.2' | 'same';
  identifier: string;
  sender: string;
  sentMs: number;
  status: (typeof STATUSES)[number];
  msgType: (typeof MESSAGE_TYPES)[number];
  scope: (typeof SCOPES)[number];
  /** Earlier messages that this one replaces, NWS's `expiredReferences` among them. */
  references: Reference[];
  infos: Info[];
  /** What was unreadable and left out, where the alert makes sense without it. */
  doubts: string[];
  /** A sample or a replay. The station gives this mark, and no document can. */
  sample?: true;
  /** A header that the station's certified unit reported, and whether the unit put it on the air. No document can give this. */
  unit?: { sent: boolean };
}

export interface Reference {
  sender: string;
  identifier: string;
}

export interface Info {
  /** In lower case, such as `en-us`. */
  language: string;
  event: string;
  /** The SAME event code as the alert gives it. */
  eventCode?: string;
  category?: (typeof CATEGORIES)[number];
  /** The most pressing of the alert's response types. */
  response?: Response;
  urgency: (typeof URGENCIES)[number];
  severity: (typeof SEVERITIES)[number];
  certainty: (typeof CERTAINTIES)[number];
  /** When the hazard begins or the alert takes effect, whichever is later. */
  onsetMs?: number;
  expiresMs?: number;
  /** When the hazard ends. NWS lets a message expire before that, and sends another. */
  endsMs?: number;
  senderName: string;
  headline: string;
  description: string;
  instruction: string;
  /** Names are in upper case. */
  parameters: [name: string, value: string][];
  resources: Resource[];
  areas: Area[];
}

export interface Resource {
  description: string;
  mimeType: string;
  uri?: string;
  base64?: string;
}

export interface Area {
  description: string;
  sameCodes: string[];
  /** NWS's county and zone codes (UGC). */
  zones: string[];
  /** Both are empty if any of the area's shapes is in doubt, so that its codes decide. */
  polygons: Ring[];
  circles: Circle[];
}

export function parameterValues(info: Pick<Info, 'parameters'>, name: string): string[] {
  const wanted = name.toUpperCase();
  return info.parameters.filter((pair) => pair[0] === wanted && pair[1]).map((pair) => pair[1]);
}

export function sameCodesOf(infos: readonly Info[]): string[] {
  return [...new Set(infos.flatMap((info) => info.areas.flatMap((area) => area.sameCodes)))];
}

/** A message's name, at a station and a head-end alike. IPAWS adds a suffix to the identifier of its copy of an NWS alert. */
export function keyOf({ sender, identifier }: Reference): string {
  return `${sender.toLowerCase()},${identifier.replace(/\.IPAWS$/, '')}`;
}

/** Alerts written for phones or for EAS alone often leave the description empty. */
export function descriptionOf(info: Info): string {
  const phoneText = ['CMAMlongtext', 'CMAMtext', 'EASText'].flatMap((name) => parameterValues(info, name))[0];
  return (
    info.description || phoneText || (info.headline.toLowerCase() === info.event.toLowerCase() ? '' : info.headline)
  );
}
