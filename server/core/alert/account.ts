import type { Threat } from './event.js';

/**
 * What there is to say about an event, in one language. The brief, the full text, RadioText, speech, signs, pages and
 * notices are all renderings of this, so they cannot disagree.
 */
export interface Account {
  language: string;
  /** The most dangerous first. No county is in two of them. */
  situations: [Situation, ...Situation[]];
  /** The senders' own words, once each, less what tells a listener nothing. */
  passages: Passage[];
}

/** What holds for some of an event's places. */
export interface Situation {
  /** With its threat, such as "Tornado Emergency". */
  name: string;
  /** The name under which it may share a RadioText page with others of its kind. */
  topic: string;
  threat?: Threat;
  danger: number;
  /** As the alert gives them, the station's own first. */
  places: string[];
  /** How many of `places` are the station's own. */
  ownCount: number;
  /** The alert's own words for places that have no name by code, such as marine zones. */
  described?: string;
  /** A polygon or circle narrows it to parts of those places. */
  partly: boolean;
  /** A time within the same day as this needs no day named. */
  sentMs: number;
  startsMs?: number;
  ends?: number | 'open';
  ending: boolean;
  /** A short sentence, or empty. */
  action: string;
  hailInches?: number;
  windMph?: number;
}

export interface Passage {
  instruction: string;
  description: string;
}
