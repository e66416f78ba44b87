/** How the settings pages speak of each key. Whatever has no term here is drawn and worded from the schema alone. */

export type Values = Record<string, unknown>;

/** Lists of what this machine has. */
export type Stock =
  | 'playback'
  | 'exact-playback'
  | 'capture'
  | 'exact-capture'
  | 'serial-port'
  | 'tuner'
  | 'airspy'
  | 'interface'
  | 'own-address'
  | 'time-zone'
  | 'program-type'
  | 'event'
  | 'gauge'
  | 'gpio';

export type Control = 'counties' | 'events' | 'event-list' | 'states' | 'recipients' | 'lines' | 'bits' | 'pairs';

/** What is shown under a group of settings, to try them or to say what follows from them. */
export type Aid =
  | 'identity'
  | 'source'
  | 'email'
  | 'webhook'
  | 'trap'
  | 'syslog'
  | 'heartbeat'
  | 'action'
  | 'sign'
  | 'relays'
  | 'line-up'
  | 'pronunciation'
  | 'gss-plan'
  | 'embed'
  | 'output'
  | 'receiver';

export interface Kind {
  name: string;
  about?: string;
  /** What a new one starts with. */
  start?: () => Values;
}

export interface Term {
  label?: string;
  /** In place of the schema's description. */
  hint?: string;
  /** More words by which a search finds it. */
  also?: string;
  /** The name of each value. For a number, these become the only ones offered. */
  options?: Record<string, string>;
  /** What it means to leave it empty. */
  blank?: string;
  stock?: Stock;
  control?: Control;
  /** Another key's control sets it too, so it has none of its own. */
  setBy?: string;
  /** Whether it applies, given the other values of its section with their defaults. */
  when?: (section: Values) => unknown;

  /** For a section: the keys to show at once, in order. The rest fold away. Without it, all are shown. */
  first?: string[] | ((section: Values) => string[]);
  /** For a section that may be absent: what its switch says. */
  toggle?: string;
  /** For a list: what one item is, with its article. */
  item?: string;
  /** The kinds of item, by `type`, or by the key that `kindKey` names. */
  kinds?: Record<string, Kind>;
  kindKey?: string;
  aid?: Aid;
}

/**
 * By name: a key without its indexes, with or without the type of each item, as in `sources.url` and `sources.nws.url`.
 * `*.url` is any that ends so. A text is a label, and a pair is a label and a hint.
 */
export type Terms = Record<string, string | [label: string, hint: string] | Term>;
