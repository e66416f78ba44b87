/** The words of an activation: the ECIG guide's opening sentence, the instruction, and then the description. */
import type { Account, Situation } from '../../core/alert/account.js';
import type { Script } from '../../core/alert/activation.js';
import { placeOf, spanishPlace } from '../../core/places.js';
import { clockFace, dayNeeded, localDate, type Zone } from '../../core/time/local-time.js';
import { type Info, parameterValues } from '../../protocol/cap/alert.js';
import type { SameHeader } from '../../protocol/same/header.js';
import { overlaps, REGIONS, stateOf } from '../../protocol/same/location.js';

/** More than any voice says in two minutes. The national message, which may run longer, keeps all of its text. */
const MAX_DESCRIPTION_LENGTH = 4000;
const MAX_PLACES_LENGTH = 400;
/** Names in Part 11 that are not English after "has issued a". */
const SPOKEN_NAMES = new Map([
  ['Evacuation Immediate', 'Immediate Evacuation notice'],
  ['Missing and Endangered Persons', 'Missing and Endangered Persons alert'],
]);

const ENGLISH = {
  locale: 'en-US',
  issuers: {
    EAS: 'A broadcast station',
    CIV: 'A civil authority',
    WXR: 'The National Weather Service',
    PEP: 'The United States Government',
  } as Record<string, string>,
  issued: 'has issued',
  named: (name: string) => `${/^[AEIOU]/.test(name) ? 'an' : 'a'} ${name}`,
  updated: (name: string) => `an update: the ${name}`,
  where: 'for',
  partsOf: 'parts of',
  from: 'from',
  until: 'until',
  endsAt: 'ends at',
  isEnding: 'is ending',
  hour: (face: string) => face,
  day: (name: string) => name,
  furtherNotice: 'until further notice',
  and: 'and',
  messageFrom: 'Message from',
};
const SPANISH: typeof ENGLISH = {
  locale: 'es-US',
  issuers: {
    EAS: 'Una estación de radio',
    CIV: 'Una autoridad civil',
    WXR: 'El Servicio Nacional de Meteorología',
    PEP: 'El Gobierno de los Estados Unidos',
  },
  issued: 'ha emitido:',
  named: (name) => `${name},`,
  updated: (name) => `una actualización. ${name},`,
  where: 'para',
  partsOf: 'partes de',
  from: 'desde',
  until: 'hasta',
  endsAt: 'termina a',
  isEnding: 'está terminando',
  hour: (face) => `${face.startsWith('1:') ? 'la' : 'las'} ${face}`,
  day: (name) => `del ${name}`,
  furtherNotice: 'hasta nuevo aviso',
  and: 'y',
  messageFrom: 'Mensaje de',
};

/** `info` is the block that leads, in the account's language. Without it, only the opening and the action are said. */
export function scriptOf(
  header: Pick<SameHeader, 'originator' | 'event' | 'locations'>,
  account: Account,
  info: Info | undefined,
  zone: Zone,
): Script {
  const words = account.language.startsWith('es') ? SPANISH : ENGLISH;
  const sounded = account.situations
    .map((situation) => ({
      ...situation,
      places: header.locations.filter((code) => situation.places.some((place) => overlaps(place, code, true))),
    }))
    .filter(({ places }) => places.length > 0);
  const situations = sounded.length > 0 ? sounded : account.situations;
  const clauses = situations.map((situation, i) =>
    [situation.name === situations[i - 1]?.name ? '' : nameOf(situation, words), clauseOf(situation, words, zone)]
      .filter(Boolean)
      .join(' '),
  );
  const opening = `${words.issuers[header.originator] ?? words.issuers.CIV} ${words.issued} ${clauses.join(`; ${words.and} `)}.`;

  const flat = (text = '') => text.replace(/\s+/g, ' ').trim();
  const own = flat(info && parameterValues(info, 'EASText')[0]);
  const passages = own ? [{ instruction: '', description: own }] : info ? account.passages : [];
  const instructions = passages.map(({ instruction }) => instruction).filter(Boolean);
  const sender =
    !own && info?.senderName
      ? [
          `${words.messageFrom} ${flat(info.senderName)
            .replace(/^\d+,/, '')
            .replace(/,(?=\S)/g, ', ')
            .slice(0, 120)}.`,
        ]
      : [];
  const essential = [opening, ...(instructions.length > 0 || own ? instructions : actionsOf(situations, words))]
    .filter(Boolean)
    .join('\n');
  const description = [...sender, ...passages.map((passage) => passage.description)].filter(Boolean).join('\n');
  const kept = header.event === 'EAN' ? description : cutAtWord(description, MAX_DESCRIPTION_LENGTH);
  const audio = info?.resources.find(
    ({ description: kind, mimeType }) =>
      kind.toLowerCase() === 'eas broadcast content' && mimeType.startsWith('audio/'),
  );
  return {
    language: account.language,
    text: [essential, kept].filter(Boolean).join('\n'),
    essentialLength: essential.length,
    audio,
  };
}

