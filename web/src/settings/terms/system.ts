/** Notifications, the dashboard itself, and what only a head-end has. */
import { SERIAL_PORT } from './common.js';
import type { Terms } from './term.js';

export const TOPICS = {
  faults: 'Faults',
  warnings: 'Equipment warnings',
  held: 'Alerts held for approval',
  'on-air': 'Alerts on air',
  verified: 'Alerts verified',
};

export const SYSTEM: Terms = {
  monitor: 'Notifications',
  '*.tell': { label: 'Tell it about', hint: '', options: TOPICS },
  'monitor.email': {
    label: 'Email',
    toggle: 'Send email',
    hint: '',
    also: 'mail SMTP',
    aid: 'email',
    first: ['address', 'port', 'security', 'user', 'password', 'from', 'to'],
  },
  'monitor.email.address': ['Mail server', 'Its name, such as smtp.example.org.'],
  'monitor.email.port': { hint: 'Usually 587 for STARTTLS, and 465 for TLS.' },
  'monitor.email.security': {
    label: 'Encryption',
    hint: '',
    options: { starttls: 'STARTTLS', tls: 'TLS', none: 'None' },
  },
  'monitor.email.user': { hint: 'If the server asks for one.' },
  'monitor.email.heloName': ['Greeting name (HELO)', 'Only for a relay that wants a certain name.'],
  'monitor.email.from': ['Send from', 'The email address that notices come from.'],
  'monitor.email.to': { label: 'Recipients', hint: '', control: 'recipients' },
  'monitor.email.tell': { label: 'What each is told', setBy: 'monitor.email.to' },
  'monitor.webhooks': { label: 'Webhooks', item: 'a webhook', aid: 'webhook' },
  'monitor.webhooks.url': { hint: 'Each notice is posted here as JSON. The address is hidden once it is saved.' },
  'monitor.heartbeat': {
    label: 'Heartbeat',
    toggle: 'Send a heartbeat to a monitoring service',
    hint: '',
    also: 'dead man switch healthchecks uptime',
    aid: 'heartbeat',
  },
  'monitor.heartbeat.everySeconds': ['Send every (seconds)', ''],
  'monitor.syslog': { label: 'Syslog', toggle: 'Send to a syslog server', hint: '', aid: 'syslog' },
  'monitor.syslog.address': ['Syslog server', ''],
  'monitor.snmp': {
    label: 'SNMP',
    toggle: 'Answer SNMP and send traps',
    hint: '',
    also: 'remote control Burk',
    first: ['community', 'address', 'port', 'traps'],
  },
  'monitor.snmp.address': { label: 'Listen on', hint: '', stock: 'own-address' },
  'monitor.snmp.contact': ['Contact', 'Who looks after the station.'],
  'monitor.snmp.location': ['Location', 'Where it is.'],
  'monitor.snmp.traps': { label: 'Trap receivers', hint: '', item: 'a trap receiver', aid: 'trap' },
  'monitor.snmp.traps.address': { hint: '' },

  'clock.source': {
    label: 'Take the time from',
    hint: '',
    also: 'NTP',
    options: {
      auto: 'The feeds, until the system clock is set',
      system: 'The system clock only',
      feed: 'The feeds always',
    },
  },
  'clock.heartbeatZone': {
    label: 'Take the UTC offset from the satellite feed',
    hint: '',
    blank: 'No',
    options: Object.fromEntries(
      ['Eastern', 'Central', 'Mountain', 'Arizona', 'Pacific', 'Alaska', 'Hawaii'].map((zone) => [
        `US/${zone}`,
        `${zone} time`,
      ]),
    ),
  },

  http: 'Dashboard',
  'http.host': { label: 'Listen on', hint: '', stock: 'own-address', also: 'IP address' },
  'http.https': {
    label: 'HTTPS',
    toggle: 'Use HTTPS',
    hint: 'With no certificate of your own, Capstan makes one, which browsers warn about once.',
    first: [],
  },
  'http.https.certificate': ['Certificate file', 'As PEM.'],
  'http.https.key': 'Private key file',
  'http.hostNames': [
    'Other names for this unit',
    'Host names by which people reach the dashboard, with commas between them.',
  ],
  'http.allow': {
    label: 'Networks that may reach the dashboard',
    hint: 'Such as 192.168.1.0/24, with commas between them. A list that would lock you out is refused.',
    blank: 'Any',
    also: 'firewall',
  },
  'http.strongPasswords': [
    'Require strong passwords',
    'A new password must have 15 characters and no dictionary words, as 47 CFR 11.35(d) asks.',
  ],
  'http.publicReceiver': ['Show the receiver page with no login', 'For a screen in a lobby or a studio.'],
  'http.publicFeed': {
    label: 'Publish the alerts in force',
    hint: 'Anyone who can reach this unit can then read them, with no login.',
    also: 'banner embed Atom JSON',
  },
  'http.publicFeedTests': ['Publish tests too', 'Such as the monthly test.'],
  'http.publicFeedUpload': {
    label: 'Upload',
    toggle: 'Upload them to your web server',
    hint: 'Visitors then never reach this unit. The server must take HTTP PUT, as WebDAV does.',
    first: ['url', 'user', 'password'],
  },
  'http.publicFeedUpload.url': 'Folder on the web server',
  'http.publicFeedUpload.readBack': ['Check each upload', 'Capstan reads it back, to prove that it was stored.'],
  'http.publicFeedUpload.everyMinutes': 'Refresh every (minutes)',

  relay: { label: 'Relay', first: ['udp', 'tcp'] },
  'relay.udp': { label: 'UDP destinations', item: 'a destination', first: ['address', 'port', 'interface'] },
  'relay.tcp': { label: 'TCP port', toggle: 'Let stations connect over TCP', hint: '' },
  'relay.tcp.address': { label: 'Listen on', hint: '', stock: 'own-address' },
  'relay.repeatSeconds': 'Longest pause between repeats (seconds)',
  'relay.kilobitsPerSecond': ['Most bandwidth (kbit/s)', ''],
  'relay.heartbeatSeconds': ['Heartbeat every (seconds)', ''],
  broker: { label: 'Broker', toggle: 'Use an MQTT broker', hint: '', first: [] },
  'broker.url': 'Broker',
  'broker.user': { hint: '' },
  'gss.areas': 'Areas file',
  'gss.serial': { label: 'Serial port', toggle: 'Send by serial port, and not by network', hint: '' },
  'gss.serial.path': SERIAL_PORT,
  'gss.rules': { label: 'Paging rules', item: 'a paging rule' },
  'gss.rules.events': { label: 'Events', hint: '', control: 'event-list' },
  'gss.rules.to': [
    'Page to',
    'Such as county.urgent@la.us for each county’s group, or shape.urgent@la.us for the alert’s polygon.',
  ],
};
