/** Which of the alerts that air as text also go out as EAS audio, and with what header and words. */
import type { Activation } from '../core/activation.js';
import type { Bulletin } from '../core/bulletin.js';
import { MINUTE_MS } from '../core/clock.js';
import { stationId } from '../core/config/derived.js';
import type { Config } from '../core/config/schema.js';
import { easHeaderOf, isPhoneOnly } from '../core/eas-mapping.js';
import type { Zone } from '../core/local-time.js';
import { describeCodes } from '../core/places.js';
import { LOCAL_SENDER, TEXT_ONLY } from '../core/local-alert.js';
import { type Info, parameterValues, sameCodesOf } from '../protocol/cap/alert.js';
import { readVtecs } from '../protocol/cap/vtec.js';
import { eventKind } from '../protocol/same/events.js';
import { formatHeader } from '../protocol/same/header.js';
import { scriptOf } from './script.js';

export type Request = Pick<
  Activation,
  'kind' | 'header' | 'event' | 'scripts' | 'priority' | 'bulletinId' | 'expiresMs'
> & { delayMs?: number };

export interface Situation {
  config: Config;
  zone: Zone;
  isOwn(code: string): boolean;
  /** Whether the bulletin has had an activation that went on air. */
  activatedBefore: boolean;
  warn(text: string): void;
}

/** NWS's follow-ups that change neither the area nor the time. Sounding the tones for each would teach listeners to ignore them. */
const ROUTINE_ACTIONS = ['CON', 'COR', 'ROU'];

/** `infos` are the bulletin's newest message's blocks with their audio, which the bulletin itself does not keep. */
export function requestFor(
  bulletin: Bulletin,
  infos: readonly Info[] | undefined,
  situation: Situation,
): Request | undefined {
  const { config, zone } = situation;
  const [part] = bulletin.parts;
  const blocks = infos ?? part?.infos ?? [];
  const [info] = blocks;
  const mapped = part && easHeaderOf({ ...part.alert, infos: [] }, info, stationId(config), part.expiresMs);
  if (!part || !info || part.ending || parameterValues(info, TEXT_ONLY).length > 0) return undefined;
  if (!mapped) {
    if (!isPhoneOnly(part.alert, info))
      situation.warn('No EAS audio: the alert lacks the SAME event code, location or valid period that a header needs');
    return undefined;
  }
  const { event } = mapped;
  const routine = eventKind(event) === 'statement' || ROUTINE_ACTIONS.includes(readVtecs(info)[0]?.action ?? '');
  if (routine && situation.activatedBefore) return undefined;
  if (config.eas.skipEvents.includes(part.eventCode ?? event) && event !== 'EAN' && event !== 'NPT') return undefined;

  const leftOut = sameCodesOf([info]).filter((code) => situation.isOwn(code) && !mapped.locations.includes(code));
  if (leftOut.length > 0)
    situation.warn(
      `The EAS header takes the first 31 locations, which leaves out the station's own ${describeCodes(leftOut)}`,
    );
  const header = { ...mapped, originator: config.eas.originator ?? mapped.originator };
  // A weekly test needs no message, and a header heard off air brings its own.
  const scripts =
    event === 'RWT' && part.alert.format === 'same'
      ? []
      : blocks.map((block) =>
          scriptOf(
            mapped,
            part.alert.format === 'same' ? { ...block, description: '', senderName: '' } : block,
            part.expiresMs,
            zone,
          ),
        );
  return {
    kind: part.alert.sender === LOCAL_SENDER ? 'manual' : 'relay',
    header: formatHeader(header),
    event,
    scripts,
    // Part 11 has the nationwide test go at once, like the national message.
    priority: event === 'NPT' ? 95 : bulletin.priority,
    bulletinId: bulletin.id,
    expiresMs: part.expiresMs,
    delayMs: event === 'RMT' ? config.eas.monthlyTestDelayMinutes * MINUTE_MS : 0,
  };
}