function cutAtWord(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const end = Math.max(text.lastIndexOf(' ', maxLength), text.lastIndexOf('\n', maxLength));
  return text.slice(0, end > 0 ? end : maxLength).replace(/[,;]$/, '');
}

function nameOf({ name, ending }: Situation, words: typeof ENGLISH): string {
  const plain = ending ? name.slice(name.indexOf(': ') + 2) : name;
  return words[ending ? 'updated' : 'named'](SPOKEN_NAMES.get(plain) ?? plain);
}

/** Where places are told different things, each action says whom it is for. */
function actionsOf(situations: readonly Situation[], words: typeof ENGLISH): string[] {
  if (situations.every(({ action }) => action === situations[0]!.action)) return [situations[0]!.action];
  const lead = words.where[0]!.toUpperCase() + words.where.slice(1);
  return situations.filter(({ action }) => action).map((one) => `${lead} ${placesOf(one, words)}: ${one.action}`);
}

function placesOf({ places, described, partly }: Situation, words: typeof ENGLISH): string {
  if (described) return cutAtWord(described, MAX_PLACES_LENGTH);
  const byState = new Map<string, string[]>();
  for (const code of places) {
    const { name, state } = placeOf(code);
    const stateName = state ? REGIONS.get(stateOf(code))!.name : '';
    byState.set(stateName, [...(byState.get(stateName) ?? []), words === SPANISH ? spanishPlace(name) : name]);
  }
  const list = (names: string[]) => {
    // Lewis and Clark is one county.
    const comma = names.some((name) => name.includes(' and ')) ? ',' : '';
    return names.length > 1 ? `${names.slice(0, -1).join(', ')}${comma} ${words.and} ${names.at(-1)}` : names[0];
  };
  const named = Array.from(byState, ([state, names]) => [list(names), state].filter(Boolean).join(', ')).join('; ');
  return partly && !byState.has('') ? `${words.partsOf} ${named}` : named;
}

function clauseOf(situation: Situation, words: typeof ENGLISH, zone: Zone): string {
  const { sentMs, startsMs, ends, ending } = situation;
  const where = `${words.where} ${placesOf(situation, words)}`;
  const time = (utcMs: number) => {
    const needed = dayNeeded(zone, utcMs, sentMs);
    const date = needed === 'date' ? ({ month: 'long', day: 'numeric' } as const) : {};
    const day =
      needed && localDate(zone, utcMs).toLocaleDateString(words.locale, { timeZone: 'UTC', weekday: 'long', ...date });
    return [words.hour(clockFace(zone, utcMs)), day && words.day(day)].filter(Boolean).join(' ');
  };
  if (ending) return `${where}, ${typeof ends === 'number' ? `${words.endsAt} ${time(ends)}` : words.isEnding}`;
  const from = startsMs === undefined ? '' : `${words.from} ${time(startsMs)}`;
  const until = ends === undefined ? '' : ends === 'open' ? words.furtherNotice : `${words.until} ${time(ends)}`;
  return [where, from, until].filter(Boolean).join(', ');
}
