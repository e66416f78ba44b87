/** Which changes to an event also go out as EAS audio, for which counties, and with what header and words. */
import { stationId } from '../config/derived.js';
import type { Config } from '../config/schema.js';
import type { Account } from '../core/alert/account.js';
import type { Activation } from '../core/alert/activation.js';
import type { Bulletin } from '../core/alert/bulletin.js';
import { easHeaderOf, isPhoneOnly } from '../core/alert/eas-mapping.js';
import { type Change, DANGER, type EventPart, THREATS } from '../core/alert/event.js';
import { LOCAL_SENDER, TEXT_ONLY } from '../core/alert/local-alert.js';
import { MINUTE_MS } from '../core/time/clock.js';
import type { Zone } from '../core/time/local-time.js';
import { parameterValues } from '../protocol/cap/alert.js';
import { isNational } from '../protocol/same/events.js';
import { formatHeader, MAX_LOCATIONS } from '../protocol/same/header.js';
import { overlaps } from '../protocol/same/location.js';
import { scriptOf } from './audio/script.js';

export type Request = Pick<
  Activation,
  | 'kind'
  | 'header'
  | 'event'
  | 'scripts'
  | 'priority'
  | 'bulletinId'
  | 'counties'
  | 'expiresMs'
  | 'waitsFromMs'
  | 'released'
> & {
  delayMs?: number;
  /** The identifier of the header, for one that was heard off air and so may have a recording. */
  heardAs?: string;
};

export interface Circumstances {
  config: Config;
  zone: Zone;
  accountsOf(parts: [EventPart, ...EventPart[]]): Account[];
  warn(text: string): void;
}

/** Part 11 has the nationwide test go at once, like the national message. */
const NATIONWIDE_TEST_PRIORITY = DANGER.national - 1;

/** The counties for which a change sounds. Tones for every follow-up would teach listeners to ignore them. */
export function countiesToSound(
  parts: readonly EventPart[],
  change: Change,
  neverActivated: boolean,
  { eas }: Config,
): string[] {
  const newestMs = Math.max(...parts.map(({ alert }) => alert.sentMs));
  const reissued = parts.filter(
    ({ alert, followsUp }) => alert.sentMs === newestMs && !followsUp && alert.msgType === 'Update',
  );
  // A thunderstorm that was too weak to sound may have grown.
  const grown = parts.filter(
    ({ eventCode, threat }) => eventCode === 'SVR' && threat && neverActivated && eas.thunderstormThreat !== 'any',
  );
  const revised = ['extended', 'narrowed', 'amended'].includes(change.kind) ? reissued : [];
  return [...change.counties, ...[...revised, ...grown].flatMap(({ counties }) => counties)];
}

/** One activation, unless there are more counties than a header holds or several headers were heard off air. */
export function requestsFor(bulletin: Bulletin, counties: readonly string[], circumstances: Circumstances): Request[] {
  const parts = bulletin.current!.event.parts.filter(
    (part) => part.counties.some((county) => counties.includes(county)) && maySound(part, circumstances.config),
  );
  const fromCap = parts.filter(({ alert }) => alert.format !== 'same');
  const together = [fromCap, ...parts.filter((part) => !fromCap.includes(part)).map((part) => [part])];
  return together.flatMap((some) => requestsOf(bulletin, some, counties, circumstances));
}

function maySound({ alert, infos: [info], eventCode = '', threat, ending }: EventPart, { eas }: Config): boolean {
  if (ending || alert.unit?.sent || isPhoneOnly(alert, info) || parameterValues(info, TEXT_ONLY).length > 0)
    return false;
  if (isNational(eventCode)) return true;
  // A header does not say how strong the storm is, so it gets the benefit of the doubt.
  const graded = eventCode === 'SVR' && eas.thunderstormThreat !== 'any' && alert.format !== 'same';
  const tooWeak =
    graded && (!threat || THREATS.indexOf(threat) < THREATS.findIndex((least) => least === eas.thunderstormThreat));
  return !tooWeak && !eas.skipEvents.includes(eventCode);
}

export function requestsOf(
  bulletin: Bulletin,
  parts: readonly EventPart[],
  wanted: readonly string[],
  circumstances: Circumstances,
): Request[] {
  const { config, zone } = circumstances;
  const [lead] = parts;
  if (!lead) return [];
  const { alert, infos, eventCode } = lead;
  const expiresMs = Math.max(...parts.map((part) => part.expiresMs));
  const own = [...new Set(parts.flatMap((part) => part.counties))];
  const counties = own.filter((county) => wanted.includes(county));
  const codes = counties.length === own.length ? [...new Set(parts.flatMap((part) => part.sameCodes))] : counties;
  const isOwn = (code: string) => counties.some((county) => overlaps(county, code, true));
  const heard = alert.format === 'same';

  return locationsFor(codes, isOwn).flatMap((locations): Request[] => {
    const area = { description: '', sameCodes: locations, zones: [], polygons: [], circles: [] };
    const mapped = easHeaderOf(alert, { ...infos[0], eventCode, areas: [area] }, stationId(config), expiresMs);
    if (!mapped) {
      circumstances.warn(
        'No EAS audio: the alert lacks the SAME event code, location or valid period that a header needs',
      );
      return [];
    }
    const { event } = mapped;
    // A weekly test needs no message, and a header heard off air brings its own.
    const blockIn = (language: string) => (heard ? undefined : infos.find((info) => info.language === language));
    const scripts =
      event === 'RWT' && heard
        ? []
        : circumstances
            .accountsOf([lead, ...parts.slice(1)])
            .map((account) => scriptOf(mapped, account, blockIn(account.language), zone));
    const request: Request = {
      kind: alert.sender === LOCAL_SENDER ? 'manual' : 'relay',
      header: formatHeader({ ...mapped, originator: config.eas.originator ?? mapped.originator }),
      event,
      scripts,
      priority: event === 'NPT' ? NATIONWIDE_TEST_PRIORITY : lead.danger,
      bulletinId: bulletin.id,
      counties: counties.filter((county) => locations.some((code) => overlaps(county, code, true))),
      expiresMs,
      delayMs: event === 'RMT' ? config.eas.monthlyTestDelayMinutes * MINUTE_MS : 0,
      heardAs: heard ? alert.identifier : undefined,
    };
    return [request];
  });
}

/** The ECIG guide takes the first 31 locations. Where that would leave out one of the station's own, its own go first. */
function locationsFor(codes: string[], isOwn: (code: string) => boolean): string[][] {
  if (!codes.slice(MAX_LOCATIONS).some(isOwn)) return [codes.slice(0, MAX_LOCATIONS)];
  const own = codes.filter(isOwn);
  const ordered = [...own, ...codes.filter((code) => !isOwn(code))];
  const headers = Math.ceil(own.length / MAX_LOCATIONS);
  return Array.from({ length: headers }, (_, i) => ordered.slice(i * MAX_LOCATIONS, (i + 1) * MAX_LOCATIONS));
}
