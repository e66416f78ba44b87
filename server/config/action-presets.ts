/** What an action's settings come to once its preset has filled in the rest. */
import type { ActionConfig, Trigger } from './actions.js';

export const ACTION_FIELDS = [
  'event',
  'name',
  'headline',
  'text',
  'counties',
  'codes',
  'expires',
  'header',
  'station',
  'id',
] as const;
export type ActionField = (typeof ACTION_FIELDS)[number];
export const FIELD_PATTERN = /\{([A-Za-z]+)\}/g;

/** The last two are for presets alone. */
export type Escape = NonNullable<ActionConfig['escape']> | 'stream-title' | 'chat';

/** The message of one trigger. */
export interface Form {
  template?: string;
  url?: string;
}

export interface ActionPlan extends Pick<
  ActionConfig,
  'address' | 'port' | 'path' | 'baud' | 'method' | 'escape' | 'events'
> {
  transport: NonNullable<ActionConfig['transport']>;
  forms: Partial<Record<Trigger, Form>>;
  /** It keeps one line of text up to date: `start` shows an event, and `end` is sent when none is left. */
  isDisplay: boolean;
  /** Listeners read it. */
  isPublic: boolean;
  /** It stops and starts the playlist, so it is sent once around a run of activations, and never one without the other. */
  isPlaylist: boolean;
  /** What the test button sends. */
  trial: Form;
  tests?: boolean;
  repeatSeconds: number;
  login?: string;
  presetEscape?: Escape;
}

interface Preset {
  transport: ActionPlan['transport'];
  port?: number;
  isDisplay: boolean;
  isPublic: boolean;
  /** Its template is the equipment's own form, and not an alert's wording. */
  isProtocol?: boolean;
  user?: string;
  escape?: Escape;
  form(trigger: Trigger, action: ActionConfig & { base: string }): Form;
}

const titleFor = (trigger: Trigger) => (trigger.endsWith('end') ? '{station}' : '{headline}');
/** A template given with a stream's preset is the title, whose own words are escaped here and its fields later. */
const songOf = (trigger: Trigger, { template = titleFor(trigger) }: ActionConfig) =>
  encodeURIComponent(template).replace(/%7B([A-Za-z]+)%7D/g, '{$1}');

const RML: Record<Trigger, string> = {
  start: 'LB {headline}!',
  end: 'LB!',
  'eas-pending': 'LB EAS pending: {name}!',
  'eas-start': 'PS 1!',
  'eas-end': 'PN 1!',
};
const CHAT: Record<Trigger, string> = {
  start: '{station}: {text}',
  end: '{station}: Ended: {name} for {counties}',
  'eas-pending': '{station}: EAS is pending: {name}',
  'eas-start': '{station}: EAS is starting: {name}',
  'eas-end': '{station}: EAS has finished: {name}',
};
const stream = { transport: 'http', port: 8000, isDisplay: true, isPublic: true, escape: 'stream-title' } as const;

const PRESETS: Record<NonNullable<ActionConfig['preset']>, Preset> = {
  rivendell: {
    transport: 'udp',
    port: 5859,
    isDisplay: true,
    isPublic: false,
    form: (trigger, { template = RML[trigger] }) => ({ template }),
  },
  icecast: {
    ...stream,
    user: 'source',
    form: (trigger, action) => ({
      url: `${action.base}/admin/metadata?mount=${encodeURIComponent(action.mount?.replace(/^\/?/, '/') ?? '')}&mode=updinfo&charset=UTF-8&song=${songOf(trigger, action)}`,
    }),
  },
  shoutcast: {
    ...stream,
    form: (trigger, action) => ({
      url: `${action.base}/admin.cgi?${action.mount ? `sid=${encodeURIComponent(action.mount)}&` : ''}pass=${encodeURIComponent(action.password ?? '')}&mode=updinfo&song=${songOf(trigger, action)}`,
    }),
  },
  // These lines are recalled, not confirmed. An importer's own protocol is not public.
  'hd-radio': {
    transport: 'tcp',
    isProtocol: true,
    isDisplay: true,
    isPublic: true,
    form: (trigger, { template = `title${titleFor(trigger)}\nartist{station}\n` }) => ({ template }),
  },
  chat: {
    transport: 'http',
    isDisplay: false,
    isPublic: false,
    escape: 'chat',
    form(trigger, { url = '', template = CHAT[trigger] }) {
      const isDiscord = /(^|\.)discord(app)?\.com$/.test(URL.parse(url)?.hostname ?? '');
      return { url, template: JSON.stringify({ [isDiscord ? 'content' : 'text']: template }) };
    },
  },
};
/** Automation replaces now-playing text at each song. */
const PUBLIC_REPEAT_SECONDS = 20;

export function planOf(action: ActionConfig): ActionPlan {
  const { on, template, url, password } = action;
  const preset = action.preset && PRESETS[action.preset];
  const { isDisplay = false, isPublic = false } = preset ?? {};
  const port = action.port ?? preset?.port;
  const host = action.address.includes(':') ? `[${action.address}]` : action.address;
  const base = url?.replace(/\/$/, '') ?? `http://${host}:${port}`;
  const triggers = on ? [on] : (['start', 'end'] as const);
  const formOf = (trigger: Trigger) =>
    // With no trigger named, a template is for the alert, and the preset still says what follows it.
    preset?.form(trigger, {
      ...action,
      base,
      template: on || trigger === 'start' || preset.isProtocol ? template : undefined,
    }) ?? {
      template,
      url,
    };
  const user = action.user ?? preset?.user;
  const isPlaylist = action.preset === 'rivendell' && !template && (on === 'eas-start' || on === 'eas-end');
  // A stream's own template may say "take cover" whatever its fields hold, and a test must not stop the playlist.
  const plain = (trigger: Trigger) => preset!.form(trigger, { ...action, base, template: undefined });
  const isDiscreet = isPublic && !preset?.isProtocol;
  return {
    ...action,
    isPlaylist,
    trial: isDiscreet || isPlaylist ? plain('start') : formOf(triggers[0]),
    transport: action.transport ?? preset?.transport ?? (url ? 'http' : 'udp'),
    port,
    forms: Object.fromEntries(triggers.map((trigger) => [trigger, formOf(trigger)])),
    isDisplay: isDisplay && !on,
    isPublic,
    repeatSeconds: action.repeatSeconds ?? (isPublic && !on ? PUBLIC_REPEAT_SECONDS : 0),
    login: user === undefined ? undefined : `${user}:${password ?? ''}`,
    presetEscape: preset?.escape,
  };
}
