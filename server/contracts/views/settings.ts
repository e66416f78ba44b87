/** What the settings pages show besides the configuration itself. */
import type { Problem } from '../../config/consistency.js';
import type { Action } from '../../core/alert/decision.js';
import type { EventKind } from '../../protocol/same/events.js';

/** One thing to pick: what the file says, and what people call it. */
export interface Choice {
  value: string;
  label: string;
}

export interface Inventory {
  /** The value is the card's ALSA ID, which stays the same from one boot to the next. */
  soundCards: (Choice & { plays: boolean; records: boolean })[];
  serialPorts: Choice[];
  /** RTL-SDRs. */
  tuners: Choice[];
  airspyTuners: Choice[];
  interfaces: Choice[];
  addresses: Choice[];
}

export interface EventChoice {
  code: string;
  name: string;
  kind: EventKind;
  /** What happens to it unless the station says otherwise. */
  usual: Action;
  /** No setting may keep it off the air. */
  locked: boolean;
}

export interface Choices extends Inventory {
  timeZones: string[];
  systemZone: string;
  programTypes: Record<'rbds' | 'rds', readonly string[]>;
  events: EventChoice[];
  /** The value is the two letters, and `code` the two digits. */
  states: (Choice & { code: string })[];
  encoderPorts: Record<string, number | undefined>;
}

/** What goes on air for a call sign and a frequency, unless the RDS settings say otherwise. */
export interface Identity {
  /** Absent if none follows from the call sign. */
  pi?: string;
  ps: string;
  radioText: string;
}

/** One way in which listeners would notice a change of settings. */
export interface Effect {
  text: string;
  /** It starts or stops something reaching the air. */
  grave: boolean;
  /** It takes an alert that is in force off the air, so even an ordinary save asks first. */
  endsAlert?: true;
}

export interface ChangePreview {
  /** The configuration that would be in use, with its secrets hidden. */
  document: unknown;
  effects: Effect[];
  /** Why it cannot be used here, if it cannot. */
  problems: Problem[];
}
