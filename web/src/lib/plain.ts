/**
 * Puts the server's messages in plain words. They name configuration keys and types and quote other programs, which
 * suits a terminal and is relied on by monitoring systems, so they are reworded here and not where they are made.
 */

/** What a source, input or output with no name of its own is called, by its type. */
const TYPES: Record<string, string> = {
  'prss-udp': 'Satellite receiver',
  'prss-tcp': 'Satellite receiver over TCP',
  'eas-box': 'Certified EAS unit',
  'groups-file': 'RDS log file',
  'rtl-sdr': 'USB tuner',
  'rtl-tcp': 'Network tuner',
  airspy: 'Airspy tuner',
  'sound-card': 'Sound card',
  ipaws: 'IPAWS',
  nws: 'National Weather Service',
  nwws: 'NWS Weather Wire',
  feed: 'Web feed',
  folder: 'Watched folder',
  mqtt: 'Head-end link',
  http: 'Posted alerts',
  dac: 'DAC',
  encoder: 'External encoder',
  wav: 'Audio file',
  uecp: 'UECP',
  ascii: 'Text command',
  stream: 'Stream',
};

/** Sentences that a name alone would not fix. */
const SENTENCES: [RegExp, string][] = [
  [
    /Set eas\.device to the card that feeds the air chain.*/,
    'In Settings, choose the sound card that feeds the air chain.',
  ],
  [/If the link carries none, set oneWay/, 'If it cannot answer, check “The link is one-way” in its settings'],
  [/sent to an encoder that does not confirm it as (message \d+)/, 'sent as $1 to the encoder, which is not answering'],
  [/Live EAS output is off\..*/, 'EAS audio is off. Switch on “Send EAS audio on air” in Settings.'],
  [/eas\.device is null/, 'no sound card is chosen for EAS'],
  [/set clock\.source to "system"/, 'choose the system clock in Settings'],
  [/set clock\.source to "feed" to follow the feed/, 'choose the feed’s time in Settings'],
  [/, because eas\.speech\.command is empty/, ' in Settings'],
  [/policy\.phoneOnlyAlerts would/, 'Allowing phone-only alerts in Settings would'],
  [/Change http\.host or http\.port,/, 'Change the dashboard’s address or port,'],
  [/Change monitor\.snmp\.address or monitor\.snmp\.port/, 'Change the SNMP agent’s address or port'],
  [/a source of type "http"/, 'a source of posted alerts'],
  [/^(An internal error|The dashboard failed on a request): .*/s, '$1.'],
  [/\b[\dA-F]*:?error:[\dA-F]{8}:.*/s, 'the secure connection could not be made'],
  [/^(?:body|querystring|params)\/\S+ /, 'What was entered '],
];

const KEYS: Record<string, string> = {
  'eas.device': 'the EAS sound card',
  'gss.networkName': 'the ALERT FM network name',
  'gss.interface': 'the ALERT FM network interface',
  'gss.rules': 'the paging rules',
  'policy.trustAnchors': 'the trusted authorities',
  'clock.source': 'the source of the time',
  'coverage.contour.file': 'the contour file',
  'coverage.sameCodes': 'the counties',
  'monitor.email.to': 'the email recipients',
};

const SECTIONS: Record<string, string> = {
  station: 'station',
  coverage: 'coverage',
  sources: 'source',
  policy: 'alert',
  text: 'wording',
  air: 'repeat',
  rds: 'RDS',
  inputs: 'automation input',
  gss: 'ALERT FM',
  outputs: 'output',
  modulator: 'subcarrier',
  receiver: 'receiver',
  eas: 'EAS',
  gauges: 'gauge',
  panel: 'front panel',
  actions: 'action',
  monitor: 'notice',
  clock: 'clock',
  http: 'dashboard',
};

const PROGRAMS: [RegExp, string][] = [
  [/^aplay$/, 'the sound output'],
  [/^arecord$/, 'the sound input'],
  [/^(rtl_sdr|rtl_tcp|airspy_rx)$/, 'the tuner'],
  [/^(flite|espeak(-ng)?|piper)$/, 'the voice'],
  [/^ffmpeg$/, 'the audio converter'],
];

/** What a program's last words come to. */
const CAUSES: [RegExp, string][] = [
  [/busy|usb_claim_interface/i, 'another program is using the device'],
  [/permission denied/i, 'Capstan is not allowed to use the device'],
  [/no such (file|device)|unknown pcm|cannot (find|get) card|no supported devices/i, 'the device was not found'],
  [/AIRSPY_ERROR_NOT_FOUND/, 'the device was not found, or another program is using it'],
  [/connection refused/i, 'the connection was refused'],
  [/input\/output error/i, 'the device stopped answering'],
];

