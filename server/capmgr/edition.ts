/** Turns the messages in force for an event into what goes on air. */
import type { Bulletin, BulletinPart } from '../core/bulletin.js';
import type { Config } from '../core/config/schema.js';
import { isFromNws, originatorOf } from '../core/eas-mapping.js';
import type { Info } from '../protocol/cap/alert.js';
import { MAX_RADIUS_KM } from '../protocol/oda/geo.js';
import { type OdaContent, odaTiming } from '../protocol/oda/message.js';
import { toSevenBit } from '../protocol/rds/charset.js';
import { kindOf, PRIORITY, priorityOf, raisesAlarm } from './policy.js';
import { alertText, cancellationText, type TextOptions } from './text/alert-text.js';
import { type Audience, headlineOf, nameOf } from './text/summary.js';

export interface Edition extends Pick<
  Bulletin,
  'name' | 'kind' | 'priority' | 'headline' | 'expiresMs' | 'lifetimeMs'
> {
  alarm: boolean;
  content: OdaContent;
}

export type Parts = readonly [BulletinPart, ...BulletinPart[]];

/** A cancellation is worth repeating for this long, for receivers that missed it. */
const CANCEL_LIFETIME_MS = 15 * 60_000;
/** Every code costs a quarter of a second before the text. The station's own always go. */
const MOST_OTHER_CODES = 200;

export class Editor {
  readonly #options: TextOptions;

  constructor(
    private readonly config: Config,
    audience: Audience,
  ) {
    this.#options = { ...audience, summary: config.text.summary };
  }

  alert(parts: Parts, cancelledCodes?: string[]): Edition {
    const [newest] = parts;
    const expiresMs = Math.max(...parts.map((part) => part.expiresMs));
    const sameCodes = [...new Set(parts.flatMap((part) => part.sameCodes))];
    const text = alertText(parts, { ...this.#options, cancelledCodes });
    return {
      ...this.#common({ ...newest, sameCodes }, false),
      priority: Math.max(...parts.map(priorityOf)),
      alarm: parts.some(raisesAlarm),
      expiresMs,
      lifetimeMs: expiresMs - newest.alert.sentMs,
      content: {
        ...this.#content(newest, sameCodes, text),
        ...odaTiming(newest.alert.sentMs, expiresMs),
        ...this.#shapes(parts),
      },
    };
  }

  /** `part` is what was on air, narrowed to the cancelled counties. */
  cancellation(part: BulletinPart, notice: Info | undefined, sentMs: number, nowMs: number): Edition {
    const expiresMs = Math.max(sentMs, nowMs) + CANCEL_LIFETIME_MS;
    const text = cancellationText(part, notice, this.#options);
    return {
      ...this.#common(part, true),
      priority: PRIORITY.cancel,
      alarm: false,
      expiresMs,
      lifetimeMs: CANCEL_LIFETIME_MS,
      content: {
        ...this.#content(part, part.sameCodes, text),
        ...odaTiming(sentMs, expiresMs),
        urgency: 'Past',
        response: 'AllClear',
        circles: [],
        polygons: [],
      },
    };
  }

  #common(part: BulletinPart, cancelled: boolean) {
    const english = part.infos.find((info) => info.language.startsWith('en')) ?? part.infos[0];
    return {
      name: nameOf(part, english),
      kind: kindOf(part.eventCode),
      headline: headlineOf(part, this.#options, cancelled),
    };
  }

  #content({ alert, infos: [info], eventCode }: BulletinPart, codes: string[], text: string) {
    const { certainty, severity, urgency, category, response } = info;
    const others = codes.filter((code) => !this.#options.isOwn(code)).slice(0, MOST_OTHER_CODES);
    return {
      event: eventCode ?? '',
      originator: originatorOf(alert, info),
      certainty,
      severity,
      urgency,
      category,
      response,
      agency: isFromNws(alert) ? 'NOAA-NWS' : agencyOf(info.senderName || alert.sender),
      sameCodes: [...codes.filter(this.#options.isOwn), ...others],
      text,
    };
  }

  /** All of the shapes or none: a receiver outside the few that fitted would think itself safe. */
  #shapes(parts: Parts): Pick<OdaContent, 'circles' | 'polygons'> {
    const areas = parts.flatMap((part) => part.infos[0].areas);
    const circles = areas.flatMap((area) => area.circles);
    const polygons = areas.flatMap((area) => area.polygons);
    const points = polygons.reduce((sum, ring) => sum + ring.length, circles.length);
    const fit = points <= this.config.air.maxShapePoints && circles.every((circle) => circle.radiusKm <= MAX_RADIUS_KM);
    return fit ? { circles, polygons } : { circles: [], polygons: [] };
  }
}

/** IPAWS sender names often start with an account number. */
function agencyOf(senderName: string): string {
  return toSevenBit(senderName)
    .replace(/^[\d\W_]+/, '')
    .replace(/[\s_]+/g, ' ')
    .toUpperCase()
    .slice(0, 8)
    .trim();
}
