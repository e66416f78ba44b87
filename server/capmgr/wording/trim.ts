/**
 * Leaves out what tells a listener nothing, since each character costs a tenth of a second. It drops whole lines and
 * sentences, and never changes a word of what stays.
 */
import { isFromNws } from '../../core/alert/eas-mapping.js';
import type { EventPart } from '../../core/alert/event.js';
import { placeOf } from '../../core/places.js';
import { type Info, parameterValues } from '../../protocol/cap/alert.js';
import { isFollowUs, isWebPointer } from './pointers.js';
import { reflow } from './reflow.js';

/** A paragraph's lines, each an item or a run of prose. */
export type Paragraph = string[];

/** The product codes that start an AWIPS identifier, for a copy that has lost the parameter. */
const ROUTING_CODE =
  /^(TOR|SVR|SVS|FF[AWS]|FL[WS]|SMW|MW[SW]|EWW|SQW|DSW|SPS|WOU|WCN|TCV|HLS|CFW|NPW|WSW|RFW|FRW|TSU|AV[AW])[A-Z][A-Z0-9]{1,2}$/;
const TELEPRINTER_MARKS = /^(&&|\$\$|PRECAUTIONARY\/PREPAREDNESS ACTIONS\.*|(LAT\.\.\.LON|TIME\.\.\.MOT\.\.\.LOC) .*)$/;
const NWS_BOILERPLATE = [
  /^The next (statement|update)\b.* will be issued/i,
  /^(Please|To) report .*(National Weather Service|law enforcement)/i,
  /^Forecast\.\.\.No forecast is available/i,
  /^(They|Who) will (send|relay) your report/i,
  /^When it is safe to do so, please (send your reports|report) /i,
  /^Reports and pictures can also be shared /i,
  /^Your message should describe /i,
  /^To report flooding, go to our website /i,
];
/** The items under these say what they are. */
const EMPTY_HEADING = /^\* (FOR MORE INFORMATION:|ADDITIONAL DETAILS\.\.\.|DETAILED URL\.\.\.)$/;
/** The top of a river product lists every point in it, and each point's message repeats that. */
const SHARED_RIVER_HEADING =
  /for the following rivers? in\b|\baffecting .{1,500} (Count(y|ies)|Parish(es)?|cit(y|ies))\.$|^For the .*\.\.\.including .*\.\.\./;

/** With `summarized`, lines that only repeat the summary go too. */
export function trim(text: string, part: EventPart, info: Info, summarized: boolean): Paragraph[] {
  const nws = isFromNws(part.alert);
  const codes = parameterValues(info, 'AWIPSidentifier');
  const body = text.replace(/^\s*([A-Z0-9]{4,6})[ \t]*(\r?\n|$)/, (line, code: string) =>
    codes.includes(code) || (nws && ROUTING_CODE.test(code)) ? '' : line,
  );
  let paragraphs = body.split(/\n\s*\n/).map((paragraph) => reflow(paragraph).split('\n'));
  if (nws) paragraphs = withoutRiverHeading(paragraphs);
  if (nws && summarized) paragraphs = withoutWatchList(paragraphs, part);
  const lines = (paragraph: Paragraph) =>
    paragraph
      .filter((line) => !(nws && (TELEPRINTER_MARKS.test(line) || (summarized && repeatsSummary(line, part)))))
      .map((line) => withoutBoilerplate(line, nws))
      .filter((line) => /[\p{L}\d]/u.test(line) && !(nws && EMPTY_HEADING.test(line)));
  return paragraphs.map(lines).filter(({ length }) => length > 0);
}

function withoutRiverHeading(paragraphs: Paragraph[]): Paragraph[] {
  const what = paragraphs.findIndex(([first]) => first?.startsWith('* WHAT...'));
  const hasOwnPlace = paragraphs.some(([first]) => first?.startsWith('* WHERE...'));
  return paragraphs.filter(
    (paragraph, i) => !(hasOwnPlace && i < what && SHARED_RIVER_HEADING.test(paragraph.join(' '))),
  );
}

/** A watch lists its counties by region, in capitals. The list goes only if all of it is the alert's own places. */
function withoutWatchList(paragraphs: Paragraph[], { sameCodes }: EventPart): Paragraph[] {
  const texts = paragraphs.map((paragraph) => paragraph.join(' '));
  const heading = texts.findIndex(
    (text) => text.endsWith(' FOR THE FOLLOWING AREAS') && /WATCH \d+ (REMAINS VALID|IN EFFECT) UNTIL/.test(text),
  );
  const cities = texts.findIndex((text) => text.startsWith('THIS INCLUDES THE CIT'));
  if (heading < 0 || cities < heading) return paragraphs;
  const wordsOf = (text: string) =>
    text
      .toUpperCase()
      .replace(/\bSAINT/g, 'ST')
      .match(/[A-Z]+/g) ?? [];
  const names = new Set(sameCodes.flatMap((code) => wordsOf(placeOf(code).name)));
  const isListed = (text: string) =>
    /^IN [A-Z ]{1,60}( \d+ [A-Z ]{1,20})?$/.test(text) || wordsOf(text).every((word) => names.has(word));
  return texts.slice(heading + 1, cities).every(isListed)
    ? paragraphs.toSpliced(heading, cities - heading)
    : paragraphs;
}

function repeatsSummary(line: string, { ends, startsMs, sameCodes }: EventPart): boolean {
  if (/^The National Weather Service in [^.]{1,60}(\.[^.]{1,30})? has (issued an?|extended the)$/.test(line))
    return true;
  if (/^\* (WHEN\.\.\.)?(Until|Through) [^.]{1,60}\.?$/.test(line)) return ends !== undefined;
  if (/^\* WHEN\.\.\.From [^.]{1,80}\.?$/.test(line)) return ends !== undefined && startsMs !== undefined;
  // "Southeastern Daviess County" says more than the summary does, and stays.
  const headed = /^\* [A-Z][A-Za-z ]{1,40} Warning for\.\.\. ?(.+)$/
    .exec(line)?.[1]
    ?.split(/\.\.\. ?/)
    .filter(Boolean);
  const listed =
    /^\* WHERE\.\.\.(?:A portion|Portions) of [^.]{1,200}, including the following (?:count(?:y|ies)|parish(?:es)?), ([^.]+)\.$/.exec(
      line,
    )?.[1];
  const places = headed?.map((place) => /^(.+?) (County|Parish) in /.exec(place)?.[1]) ?? listed?.split(/,? and |, /);
  return places?.every((place) => sameCodes.some((code) => placeOf(code).name === place)) ?? false;
}

function withoutBoilerplate(line: string, nws: boolean): string {
  const [, bullet = '', rest = ''] = /^([*-] )?([^]*)$/.exec(line)!;
  const isNoise = (sentence: string) =>
    isFollowUs(sentence) ||
    (nws && (isWebPointer(sentence) || NWS_BOILERPLATE.some((pattern) => pattern.test(sentence))));
  const sentences = rest.split(/(?<=[^.A-Z][.!?]|[A-Z]{3}[.!?]) (?=[A-Z])/);
  return sentences.some(isNoise) ? bullet + sentences.filter((sentence) => !isNoise(sentence)).join(' ') : line;
}
