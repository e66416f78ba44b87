/** Turns what is in force into the ODA messages that one audience gets: the brief and the full text, or a cancellation. */
import type { Account } from '../../core/alert/account.js';
import type { Audience, Edition } from '../../core/alert/bulletin.js';
import { isFromNws, originatorOf } from '../../core/alert/eas-mapping.js';
import { DANGER, type End, type EventPart } from '../../core/alert/event.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import type { Zone } from '../../core/time/local-time.js';
import type { Info } from '../../protocol/cap/alert.js';
import { MAX_RADIUS_KM } from '../../protocol/oda/geo.js';
import { type OdaContent, odaTiming, segmentCount } from '../../protocol/oda/message.js';
import { toSevenBit } from '../../protocol/rds/charset.js';
import { contains } from '../../protocol/same/location.js';
import type { Settings } from '../in-force/reading.js';
import { kindOf } from '../screening/policy.js';
import { accountsOf, type Parts, plainNameOf } from './account.js';
import { fullTextOf } from './full-text.js';
import { headlineOf, type Line, lineOf, ownPlacesOf } from './headline.js';
import { phrasesFor } from './phrases.js';
import { briefOf, placeList, summaryOf } from './summary.js';
import { trim } from './trim.js';

type Editions = NonNullable<Audience['editions']>;

/** Counties that need a line of their own, since the rest of the text could mislead them. */
export interface Remarks {
  cancelled: string[];
  /** Those that remain under this kind of warning, although this one is canceled or ending. */
  stillWarned: string[];
}

export const NO_REMARKS: Remarks = { cancelled: [], stillWarned: [] };
/** A cancellation is worth repeating for this long, for receivers that missed it. */
export const CANCEL_LIFETIME_MS = 15 * MINUTE_MS;
/** Every code costs a quarter of a second before the text. The station's own always go. */
const MOST_OTHER_CODES = 200;
/** A full text with no more segments than its brief, and no more than this many other codes and points, is its own brief. */
const FEW_GEO_CODES = 4;

export class Editor {
  constructor(
    private readonly settings: Settings,
    readonly zone: Zone,
  ) {}

  accounts(parts: Parts): [Account, ...Account[]] {
    const { coverage, config } = this.settings;
    return accountsOf(
      parts,
      (code) => coverage.includes(code) || parts[0].counties.some((own) => contains(code, own)),
      config.text.summary,
    );
  }

  headline({ language, situations }: Account, parts: Parts): string {
    const [first] = situations;
    const alike = situations.filter(({ name, ownCount }) => name === first.name && ownCount > 0);
    const line = this.line(first, language, kindOf(parts[0].eventCode) === 'test');
    // Counties whose ends differ share a line only without one.
    return alike.length > 1
      ? headlineOf({ ...line, until: '' }, alike.flatMap(ownPlacesOf))
      : headlineOf(line, ownPlacesOf(first));
  }

  line(situation: Account['situations'][0], language: string, isTest: boolean): Line {
    const told = isTest ? { ...situation, ends: undefined } : situation;
    return lineOf(told, language, this.zone, isTest || situation.danger >= DANGER.grave);
  }

  cancellationLine({ part }: End): Line {
    const [info] = part.infos;
    const { language, situations } = this.accounts([{ ...part, startsMs: undefined, ends: undefined }])[0];
    const name = `${phrasesFor(language).cancelled}: ${plainNameOf(part, info)}`;
    return lineOf({ ...situations[0], name, action: '' }, language, this.zone, false);
  }

  fullText(accounts: readonly Account[], remarks: Remarks): string {
    const wanted = this.settings.config.text.summary;
    const withSummaries = accounts.map((account, i) => {
      // Some senders fill the Spanish block with the English words.
      const isCopy = i > 0 && JSON.stringify(account.passages) === JSON.stringify(accounts[0]!.passages);
      const summary = wanted || account.passages.length === 0 ? [summaryOf(account, this.zone)] : [];
      return {
        language: account.language,
        passages: isCopy ? [] : account.passages,
        summary: [...summary, ...linesOf(remarks, account.language)].join('\n'),
      };
    });
    return fullTextOf(withSummaries, wanted);
  }

