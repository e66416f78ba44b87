/** A station's settings, by task. */
import { count } from '../lib/format.js';
import type { Draft } from './model/draft.svelte.js';
import { itemOf } from './model/node.js';
import type { Card, Page } from './model/pages.js';

const itemsOf = (draft: Draft, key: string) => (draft.get(key) ?? []) as unknown[];
export const namesOf = (draft: Draft, ...keys: string[]) =>
  keys.flatMap((key) => itemsOf(draft, key).map((item, i) => itemOf(draft.node(key), i, item).label)).join(', ');
/** The labels of those that are switched on, or have something in them. */
export const inUse = (draft: Draft, ...keys: string[]) =>
  keys
    .filter((key) => [draft.get(key) ?? []].flat().length > 0)
    .map((key) => draft.node(key).label)
    .join(', ');

export const NOT_CERTIFIED =
  'Capstan is not FCC-certified EAS equipment, and does not replace a station’s certified encoder and decoder.';

export const ICONS = {
  place: 'M12 21s7-6.2 7-11.5a7 7 0 0 0-14 0C5 14.8 12 21 12 21zm0-9a2.5 2.5 0 1 0 0-5 2.5 2.5 0 0 0 0 5z',
  feed: 'M5 5a14 14 0 0 1 14 14M5 11a8 8 0 0 1 8 8M6 18h.01',
  warning: 'M12 4 2.5 20h19zm0 6v5m0 2.5h.01',
  tower: 'm8 21 4-11 4 11m-6.8-3h5.6M8.5 5.5a5 5 0 0 0 0 7m7-7a5 5 0 0 1 0 7M5.5 3a9 9 0 0 0 0 12m13-12a9 9 0 0 1 0 12',
  pager: 'M3 6h18v12H3zm3 3h12v3H6zm0 6h3m6 0h3',
};

export const FEEDS: Card = {
  title: 'Feeds',
  intro: 'Two feeds are safer than one. An alert that both carry goes out once.',
  keys: ['sources'],
};
export const SIGNATURES: Card = {
  title: 'Digital signatures',
  intro: 'Whose signature on an alert counts as trusted.',
  more: ['policy.trustAnchors', 'policy.trustedSubjects'],
};

/** A head-end has these too. */
export const SYSTEM_PAGES: Page[] = [
  {
    id: 'users',
    group: 'System',
    title: 'Users and access',
    about: 'Who may log in, and from where.',
    also: 'accounts passwords API tokens roles security two-factor 2FA authenticator app one-time codes',
    icon: 'M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8zm-8 9a8 7 0 0 1 16 0',
    state: (draft) => (draft.get('http.strongPasswords') ? 'Strong passwords required' : 'Password rule is off'),
    cards: [{ title: 'Access rules', keys: ['http.strongPasswords', 'http.allow'] }],
  },
  {
    id: 'network',
    group: 'System',
    title: 'Network and clock',
    about: 'The dashboard’s address, HTTPS and the time.',
    icon: 'M9 3h6v5H9zM3 16h6v5H3zm12 0h6v5h-6zm-3-8v4m-6 4v-4h12v4',
    cards: [
      {
        title: 'Dashboard',
        intro:
          'A new address, port or HTTPS moves the dashboard as soon as you save. Open it again at its new address.',
        keys: ['http.host', 'http.port', 'http.hostNames', 'http.https'],
      },
      { title: 'Clock', keys: ['clock.source', 'timeZone'], rest: ['clock'] },
      { title: 'Everything else', rest: [''] },
    ],
  },
  {
    id: 'history',
    group: 'System',
    title: 'Backup and history',
    about: 'Save a copy, restore one, or undo a change.',
    also: 'download roll back versions spare',
    icon: 'M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4l3 2',
    cards: [],
  },
];

