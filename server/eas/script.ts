/** The words of an activation, as the ECIG guide builds them from an alert. */
import type { Script } from '../core/activation.js';
import { clockFace, type Zone } from '../core/local-time.js';
import { placeOf } from '../core/places.js';
import { type Info, parameterValues } from '../protocol/cap/alert.js';
import { eventName, EVENTS } from '../protocol/same/events.js';
import type { SameHeader } from '../protocol/same/header.js';
import { REGIONS, stateOf } from '../protocol/same/location.js';

export const MAX_SCRIPT_LENGTH = 1800;
/** Marks a cut. The voice pauses there. */
export const CUT = '***';

const ISSUERS: Record<string, [english: string, spanish: string]> = {
  EAS: ['A broadcast station', 'Una estación de radio'],
  CIV: ['A civil authority', 'Una autoridad civil'],
  WXR: ['The National Weather Service', 'El Servicio Nacional de Meteorología'],
  PEP: ['The United States Government', 'El Gobierno de los Estados Unidos'],
};

export function scriptOf(header: SameHeader, info: Info, expiresMs: number, zone: Zone): Script {
  const flat = (text = '') => text.replace(/\s+/g, ' ').trim();
  const lead = headerSentence(header, info.language, expiresMs, zone);
  const own = flat(parameterValues(info, 'EASText')[0]);
  const opening =
    own || !info.senderName
      ? lead
      : `${lead} ${info.language.startsWith('es') ? 'Mensaje de' : 'Message from'} ${flat(info.senderName).slice(0, 120)}.`;
  const [description, instruction] = own ? [own, ''] : [flat(info.description), flat(info.instruction)];
  // Each gets half of the room that is left, and whatever the other does not use.
  const room = MAX_SCRIPT_LENGTH - opening.length - 2;
  const share = (other: string) => Math.max(Math.floor(room / 2), room - other.length);
  const first = cut(description, share(instruction));
  const text = [opening, first, cut(instruction, room - first.length)].filter(Boolean).join(' ');
  const audio = info.resources.find(
    ({ description: kind, mimeType }) =>
      kind.toLowerCase() === 'eas broadcast content' && mimeType.startsWith('audio/'),
  );
  return { language: info.language, text, audio };
}

export function headerSentence(
  { originator, event, locations }: SameHeader,
  language: string,
  expiresMs: number,
  zone: Zone,
): string {
  const places = locations.map((code) => {
    const { name, state } = placeOf(code);
    return state ? `${name}, ${REGIONS.get(stateOf(code))?.name}` : name;
  });
  const [issuer, emisor] = ISSUERS[originator] ?? ISSUERS.CIV!;
  const [where, until] = [places.join('; '), clockFace(zone, expiresMs)];
  const name = eventName(event);
  return language.startsWith('es')
    ? `${emisor} ha emitido: ${EVENTS.get(event)?.spanishName ?? name}, para ${where}, hasta las ${until}.`
    : `${issuer} has issued ${/^[AEIOU]/.test(name) ? 'an' : 'a'} ${name} for ${where}, until ${until}.`;
}

function cut(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, Math.max(0, length - CUT.length)).replace(/\S*$/, '') + CUT;
}

/** Whole words, in any letter case. The longest entry wins where two overlap. */
export function respell(text: string, pronunciations: Record<string, string>): string {
  const spellings = new Map(Object.entries(pronunciations).map(([word, spelling]) => [word.toLowerCase(), spelling]));
  if (spellings.size === 0) return text;
  const words = [...spellings.keys()]
    .sort((a, b) => b.length - a.length)
    .map((word) => word.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  return text.replace(
    new RegExp(`(?<![\\p{L}\\d])(${words.join('|')})(?![\\p{L}\\d])`, 'giu'),
    (word) => spellings.get(word.toLowerCase()) ?? word,
  );
}