const ANY_TYPE = Object.keys(TYPES).join('|');
/** A type with a hyphen is one wherever it stands. The others are also ordinary words, so they count only as a name. */
const TYPE = new RegExp(
  [
    `(?<![\\w/.-])(?:${Object.keys(TYPES)
      .filter((type) => type.includes('-'))
      .join('|')})(?![\\w/-])`,
    `(?<=^|^Cleared: )(?:${ANY_TYPE})(?=(?: \\d+)?(?: input| output)?(?:: |$))`,
    `(?<= (?:from|on) )(?:${ANY_TYPE})(?=(?: \\d+)? (?:accepted|refused|not aired|by \\d))`,
  ].join('|'),
  'g',
);
const KEY = new RegExp(
  `(?<![\\w/.@-])(${Object.keys(SECTIONS).join('|')})((?:\\[\\d+\\]|\\.[A-Za-z]\\w*)+)(?![\\w/@-]|:\\d|\\.\\w)`,
  'g',
);
const FILE_OR_HOST = /\.(com|net|org|gov|edu|us|io|local|lan|example|test|json|xml|spy|wav|txt|pem|db)$/;
const PROGRAM_END = /(\S+) (?:ended with status \d+|was stopped by SIG\w+)(?:: (.*))?/s;
const PROGRAM_LINE = /\b(aplay|arecord|ALSA lib)[: ] ?[\w.]+:\d+:(.*)/s;
const PROGRAM_NAME =
  /\b(aplay|arecord|rtl_sdr|rtl_tcp|airspy_rx|flite|espeak-ng|ffmpeg) (is not installed|has stalled|ended|did not)/g;

/** A source's, input's or output's name. One that was given no name goes by its type. */
export function plainName(name: string): string {
  return name.replace(/^[a-z-]+(?=( \d+)?( input| output)?$)/, (type) =>
    Object.hasOwn(TYPES, type) ? TYPES[type]! : type,
  );
}

export function plainly(message: string): string {
  const stopped = (_all: string, program: string, said = '') => {
    const cause = CAUSES.find(([pattern]) => pattern.test(said))?.[1];
    return `${roleOf(program) ?? 'a helper program'} stopped${cause ? `, because ${cause}` : ''}`;
  };
  const plain = SENTENCES.reduce((text, [pattern, words]) => text.replace(pattern, words), message)
    .replace(PROGRAM_END, stopped)
    .replace(PROGRAM_LINE, stopped)
    .replace(
      PROGRAM_NAME,
      (_all, program: string, what: string) =>
        `${what === 'is not installed' ? 'the program for ' : ''}${roleOf(program)} ${what}`,
    )
    .replace(new RegExp(`(?<=${KEY.source}): (?=is |has |cannot |should |names |must |gives )`, 'g'), ' ')
    .replace(KEY, (key, section: string, rest: string) => (FILE_OR_HOST.test(key) ? key : settingName(section, rest)));
  return withPlainNames(
    plain === message ? message : plain.replace(/^(the|entry) /, (word) => word[0]!.toUpperCase() + word.slice(1)),
  );
}

/** The part of `plainly` that leaves nothing out. */
export function withPlainNames(message: string): string {
  return message.replace(TYPE, (type) => TYPES[type]!).replace(' in Setup', ' in Settings');
}

function roleOf(program: string): string | undefined {
  return PROGRAMS.find(([pattern]) => pattern.test(program.split('/').at(-1)!))?.[1];
}

/** Such as "the port of source 2", for `sources[1].port`. */
function settingName(section: string, rest: string): string {
  const [, index, path = ''] = /^(?:\[(\d+)\])?(.*)/.exec(rest)!;
  const [, list = path, entry] = /^(.*)\[(\d+)\]$/.exec(path) ?? [];
  const known = KEYS[section + list];
  const words = list
    .replace(/\[(\d+)\]/g, (_all, at: string) => ` ${Number(at) + 1}`)
    .replace(/(?<=[a-z])[A-Z](?![A-Z])/g, (letter) => ` ${letter.toLowerCase()}`)
    .replaceAll('.', ' ')
    .replace(/\b(url|snmp|tls|pi|ps|pty|af)\b/g, (letters) => letters.toUpperCase())
    .trim();
  const owner = index && `${SECTIONS[section]} ${Number(index) + 1}`;
  const name =
    known ?? (owner ? (words ? `the ${words} of ${owner}` : owner) : `the ${SECTIONS[section]} setting “${words}”`);
  return entry ? `entry ${Number(entry) + 1} of ${name}` : name;
}
