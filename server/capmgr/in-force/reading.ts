/** What one message means to this station, taken alone. Each info block with its translations is read by itself. */
import type { Config } from '../../config/schema.js';
import { eventCodeOf } from '../../core/alert/eas-mapping.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import { type Alert, type Info, sameCodesOf } from '../../protocol/cap/alert.js';
import { readVtecs, type Vtec, WARNING_CODES } from '../../protocol/cap/vtec.js';
import { eventCodeForName, eventKind, isNational } from '../../protocol/same/events.js';
import { Coverage, type Reach } from '../screening/coverage.js';

export interface Settings {
  config: Config;
  coverage: Coverage;
}

export interface Reading {
  alert: Alert;
  /** The block in each of the station's languages that the alert has. A Cancel may have none. */
  infos: Info[];
  reach: Reach;
  /** The block's own event code. */
  ownCode?: string;
  /** The code that it goes by: that of the warning, for a statement that follows one up. */
  eventCode?: string;
  /** The event that the block is about comes first. Any others are those that it ends. */
  vtecs: Vtec[];
  /** `withdraw` ends an event without telling listeners that it is over, because something worse replaces it. */
  intent: 'issue' | 'cancel' | 'withdraw';
  /** It says that the hazard is ending. */
  ending: boolean;
  expiresMs: number;
}

export const FOLLOW_UP_CODES = ['SVS', 'FFS', 'FLS', 'MWS'];
const ROUTINE_ACTIONS = ['CON', 'COR', 'ROU', 'EXP'];
const ENDING_ACTIONS = ['CAN', 'UPG', 'EXP'];

/** Placing an area is slow, and an alert is read again whenever its chain changes. */
const remembered = new WeakMap<Alert, { settings: Settings; readings: [Reading, ...Reading[]] }>();

export function readAlert(alert: Alert, settings: Settings): [Reading, ...Reading[]] {
  const known = remembered.get(alert);
  if (known?.settings === settings) return known.readings;
  const [first = [], ...others] = blocksOf(alert.infos);
  const read = (block: Info[]) => readBlock(alert, inLanguages(block, settings.config.text.languages), settings);
  const readings: [Reading, ...Reading[]] = [read(first), ...others.map(read)];
  remembered.set(alert, { settings, readings });
  return readings;
}

function readBlock(alert: Alert, infos: Info[], { config, coverage }: Settings): Reading {
  const [info] = infos;
  const vtecs = (info ? readVtecs(info) : []).sort((a, b) => Number(isEnding(a)) - Number(isEnding(b)));
  const [vtec] = vtecs;
  const ownCode = info && eventCodeOf(info);
  const followed = WARNING_CODES[vtec?.hazard ?? ''] ?? eventCodeForName(info?.event ?? '');
  const givenMs = info?.expiresMs ?? alert.sentMs + config.policy.defaultLifetimeMinutes * MINUTE_MS;
  // NWS's last word on a warning outlives it by some minutes, which must not keep it on air.
  const expiresMs = vtec?.action === 'EXP' ? Math.min(givenMs, vtec.endMs ?? alert.sentMs) : givenMs;
  return {
    alert,
    infos,
    reach: coverageFor(alert, ownCode, coverage).reach(info?.areas ?? []),
    ownCode,
    eventCode: ownCode && FOLLOW_UP_CODES.includes(ownCode) ? (followed ?? ownCode) : ownCode,
    vtecs,
    intent: intentOf(alert, vtec, expiresMs),
    ending: vtec?.action === 'EXP' || info?.response === 'AllClear',
    expiresMs,
  };
}

/** What the station's certified unit has sent is on its air, even if Capstan was given none of the counties. */
export function coverageFor(alert: Alert, eventCode: string | undefined, coverage: Coverage): Coverage {
  if (!alert.unit?.sent) return isNational(eventCode) ? coverage.withWildcards : coverage;
  const sameCodes = sameCodesOf(alert.infos);
  const { withWildcards } = coverage;
  return sameCodes.some((code) => withWildcards.includes(code))
    ? withWildcards
    : new Coverage({ sameCodes, wildcards: true });
}

/** Whether it is a statement, or NWS marks it as changing neither the area nor the time. */
export function followsUp({ ownCode, vtecs: [vtec] }: Reading): boolean {
  return (ownCode !== undefined && eventKind(ownCode) === 'statement') || ROUTINE_ACTIONS.includes(vtec?.action ?? '');
}

function isEnding({ action }: Vtec): boolean {
  return ENDING_ACTIONS.includes(action);
}

function intentOf(alert: Alert, vtec: Vtec | undefined, endMs: number): Reading['intent'] {
  if (vtec?.action === 'UPG' || (vtec?.action === 'EXP' && endMs <= alert.sentMs)) return 'withdraw';
  return alert.msgType === 'Cancel' || vtec?.action === 'CAN' ? 'cancel' : 'issue';
}

export function baseLanguage(language: string): string {
  return language.split('-')[0]!;
}

/** Puts each block with the first that it could be a translation of: one in another language, of its event and area. */
function blocksOf(infos: Info[]): Info[][] {
  const blocks: [Info, ...Info[]][] = [];
  const agree = (a = '', b = '') => !a || !b || a === b;
  const placesOf = (info: Info) => sameCodesOf([info]).sort().join();
  for (const info of infos) {
    const original = blocks.find(
      (block) =>
        block.every(({ language }) => baseLanguage(language) !== baseLanguage(info.language)) &&
        agree(eventCodeOf(block[0]), eventCodeOf(info)) &&
        agree(placesOf(block[0]), placesOf(info)),
    );
    if (original) original.push(info);
    else blocks.push([info]);
  }
  return blocks;
}

/** A block in none of the station's languages airs in its own rather than not at all. */
function inLanguages(block: Info[], languages: readonly string[]): Info[] {
  const first = block.find(({ areas }) => areas.length > 0) ?? block[0];
  if (!first) return [];
  const chosen = languages.flatMap(
    (language) => block.find((info) => baseLanguage(info.language) === baseLanguage(language)) ?? [],
  );
  return chosen.length > 0 ? [...new Set(chosen)].map((info) => inherit(info, first)) : [first];
}

/** A translation takes what it leaves out from its original. */
function inherit(info: Info, first: Info): Info {
  if (info === first) return info;
  return {
    ...info,
    eventCode: info.eventCode ?? eventCodeOf(first),
    response: info.response ?? first.response,
    onsetMs: info.onsetMs ?? first.onsetMs,
    expiresMs: info.expiresMs ?? first.expiresMs,
    endsMs: info.endsMs ?? first.endsMs,
    parameters: [...info.parameters, ...first.parameters.filter(([name]) => !/TEXT$/.test(name))],
    areas: info.areas.length > 0 ? info.areas : first.areas,
  };
}
