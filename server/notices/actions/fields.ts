/** What an action is about, and the values of its template's fields. */
import type { Activation } from '../../core/alert/activation.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import { placeOf } from '../../core/places.js';
import { clockFace, type Zone } from '../../core/time/local-time.js';
import { eventKind, eventName } from '../../protocol/same/events.js';
import { parseHeader } from '../../protocol/same/header.js';
import type { Fields } from './template.js';

export interface Subject {
  fields: Fields;
  isTest: boolean;
}

export interface Setting {
  station: string;
  zone: Zone;
}

function placesOf(codes: readonly string[]): Pick<Fields, 'codes' | 'counties'> {
  return { codes: codes.join(' '), counties: codes.map((code) => placeOf(code).name).join(', ') };
}

export function eventSubject(bulletin: Bulletin, { station, zone }: Setting): Subject {
  const { id, eventCode = '', name, headline, text, expiresMs, kind, current, told } = bulletin;
  const parts = current?.event.parts ?? [];
  const codes = parts.length > 0 ? [...new Set(parts.flatMap(({ counties }) => counties))] : Object.keys(told);
  const ends = parts[0]?.ends ?? expiresMs;
  const expires = ends === 'open' ? 'further notice' : clockFace(zone, ends);
  return {
    fields: {
      event: eventCode,
      name,
      headline,
      text,
      ...placesOf(codes),
      expires,
      header: '',
      station,
      id: String(id),
    },
    isTest: kind === 'test',
  };
}

/** The weekly test has no event behind it. */
export function activationSubject(activation: Activation, bulletin: Bulletin | undefined, setting: Setting): Subject {
  const { event, header, expiresMs, counties = parseHeader(header)?.locations ?? [] } = activation;
  const name = eventName(event);
  const alone = {
    name,
    headline: name,
    text: name,
    expires: clockFace(setting.zone, expiresMs),
    station: setting.station,
    id: String(activation.bulletinId ?? ''),
  };
  const fields = bulletin ? eventSubject(bulletin, setting).fields : alone;
  return { fields: { ...fields, ...placesOf(counties), event, header }, isTest: eventKind(event) === 'test' };
}

/** For the test button. Where listeners would read it, and tests were not asked for there, it is only the station's name. */
export function trialFields(station: string, isDiscreet: boolean): Fields {
  const [name, words] = isDiscreet ? [station, station] : ['Test', 'This is a test. There is no emergency.'];
  return {
    event: 'DMO',
    name,
    headline: words,
    text: words,
    counties: '',
    codes: '',
    expires: '',
    header: '',
    station,
    id: '0',
  };
}

/** What is stored for an event's end. Its whole text would make each write in an outbreak a large one. */
export function brief({ fields, isTest }: Subject): Subject {
  return { fields: { ...fields, text: fields.headline }, isTest };
}