export const STATION_PAGES: Page[] = [
  {
    id: 'station',
    group: 'Alerts',
    title: 'Station and counties',
    about: 'Who you are, and where your listeners are.',
    icon: ICONS.place,
    state: (draft) =>
      [draft.get('station.callSign'), count(draft.counties.length, 'county').replace('ys', 'ies')]
        .filter(Boolean)
        .join(', '),
    cards: [
      {
        title: 'Station',
        keys: ['station.callSign', 'station.frequencyMhz', 'station.timeZone'],
        rest: ['station'],
        aid: 'identity',
      },
      {
        title: 'Counties',
        intro: 'Alerts for these places air. Click the map to add or remove one.',
        keys: ['coverage.sameCodes'],
        rest: ['coverage'],
      },
    ],
  },
  {
    id: 'feeds',
    group: 'Alerts',
    title: 'Feeds',
    about: 'Where alerts come from.',
    icon: ICONS.feed,
    state: (draft) => namesOf(draft, 'sources', 'eas.monitors') || 'None yet',
    cards: [
      FEEDS,
      {
        title: 'Monitored stations',
        intro:
          'Capstan listens to these for EAS headers, as your state plan assigns. It does so even while its own EAS audio is off.',
        keys: ['eas.monitors'],
      },
      SIGNATURES,
    ],
  },
  {
    id: 'events',
    group: 'Alerts',
    title: 'Events',
    about: 'Which alerts air, wait or are only logged.',
    icon: ICONS.warning,
    state: (draft) => {
      const own = Object.keys(draft.get('policy.events') ?? {}).length;
      return own ? `${own} set by you` : 'All at their defaults';
    },
    cards: [
      {
        title: 'What airs',
        intro:
          'Air sends it at once. Hold waits for an operator, and if none answers in time, airs or drops it as set below the table. Log only keeps a record.',
        keys: ['policy.events'],
      },
      {
        title: 'Held and unusual alerts',
        keys: ['policy.holdMinutes', 'policy.holdTimeout', 'policy.noEventCode'],
        rest: ['policy'],
      },
    ],
  },
  {
    id: 'rds',
    group: 'On air',
    title: 'RDS text',
    about: 'What radios show, with and without an alert.',
    icon: 'M3 8h18v12H3zm3 0 11-5M7 12h5m-5 4h5m4.5-.5a1.5 1.5 0 1 0 0-3 1.5 1.5 0 0 0 0 3z',
    cards: [
      { title: 'The station', keys: ['rds.ps', 'rds.pty', 'rds.pi', 'rds.radioText'], rest: ['rds'] },
      {
        title: 'During an alert',
        keys: ['air.radioText', 'text.languages', 'rds.alertPs', 'rds.alertPty'],
        rest: ['text', 'air'],
      },
    ],
  },
  {
    id: 'output',
    group: 'On air',
    title: 'Output and receiver',
    about: 'The way to the transmitter, and the proof back.',
    icon: ICONS.tower,
    state: (draft) => namesOf(draft, 'outputs') || 'No output yet',
    cards: [
      {
        title: 'RDS output',
        intro:
          'Use a DAC into the exciter, or the RDS encoder that you already have. With neither, no text goes on air.',
        keys: ['outputs'],
        rest: ['modulator'],
        aid: 'output',
      },
      {
        title: 'Off-air receiver',
        intro: 'A receiver tuned to the station proves that each alert left the antenna, and measures the injection.',
        keys: ['receiver.tuner', 'receiver.injectionPercent'],
        rest: ['receiver'],
        aid: 'receiver',
      },
    ],
  },
  {
    id: 'air-alarms',
    group: 'On air',
    title: 'Air alarms',
    about: 'Dead air, stereo, peaks and foreign EAS.',
    also: 'modulation monitor',
    icon: 'M2 12h4l2-6 3 12 2-6h9',
    cards: [
      {
        title: 'The program',
        intro: 'The off-air receiver watches for these. The defaults leave quiet classical music alone.',
        keys: ['deadAir', 'channelLost', 'pilotLost', 'overmodulation'].map((name) => `receiver.alarms.${name}`),
      },
      { title: 'EAS headers', keys: ['receiver.alarms.foreignEas'] },
    ],
  },
  {
    id: 'eas',
    group: 'On air',
    title: 'EAS audio',
    about: 'Tones, speech and the required tests.',
    icon: 'M4 9h4l5-4v14l-5-4H4zm12.5 0a4.5 4.5 0 0 1 0 6M19 6a8.5 8.5 0 0 1 0 12',
    state: (draft) => (draft.get('eas.enabled') ? 'On' : 'Off'),
    cards: [
      {
        title: 'Output',
        caution: NOT_CERTIFIED,
        keys: ['eas.enabled', 'eas.device', 'eas.levelDb', 'eas.thunderstormThreat'],
        rest: ['eas'],
        aid: 'line-up',
      },
      { title: 'Required tests', keys: ['eas.weeklyTest', 'eas.monthlyTestDelayMinutes'] },
      {
        title: 'Speech',
        intro: 'Capstan speaks an alert that brings no audio of its own.',
        keys: ['eas.speech.pronunciations'],
        rest: ['eas.speech'],
        aid: 'pronunciation',
      },
    ],
  },
  {
    id: 'notifications',
    group: 'People and equipment',
    title: 'Notifications',
    about: 'Who is told of faults and alerts.',
    icon: 'M6 17v-6a6 6 0 0 1 12 0v6l2 1.5H4zm4 4h4',
    state: (draft) =>
      inUse(draft, ...['email', 'webhooks', 'heartbeat', 'snmp', 'syslog'].map((key) => `monitor.${key}`)) ||
      'Nobody is told',
    cards: [
      { title: 'Email', keys: ['monitor.email'] },
      { title: 'Webhooks', intro: 'For a paging or ticket service.', keys: ['monitor.webhooks'] },
      {
        title: 'Heartbeat',
        intro:
          'A dead unit cannot tell anyone. Capstan calls this address only while it is healthy, so the service can raise the alarm when the calls stop.',
        keys: ['monitor.heartbeat'],
      },
      { title: 'SNMP and syslog', keys: ['monitor.snmp', 'monitor.syslog'], rest: ['monitor'] },
    ],
  },
  {
    id: 'automation',
    group: 'People and equipment',
    title: 'Automation and streams',
    about: 'Song titles in, alerts out, and waiting for a break.',
    icon: 'M4 8h15m-4-4 4 4-4 4M20 16H5m4-4-4 4 4 4',
    state: (draft) => namesOf(draft, 'actions', 'inputs', 'eas.textFeeds'),
    cards: [
      {
        title: 'Send alerts to other equipment',
        intro: 'Your stream and HD listeners get no alert unless it is sent to them here.',
        keys: ['actions'],
      },
      {
        title: 'Take RDS from automation',
        intro: 'Ports on which automation may set the artist, the title and more.',
        keys: ['inputs'],
      },
      {
        title: 'Hold EAS audio for a break',
        intro:
          'Automation can delay EAS audio through a contact input, which you add under Relays and signs. RDS text never waits.',
        keys: ['eas.holdOff'],
      },
      {
        title: 'EAS text feeds',
        intro: 'For a logger or a newsroom system that expects a certified unit’s serial feed.',
        keys: ['eas.textFeeds'],
      },
    ],
  },
  {
    id: 'panel',
    group: 'People and equipment',
    title: 'Relays and signs',
    about: 'Closures, Livewire, signs and the front panel.',
    icon: 'M2 15h5l9-6m1 6h5M7 15h.01M17 15h.01M5 19h14',
    state: (draft) => inUse(draft, 'panel.gpio', 'panel.livewire', 'panel.signs', 'panel.oled'),
    cards: [
      { title: 'Relays and contacts', keys: ['panel.gpio', 'panel.livewire'], aid: 'relays' },
      { title: 'Signs', intro: 'Serial displays that show the most urgent alert in force.', keys: ['panel.signs'] },
      { title: 'Front panel', keys: ['panel.oled'], rest: ['panel'] },
    ],
  },
  {
    id: 'website',
    group: 'People and equipment',
    title: 'Website',
    about: 'A banner for your site, and a screen for the lobby.',
    icon: 'M3 5h18v14H3zm0 4h18M6 13h12',
    state: (draft) =>
      draft.get('http.publicFeed') || draft.get('http.publicFeedUpload') ? 'Published' : 'Not published',
    cards: [
      { title: 'Alert banner', keys: ['http.publicFeed', 'http.publicFeedUpload'], rest: ['http'], aid: 'embed' },
      { title: 'Receiver page', keys: ['http.publicReceiver'] },
    ],
  },
  {
    id: 'gss',
    group: 'Other services',
    title: 'ALERT FM',
    about: 'Paging to ALERT FM receivers.',
    icon: ICONS.pager,
    state: (draft) => (draft.get('gss') ? 'On' : 'Off'),
    cards: [
      { title: 'Paging', keys: ['gss'] },
      {
        title: 'Reference receiver',
        intro: 'Capstan can listen as an ALERT FM receiver does, and show its pages on the receiver page.',
        keys: ['receiver.pager'],
      },
    ],
  },
  {
    id: 'gauges',
    group: 'Other services',
    title: 'Flood gauges',
    about: 'Alerts from ALERT2 river and rain gauges.',
    icon: 'M12 3s6 6.5 6 11a6 6 0 0 1-12 0c0-4.5 6-11 6-11z',
    state: (draft) => namesOf(draft, 'gauges.sensors'),
    cards: [
      { title: 'Decoders', intro: 'What receives the gauges’ radio reports.', keys: ['gauges.links'] },
      { title: 'Gauges', keys: ['gauges.sensors'] },
      { title: 'Rules', intro: 'When a gauge raises an alert.', keys: ['gauges.rules'], rest: ['gauges'] },
    ],
  },
  ...SYSTEM_PAGES,
];
