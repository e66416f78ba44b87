/** The project's own CAP fixtures, written out here as text so that they owe nothing to the code under test. */
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const T0 = Date.UTC(2026, 11, 20, 18, 30);
export const NWS = 'w-nws.webmaster@noaa.gov';
export const minutes = (count) => count * 60_000;
/** That many minutes after T0. */
export const later = (count) => T0 + minutes(count);
export const iso = (utcMs) => new Date(utcMs).toISOString().replace(/\.\d+Z/, '-00:00');

const pair = (element, name, value) => `<${element}><valueName>${name}</valueName><value>${value}</value></${element}>`;
const optional = (element, text) => (text ? `<${element}>${text}</${element}>` : '');
const NAMES = {
  TOR: 'Tornado Warning',
  TOA: 'Tornado Watch',
  SVR: 'Severe Thunderstorm Warning',
  FFW: 'Flash Flood Warning',
};

export function info(options) {
  const {
    sent = T0,
    code = 'TOR',
    event = NAMES[code] ?? 'Some Event',
    language = 'en-US',
    expires = sent + minutes(45),
    urgency = code?.endsWith('A') ? 'Future' : 'Immediate',
    severity = 'Severe',
    response = code?.endsWith('A') ? 'Monitor' : 'Shelter',
    description = 'A storm is near.',
    instruction = 'Go inside.',
    codes = ['022071'],
    zones = [],
    polygon,
    circle,
    vtec,
    parameters = {},
    resource = '',
    headline,
    senderName = 'Test Office',
    effective,
  } = options;
  return `<info><language>${language}</language><category>Met</category><event>${event}</event>${optional('responseType', response)}
<urgency>${urgency}</urgency><severity>${severity}</severity><certainty>Observed</certainty>
${code ? pair('eventCode', 'SAME', code) : ''}${optional('effective', effective && iso(effective))}${optional('expires', expires && iso(expires))}<senderName>${senderName}</senderName>${optional('headline', headline)}
<description>${description}</description><instruction>${instruction}</instruction>
${Object.entries({ ...parameters, ...(vtec && { VTEC: vtec }) })
  .map(([name, value]) => pair('parameter', name, value))
  .join('')}${resource}
<area><areaDesc>Somewhere</areaDesc>${optional('polygon', polygon)}${optional('circle', circle)}
${codes.map((value) => pair('geocode', 'SAME', value)).join('')}${zones.map((value) => pair('geocode', 'UGC', value)).join('')}</area></info>`;
}

let count = 0;

/** A tornado warning for Orleans, LA at T0, unless told otherwise. `references` are identifiers. */
export function cap(options = {}) {
  const {
    id = `alert-${++count}`,
    sender = NWS,
    sent = T0,
    status = 'Actual',
    type = 'Alert',
    scope = 'Public',
    references = [],
    infos = [info(options)],
  } = options;
  return `<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>${id}</identifier><sender>${sender}</sender><sent>${iso(sent)}</sent>
<status>${status}</status><msgType>${type}</msgType><scope>${scope}</scope>
${optional('references', references.map((other) => `${sender},${other},${iso(T0)}`).join(' '))}${infos.join('')}</alert>`;
}

/** Options for `cap`: the alert comes from a county, and not from NWS. */
export const county = (options) => ({ sender: 'ema@county.example', ...options });

export const vtec = (action, { hazard = 'TO.W', number = '0001', end = '261220T1915Z' } = {}) =>
  `/O.${action}.KLIX.${hazard}.${number}.000000T0000Z-${end}/`;

/** Prose of an exact length. */
export const words = (length) =>
  'The river is rising fast near the bridge. '
    .repeat(length / 20)
    .slice(0, length - 1)
    .replace(/ $/, 'x') + '.';

export function nwsFeature({ id = `json-${++count}`, sent = T0, codes = ['022071'], ...properties } = {}) {
  const own = {
    id,
    sender: NWS,
    sent: iso(sent),
    expires: iso(sent + minutes(45)),
    status: 'Actual',
    messageType: 'Alert',
    event: 'Tornado Warning',
  };
  const facts = {
    urgency: 'Immediate',
    severity: 'Extreme',
    certainty: 'Observed',
    description: `Storm ${id}.`,
    eventCode: { SAME: ['TOR'] },
  };
  return { type: 'Feature', geometry: null, properties: { ...own, ...facts, geocode: { SAME: codes }, ...properties } };
}

const DATA = fileURLToPath(new URL('../../../shared/data/', import.meta.url));

/** Real alerts and signals from elsewhere. They are not part of the project, and a test that needs them says so. */
export const shared = {
  needed: { skip: !existsSync(DATA) && 'the real data in ../shared/data is not here' },
  path: (name) => DATA + name,
  read: (name) => readFileSync(DATA + name),
};
