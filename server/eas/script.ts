/** The words of an activation: the ECIG guide's opening sentence, the instruction, and then the description. */
import type { Account, Situation } from '../core/account.js';
import type { Script } from '../core/activation.js';
import { clockFace, dayNeeded, localDate, type Zone } from '../core/local-time.js';
import { placeOf, spanishPlace } from '../core/places.js';
import { type Info, parameterValues } from '../protocol/cap/alert.js';
import type { SameHeader } from '../protocol/same/header.js';
import { overlaps, REGIONS, stateOf } from '../protocol/same/location.js';

/** More than any voice says in two minutes. The national message, which may run longer, keeps all of its text. */
const MAX_DESCRIPTION_LENGTH = 4000;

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
  where: 'for',
  partsOf: 'parts of',
  from: 'from',
  until: 'until',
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
  where: 'para',
  partsOf: 'partes de',
  from: 'desde las',
  until: 'hasta las',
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
    [situation.name === situations[i - 1]?.name ? '' : words.named(situation.name), clauseOf(situation, words, zone)]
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
  const essential = [opening, ...(instructions.length > 0 || own ? instructions : [situations[0]!.action])]
    .filter(Boolean)
    .join('\n');
  const description = [...sender, ...passages.map((passage) => passage.description)].filter(Boolean).join('\n');
  const kept =
    header.event === 'EAN' || description.length <= MAX_DESCRIPTION_LENGTH
      ? description
      : description.slice(0, MAX_DESCRIPTION_LENGTH).replace(/\S*$/, '');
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

function clauseOf(
  { places, described, partly, sentMs, startsMs, ends }: Situation,
  words: typeof ENGLISH,
  zone: Zone,
): string {
  const byState = new Map<string, string[]>();
  for (const code of places) {
    const { name, state } = placeOf(code);
    const stateName = state ? REGIONS.get(stateOf(code))!.name : '';
    byState.set(stateName, [...(byState.get(stateName) ?? []), words === SPANISH ? spanishPlace(name) : name]);
  }
  const list = (names: string[]) =>
    names.length > 1 ? `${names.slice(0, -1).join(', ')} ${words.and} ${names.at(-1)}` : names[0];
  const named = Array.from(byState, ([state, names]) => [list(names), state].filter(Boolean).join(', ')).join('; ');
  const where = described?.slice(0, 400) ?? (partly && !byState.has('') ? `${words.partsOf} ${named}` : named);

  const time = (utcMs: number) => {
    const needed = dayNeeded(zone, utcMs, sentMs);
    const date = needed === 'date' ? ({ month: 'long', day: 'numeric' } as const) : {};
    const day =
      needed && localDate(zone, utcMs).toLocaleDateString(words.locale, { timeZone: 'UTC', weekday: 'long', ...date });
    return [clockFace(zone, utcMs), day].filter(Boolean).join(' ');
  };
  const from = startsMs === undefined ? '' : `${words.from} ${time(startsMs)}`;
  const until = ends === undefined ? '' : ends === 'open' ? words.furtherNotice : `${words.until} ${time(ends)}`;
  return [`${words.where} ${where}`, from, until].filter(Boolean).join(', ');
}
