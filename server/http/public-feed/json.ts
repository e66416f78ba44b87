/** What is in force as JSON, with one item for each event, in the words that the air uses. */
import type { Account, Situation } from '../../core/alert/account.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import type { EventPart, Threat } from '../../core/alert/event.js';
import { placeName } from '../../core/places.js';
import { formatTime } from '../../protocol/cap/time.js';

export type InForce = Bulletin & { current: NonNullable<Bulletin['current']> };

export interface JsonFeed {
  station: { name: string; timeZone: string };
  updated: string;
  /** The most dangerous first. */
  alerts: JsonAlert[];
}

export interface JsonAlert extends JsonWording {
  id: number;
  event: string | null;
  name: string;
  kind: Bulletin['kind'];
  danger: number;
  headline: string;
  sender: string;
  identifiers: string[];
  sent: string;
  expires: string;
  translations: JsonWording[];
}

export interface JsonWording {
  language: string;
  situations: JsonSituation[];
  description: string;
  instruction: string;
}

export interface JsonSituation {
  name: string;
  threat: Threat | null;
  areas: { code: string; name: string }[];
  /** It is for only parts of those areas. */
  partly: boolean;
  action: string;
  starts: string | null;
  ends: string | null;
  expires: string;
}

export function jsonAlertOf({ id, eventCode, name, kind, danger, headline, expiresMs, current }: InForce): JsonAlert {
  const { parts } = current.event;
  const [{ alert, infos }] = parts as [EventPart];
  const [wording, ...translations] = current.accounts.map((account) => wordingOf(account, parts));
  return {
    id,
    event: eventCode ?? null,
    name,
    kind,
    danger,
    headline,
    sender: infos[0].senderName || alert.sender,
    identifiers: [...new Set(parts.map((part) => part.alert.identifier))],
    sent: formatTime(Math.max(...parts.map((part) => part.alert.sentMs))),
    expires: formatTime(expiresMs),
    ...wording!,
    translations,
  };
}

function wordingOf({ language, situations, passages }: Account, parts: EventPart[]): JsonWording {
  const own = situations.filter(({ ownCount }) => ownCount > 0);
  const joined = (key: 'description' | 'instruction') => passages.flatMap((passage) => passage[key] || []).join('\n\n');
  return {
    language,
    situations: (own.length > 0 ? own : situations).map((situation) => situationOf(situation, parts)),
    description: joined('description'),
    instruction: joined('instruction'),
  };
}

function situationOf(situation: Situation, parts: EventPart[]): JsonSituation {
  const { name, threat, places, ownCount, described, partly, action, startsMs, ends } = situation;
  const codes = ownCount > 0 ? places.slice(0, ownCount) : places;
  const about = parts.filter(({ sameCodes }) => codes.length === 0 || sameCodes.some((code) => codes.includes(code)));
  return {
    name,
    threat: threat ?? null,
    areas: codes.map((code) => ({ code, name: described ?? placeName(code) })),
    partly,
    action,
    starts: startsMs === undefined ? null : formatTime(startsMs),
    ends: typeof ends === 'number' ? formatTime(ends) : null,
    expires: formatTime(Math.max(...about.map(({ expiresMs }) => expiresMs))),
  };
}
