/** The station, its feeds, and which alerts air. */
import { CONNECTION, SERIAL_PORT } from './common.js';
import type { Terms } from './term.js';

const ACTIONS = { air: 'Air', hold: 'Hold for an operator', log: 'Log only' };
const TIME_ZONE = {
  label: 'Time zone',
  hint: 'For the times in alerts, in records and on radios.',
  stock: 'time-zone',
} as const;
const SHOWN_OF_SOURCE: Record<string, string[]> = {
  'prss-udp': ['address', 'port', 'interface'],
  'prss-tcp': ['address', 'port'],
  ipaws: ['pin', 'environment'],
  nws: ['contact'],
  'eas-box': CONNECTION,
};

const randomToken = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');

export const ALERTS: Terms = {
  'station.callSign': {
    label: 'Call sign',
    hint: 'It gives the PI code and the EAS station ID.',
    also: 'call letters',
  },
  'station.frequencyMhz': ['Frequency (MHz)', 'Where Capstan listens for its own signal.'],
  'station.timeZone': TIME_ZONE,
  timeZone: TIME_ZONE,
  states: { label: 'States and waters', hint: 'With none chosen, every alert is relayed.', control: 'states' },

  coverage: 'Coverage',
  'coverage.sameCodes': { hint: '', also: 'parish FIPS SAME codes area map coverage' },
  'coverage.wildcards': [
    'Take statewide and nationwide alerts',
    'An alert for a whole state then counts for each of its counties.',
  ],
  'coverage.contour': {
    label: 'Service contour',
    toggle: 'Limit warnings to a service contour',
    hint: 'Give a file, or the site and a radius. A warning’s polygon must then touch it.',
  },
  'coverage.contour.file': 'Contour file',
  'coverage.contour.radiusKm': ['Radius (km)', ''],

  sources: {
    label: 'Feeds',
    item: 'a feed',
    also: 'sources CAP',
    aid: 'source',
    first: ({ type }) => SHOWN_OF_SOURCE[String(type)] ?? [],
    kinds: {
      nws: { name: 'National Weather Service', about: 'Weather warnings over the internet. It needs no account.' },
      ipaws: { name: 'IPAWS', about: 'FEMA’s feed of national, state and local alerts.' },
      'prss-udp': { name: 'Satellite receiver', about: 'The public radio satellite feed, by multicast or UDP.' },
      'eas-box': { name: 'Certified EAS unit', about: 'What a Sage or a DASDEC hears and sends.' },
      nwws: { name: 'NWS Weather Wire', about: 'Weather warnings as they are issued (NWWS-OI). It needs an account.' },
      'prss-tcp': {
        name: 'Satellite receiver over TCP',
        about: 'The satellite feed, where Capstan connects to the receiver.',
      },
      feed: { name: 'Web feed', about: 'Any Atom or RSS feed of CAP alerts, such as a state’s.' },
      mqtt: { name: 'Head-end link', about: 'Your network’s head-end, to which the station also reports.' },
      folder: { name: 'Watched folder', about: 'Alert files that another program puts in a folder.' },
      http: {
        name: 'Posted alerts',
        about: 'Alerts that another system sends to Capstan.',
        start: () => ({ token: randomToken() }),
      },
    },
  },
  'sources.signatures': {
    label: 'Digital signatures',
    hint: '',
    options: {
      log: 'Only note them in the log',
      'reject-invalid': 'Refuse an alert whose signature is broken',
      'require-trusted': 'Take only alerts with a trusted signature',
    },
  },
  'sources.pollSeconds': 'Check every (seconds)',
  'sources.proxy': ['Proxy', 'An HTTP proxy. Left empty, the system’s is used.'],
  'sources.prss-udp.address': ['Address', 'The receiver’s multicast group, or an address of this unit.'],
  'sources.ipaws.environment': {
    label: 'Service',
    hint: '',
    options: { live: 'Live', staging: 'FEMA’s test service' },
  },
  'sources.ipaws.feed': {
    label: 'Which IPAWS feed',
    hint: '',
    options: {
      eas: 'EAS alerts',
      public: 'All public alerts',
      PublicWEA: 'Wireless alerts',
      nwem: 'Non-weather messages',
      public_non_eas: 'Public alerts that are not for EAS',
      atom: 'The Atom index',
    },
  },
  'sources.ipaws.url': ['Another server', 'Its address, up to and including /rest.'],
  'sources.nws.contact': [
    'Your email address',
    'The Weather Service asks for one, so that it can reach you about a problem.',
  ],
  'sources.nws.format': { label: 'Format', hint: '', options: { geojson: 'GeoJSON', cap: 'CAP' } },
  'sources.nws.url': ['Server', ''],
  'sources.nwws.domain': 'XMPP domain',
  'sources.feed.linkHosts': 'Other hosts it may link to',
  'sources.folder.path': 'Folder',
  'sources.mqtt.url': 'Broker',
  'sources.http.token': [
    'Token',
    'Copy it to the sender now, because it is hidden once it is saved. Alerts are posted to /api/inbox with it.',
  ],
  'sources.eas-box.address': ['Address', 'The unit’s, or its serial server’s.'],
  'sources.eas-box.path': SERIAL_PORT,
  'sources.eas-box.silenceDays': 'Fault after silence of (days)',

  policy: 'Events',
  'policy.events': { label: 'Events', hint: '', control: 'events', also: 'air hold log filter block codes' },
  'policy.noEventCode': { label: 'Alerts with no event code', hint: 'Such as a heat advisory.', options: ACTIONS },
  'policy.holdMinutes': ['A held alert waits for (minutes)', ''],
  'policy.holdTimeout': { label: 'If nobody answers', hint: '', options: { air: 'Air it', drop: 'Drop it' } },
  'policy.defaultLifetimeMinutes': ['An alert with no end lasts (minutes)', ''],
  'policy.phoneOnlyAlerts': [
    'Carry alerts that are meant for phones only',
    'They air as RDS text, with no audio. Tests and national messages of this kind never air.',
  ],
  'policy.trustAnchors': {
    label: 'Trusted certificate files',
    hint: 'One file to a line, as PEM, DER or PKCS#7. Include intermediate authorities.',
    control: 'lines',
  },
  'policy.trustedSubjects': {
    label: 'Trusted signers',
    hint: 'One to a line, such as C=US, O=FEMA IPAWS. Left empty, any signer of those authorities is trusted.',
    control: 'lines',
  },

  text: 'Wording',
  'text.summary': 'Start with a summary',
  'text.languages': {
    label: 'Languages',
    hint: 'Each is aired where the alert has it.',
    also: 'Spanish',
    options: { en: 'English', 'en,es': 'English, then Spanish', 'es,en': 'Spanish, then English', es: 'Spanish' },
  },
  air: 'Repeats',
  'air.repeatDelaySeconds': { label: 'Pause between repeats (seconds)', blank: 'Automatic' },
  'air.repeatLimit': { label: 'Most repeats', blank: 'Until the event ends', hint: '' },
  'air.radioText': {
    label: 'Alerts in RadioText',
    hint: 'This is what ordinary car radios show.',
    options: {
      'in-force': 'Share it with the station’s text',
      'while-sending': 'Only while an alert is being sent',
      'until-expiry': 'Take all of it until the alert ends',
      off: 'Never',
    },
  },
  'air.maxShapePoints': 'Most points in a polygon',
};
