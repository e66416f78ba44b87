/** What a message means to this station, taken alone: which of its blocks to use, which event, where, until when. */
import type { BulletinPart } from '../core/bulletin.js';
import { MINUTE_MS } from '../core/clock.js';
import type { Config } from '../core/config/schema.js';
import { eventCodeOf } from '../core/eas-mapping.js';
import type { Alert, Info } from '../protocol/cap/alert.js';
import { readVtecs, type Vtec, WARNING_CODES } from '../protocol/cap/vtec.js';
import { eventCodeForName } from '../protocol/same/events.js';
import type { Coverage, Reach } from './coverage.js';

export interface Reading {
  alert: Alert;
  /** One for each of the station's languages that the alert has. A Cancel may have none. */
  infos: Info[];
  reach: Reach;
  /** The message's own event code. */
  ownCode?: string;
  /** The code that it goes by: that of the warning, for a statement that follows one up. */
  eventCode?: string;
  /** The event that the message is about comes first. Any others are those that it ends. */
  vtecs: Vtec[];
  /** `withdraw` ends an event without telling listeners that it is over, because something worse replaces it. */
  intent: 'issue' | 'cancel' | 'withdraw';
  expiresMs: number;
}

const FOLLOW_UP_CODES = ['SVS', 'FFS', 'FLS', 'MWS'];
const ENDING_ACTIONS = ['CAN', 'UPG', 'EXP'];

export function readAlert(alert: Alert, coverage: Coverage, config: Config): Reading {
  const reaches = new Map(alert.infos.map((info) => [info.areas, coverage.reach(info.areas)]));
  const infos = chooseInfos(alert.infos, config.text.languages, (info) => reaches.get(info.areas)!.matched.length > 0);
  const [primary] = infos;
  const vtecs = (primary ? readVtecs(primary) : []).sort((a, b) => Number(isEnding(a)) - Number(isEnding(b)));
  const ownCode = primary && eventCodeOf(primary);
  const followed = WARNING_CODES[vtecs[0]?.hazard ?? ''] ?? eventCodeForName(primary?.event ?? '');
  const expiresMs = primary?.expiresMs ?? alert.sentMs + config.policy.defaultLifetimeMinutes * MINUTE_MS;
  // NWS's last word on a warning outlives it by some minutes, which must not keep it on air.
  const endMs = vtecs[0]?.action === 'EXP' ? Math.min(expiresMs, vtecs[0].endMs ?? alert.sentMs) : expiresMs;
  return {
    alert,
    infos,
    reach: primary ? reaches.get(primary.areas)! : coverage.reach([]),
    ownCode,
    eventCode: ownCode && !FOLLOW_UP_CODES.includes(ownCode) ? ownCode : ownCode && (followed ?? ownCode),
    vtecs,
    intent: intentOf(alert, vtecs[0], endMs),
    expiresMs: endMs,
  };
}

function isEnding({ action }: Vtec): boolean {
  return ENDING_ACTIONS.includes(action);
}

function intentOf(alert: Alert, vtec: Vtec | undefined, endMs: number): Reading['intent'] {
  if (vtec?.action === 'UPG' || (vtec?.action === 'EXP' && endMs <= alert.sentMs)) return 'withdraw';
  return alert.msgType === 'Cancel' || vtec?.action === 'CAN' ? 'cancel' : 'issue';
}

/**
 * For each language, the first block that concerns the station. An alert in none of the station's languages airs in its
 * own rather than not at all. A translation inherits what it leaves out from the first block.
 */
function chooseInfos(infos: Info[], languages: readonly string[], concerns: (info: Info) => boolean): Info[] {
  const relevant = infos.filter(concerns);
  const [first] = relevant.length > 0 ? relevant : infos;
  if (!first) return [];
  const candidates = relevant.length > 0 ? infos.filter((info) => concerns(info) || info.areas.length === 0) : infos;
  const base = (language: string) => language.split('-')[0];
  const chosen = languages.flatMap(
    (language) => candidates.find((info) => base(info.language) === base(language)) ?? [],
  );
  return chosen.length > 0 ? [...new Set(chosen)].map((info) => inherit(info, first)) : [first];
}

function inherit(info: Info, first: Info): Info {
  if (info === first) return info;
  return {
    ...info,
    eventCode: info.eventCode ?? eventCodeOf(first),
    expiresMs: info.expiresMs ?? first.expiresMs,
    parameters: [...info.parameters, ...first.parameters.filter(([name]) => !/TEXT$/.test(name))],
    areas: info.areas.length > 0 ? info.areas : first.areas,
  };
}

/** Undefined for a message with no info block. Audio is left out, because a bulletin is stored at every change. */
export function partOf(
  { alert, infos, eventCode, expiresMs, vtecs }: Reading,
  sameCodes: string[],
): BulletinPart | undefined {
  const [first, ...others] = infos.map((info) => ({ ...info, resources: [] }));
  const ending = vtecs[0]?.action === 'EXP' || first?.response === 'AllClear';
  const { infos: _all, ...head } = alert;
  return first && { alert: head, infos: [first, ...others], sameCodes, eventCode, expiresMs, ending };
}