  /**
   * `counties` are the audience's. Other places' codes and the shapes go only if it is the event's `whole` audience, since
   * they would wake those who know the event by another ID.
   */
  editions(parts: Parts, accounts: readonly Account[], counties: string[], whole: boolean, remarks: Remarks): Editions {
    const [lead] = parts;
    const { coverage, config } = this.settings;
    const codes = [...new Set(parts.flatMap((part) => part.sameCodes))];
    const everyCounty = new Set(parts.flatMap((part) => part.counties));
    const ownCodes = whole
      ? codes.filter(
          (code) => everyCounty.has(code) || coverage.withWildcards.within([code]).some((own) => everyCounty.has(own)),
        )
      : counties;
    const others = whole ? codes.filter((code) => !ownCodes.includes(code)).slice(0, MOST_OTHER_CODES) : [];
    const shapes = whole ? this.#shapes(parts) : { circles: [], polygons: [] };
    const common = {
      ...identityOf(lead),
      ...odaTiming(lead.alert.sentMs, Math.max(...parts.map((part) => part.expiresMs))),
    };
    const edition = (content: OdaContent, summaryLength: number): Edition => ({
      content,
      alarm: parts.some(({ alarmLevel }) => alarmLevel > 0),
      cancels: false,
      summaryLength,
      sent: 0,
    });

    const text = this.fullText(accounts, remarks);
    const summaryLength = config.text.summary ? summaryOf(accounts[0]!, this.zone).length : text.length;
    const full = edition(
      { ...common, sameCodes: [...ownCodes, ...others], ...shapes, text },
      Math.min(summaryLength, text.length),
    );
    if (!config.text.summary) return { full };
    const short = accounts
      .map((account) => briefOf(account, this.zone, linesOf(remarks, account.language)))
      .join('\n\n');
    const extraCodes = others.length + 2 * (shapes.circles.length + shapes.polygons.flat().length);
    if (segmentCount(text) <= segmentCount(short) && extraCodes <= FEW_GEO_CODES) return { full };
    return {
      full,
      brief: edition({ ...common, sameCodes: ownCodes, circles: [], polygons: [], text: short }, short.length),
    };
  }

  cancellation({ part, notice }: End, remarks: Remarks, atMs: number): Editions {
    const edition = (words: (info: Info, i: number) => string): Edition => {
      const accounts = part.infos.map((info, i) => ({
        language: info.language,
        summary: [
          `${phrasesFor(info.language).cancelled}: ${plainNameOf(part, info)}`,
          ...linesOf(remarks, info.language),
        ].join('\n'),
        passages: [{ instruction: '', description: words(info, i) }],
      }));
      const content: OdaContent = {
        ...identityOf(part),
        ...odaTiming(atMs, atMs + CANCEL_LIFETIME_MS),
        urgency: 'Past',
        response: 'AllClear',
        sameCodes: remarks.cancelled,
        circles: [],
        polygons: [],
        text: fullTextOf(accounts, true),
      };
      return { content, alarm: false, cancels: true, summaryLength: accounts[0]!.summary.length, sent: 0 };
    };
    // Some authors' Cancel repeats the alert's own words, which would read as the alert again. And words that say that
    // the danger is over must not reach a county that is still warned.
    const mayQuote = notice && notice.description !== part.infos[0].description && remarks.stillWarned.length === 0;
    const full = edition((_, i) =>
      i === 0 && mayQuote ? trim(notice.description, part, notice, true).flat().join('\n') : '',
    );
    const brief = edition(() => '');
    return segmentCount(full.content.text) > segmentCount(brief.content.text) ? { full, brief } : { full };
  }

  /** All of the shapes or none: a receiver outside the few that fitted would think itself safe. */
  #shapes(parts: Parts): Pick<OdaContent, 'circles' | 'polygons'> {
    const areas = parts.flatMap((part) => part.infos[0].areas);
    const circles = areas.flatMap((area) => area.circles);
    const polygons = areas.flatMap((area) => area.polygons);
    const points = polygons.reduce((sum, ring) => sum + ring.length, circles.length);
    const fit =
      points <= this.settings.config.air.maxShapePoints && circles.every((circle) => circle.radiusKm <= MAX_RADIUS_KM);
    return fit ? { circles, polygons } : { circles: [], polygons: [] };
  }
}

function linesOf({ cancelled, stillWarned }: Remarks, language: string): string[] {
  const phrases = phrasesFor(language);
  const line = (lead: string, codes: string[]) =>
    codes.length > 0 ? [`${lead} ${placeList(codes, phrases, 10)}`] : [];
  return [...line(phrases.cancelledFor, cancelled), ...line(phrases.stillInForceFor, stillWarned)];
}

function identityOf({ alert, infos: [info], eventCode }: EventPart) {
  const { certainty, severity, urgency, category, response } = info;
  const agency = isFromNws(alert) ? 'NOAA-NWS' : agencyOf(info.senderName || alert.sender);
  return {
    event: eventCode ?? '',
    originator: originatorOf(alert, info),
    certainty,
    severity,
    urgency,
    category,
    response,
    agency,
  };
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
