/** Works out, once, an event's name, threat, places, times and action, and which of its senders' words to keep. */
import type { Account, Situation } from '../../core/alert/account.js';
import { isFromNws } from '../../core/alert/eas-mapping.js';
import type { EventPart } from '../../core/alert/event.js';
import { placeOf } from '../../core/places.js';
import { type Info, parameterValues } from '../../protocol/cap/alert.js';
import { readVtecs } from '../../protocol/cap/vtec.js';
import { EVENTS } from '../../protocol/same/events.js';
import { REGIONS, stateOf } from '../../protocol/same/location.js';
import { GRADED_CODES, isTornadoObserved } from '../in-force/danger.js';
import { baseLanguage } from '../in-force/reading.js';
import { actionOf } from './actions.js';
import { passagesOf } from './passages.js';
import { isSpanish, phrasesFor } from './phrases.js';

export type Parts = readonly [EventPart, ...EventPart[]];

/** Whether a code is one of the station's own. */
export type IsOwn = (code: string) => boolean;

const LONGEST_NAME = 80;

/** One for each of the station's languages that the leading part has. */
export function accountsOf(parts: Parts, isOwn: IsOwn, summarized: boolean): [Account, ...Account[]] {
  const accountIn = ({ language }: Info): Account => {
    const blocks = parts.map((part) => ({
      part,
      info: part.infos.find((info) => baseLanguage(info.language) === baseLanguage(language)) ?? part.infos[0],
    }));

    return { language, situations: situationsOf(blocks, language, isOwn), passages: passagesOf(blocks, summarized) };
  };
  const [first, ...others] = parts[0].infos;
  return [accountIn(first), ...others.map(accountIn)];
}

/** A county that several messages speak of goes with the most dangerous, and then with the one that lasts longest. */
function situationsOf(
  blocks: { part: EventPart; info: Info }[],
  language: string,
  isOwn: IsOwn,
): Account['situations'] {
  const lastsMs = ({ ends, expiresMs }: EventPart) => (ends === 'open' ? Number.MAX_SAFE_INTEGER : (ends ?? expiresMs));
  const ordered = blocks.toSorted(
    ({ part: a }, { part: b }) =>
      b.danger - a.danger || lastsMs(b) - lastsMs(a) || (a.startsMs ?? 0) - (b.startsMs ?? 0),
  );
  const named = new Set<string>();
  const situations = new Map<string, Situation>();
  for (const { part, info } of ordered) {
    const places = part.sameCodes.filter((code) => !named.has(code));
    const next = situationOf(part, { ...info, language }, places);
    if (places.length === 0 && situations.size > 0) continue;
    places.forEach((code) => named.add(code));
    const key = JSON.stringify([next.name, next.startsMs, next.ends, next.action]);
    const same = situations.get(key);
    situations.set(key, same ? merge(same, next) : next);
  }
  return Array.from(situations.values(), (situation) => {
    const own = situation.places.filter(isOwn);
    return { ...situation, places: [...new Set([...own, ...situation.places])], ownCount: own.length };
  }) as Account['situations'];
}

function merge(a: Situation, b: Situation): Situation {
  return {
    ...a,
    places: [...a.places, ...b.places],
    described: a.described && b.described && [...new Set([a.described, b.described])].join('; '),
    partly: a.partly && b.partly,
    sentMs: Math.min(a.sentMs, b.sentMs),
  };
}

function situationOf(part: EventPart, info: Info, places: string[]): Situation {
  const { threat, danger, startsMs, ends, ending, alert } = part;
  const { areas } = info;
  // Marine zones have names only in the alert itself.
  const nameless = places.every((code) => !placeOf(code).known || REGIONS.get(stateOf(code))?.marine);
  const described = areas.map(({ description }) => description).filter(Boolean);
  const measure = (name: string) => Number(/\d*\.?\d+/.exec(parameterValues(info, name)[0] ?? '')?.[0]) || undefined;
  const inMph = /mph/i.test(parameterValues(info, 'maxWindGust')[0] ?? '');
  const { name, topic } = namesOf(part, info);
  return {
    name,
    topic,
    threat,
    danger,
    places,
    ownCount: 0,
    described: nameless && described.length > 0 ? described.join('; ') : undefined,
    partly: areas.length > 0 && areas.every((area) => area.polygons.length + area.circles.length > 0),
    sentMs: alert.sentMs,
    startsMs,
    // An all-clear's own expiry is no end of the hazard.
    ends: ending && readVtecs(info).length === 0 ? undefined : ends,
    ending,
    action: actionOf(part, info),
    hailInches: ending ? undefined : measure('maxHailSize'),
    windMph: ending || !inMph ? undefined : measure('maxWindGust'),
  };
}

function namesOf(part: EventPart, info: Info): Pick<Situation, 'name' | 'topic'> {
  const phrases = phrasesFor(info.language);
  const plain = plainNameOf(part, info);
  const { threat, eventCode = '' } = part;
  const apart = (name: string) => ({ name, topic: name });
  if (part.ending) return apart(`${phrases.ending}: ${plain}`);
  if (threat === 'catastrophic') return apart(phrases.emergencies[eventCode] ?? phrases.destructive(plain));
  if (threat === 'destructive') return apart(phrases.destructive(plain));
  if (threat)
    return { name: phrases[eventCode === 'TOR' ? 'particularlyDangerous' : 'considerable'](plain), topic: plain };
  return { name: eventCode === 'TOR' && isTornadoObserved(info) ? phrases.observed(plain) : plain, topic: plain };
}

/** The code decides, but NWS's names are more exact than the codes that it maps them to: WSW covers lake-effect snow. */
export function plainNameOf({ alert, eventCode }: EventPart, info: Info): string {
  const standard = EVENTS.get(eventCode ?? '');
  if (standard && isSpanish(info.language)) return standard.spanishName;
  const isStatement = info.event.endsWith('Statement') && standard?.kind !== 'statement';
  const exact =
    isFromNws(alert) && readVtecs(info).length > 0 && !isStatement && !GRADED_CODES.includes(eventCode ?? '');
  return ((exact && info.event) || standard?.name || info.event || info.headline || 'Alert').slice(0, LONGEST_NAME);
}

/** The name in the log and on the dashboard, which are in English whatever airs. */
export function englishNameOf(part: EventPart): string {
  const info = part.infos.find(({ language }) => language.startsWith('en')) ?? part.infos[0];
  return namesOf({ ...part, ending: false }, { ...info, language: 'en' }).name;
}
