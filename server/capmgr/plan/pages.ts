/** Bulletins in, RadioText pages out. Counties under the same kind of event share a page. */
import type { Situation } from '../../core/alert/account.js';
import type { Bulletin } from '../../core/alert/bulletin.js';
import { DANGER } from '../../core/alert/event.js';
import { groupBy } from '../group-by.js';
import { GRADED_CODES } from '../in-force/danger.js';
import type { Editor } from '../wording/edition.js';
import { type Line, ownPlacesOf, pagesOf } from '../wording/headline.js';
import { isWarning } from './deadlines.js';

export interface Page {
  text: string;
  danger: number;
  /** Each county under each name, which keeps its place in the rotation when the pages are made anew. */
  subjects: string[];
  bulletins: Bulletin[];
}

interface Mention {
  bulletin: Bulletin;
  /** Others of the kind for the same county, for which it speaks too. */
  shadowed: Bulletin[];
  situation: Situation;
  line: Line;
  county: string;
}

/** With more pages than this, times and lesser threats are left to the ODA, so that every county is named often enough. */
const UNCROWDED_PAGES = 4;
/** Even then the action stays, unless it would spread one kind of event over more pages than this. */
const PAGES_WITH_ACTION = { minutesToAct: 2, grave: 6 };

export function pagesFor(bulletins: readonly Bulletin[], editor: Editor): Page[] {
  const mentions = mentionsOf(
    bulletins.filter(({ state }) => state === 'active'),
    editor,
  );
  const layOut = (some: Mention[], pagesBefore: number) => {
    const roomy = paginate(some, ({ line }) => line, roomyEnding);
    return pagesBefore + roomy.length <= UNCROWDED_PAGES ? roomy : paginate(some, crowdedLine, crowdedEnding);
  };
  const warnings = layOut(
    mentions.filter(({ situation }) => isWarning(situation.danger)),
    0,
  );
  const pages = [
    ...warnings,
    ...layOut(
      mentions.filter(({ situation }) => !isWarning(situation.danger)),
      warnings.length,
    ),
  ];
  const cancellations = bulletins
    .filter(({ state, audiences }) => state === 'cancelled' && audiences.some(({ editions }) => editions))
    .map((bulletin) => ({
      text: bulletin.headline,
      danger: DANGER.cancel,
      subjects: [bulletin.headline],
      bulletins: [bulletin],
    }));
  return [...pages, ...cancellations];

  function crowdedLine({ bulletin, situation }: Mention): Line {
    const { language } = bulletin.current!.accounts[0]!;
    // Lesser threats get pages of their own while there are few pages of their kind.
    const kin = mentions.filter((other) => other.situation.topic === situation.topic);
    const name = situation.name !== situation.topic && kin.length > 3 ? situation.topic : situation.name;
    return editor.line({ ...situation, name, ends: undefined }, language, bulletin.kind === 'test');
  }
}

/** With minutes to act, one page that has every county and the action is worth more than two with the time. */
function roomyEnding(line: Line, counties: string[], danger: number): string {
  if (!line.actionFirst) return line.until;
  return danger >= DANGER.minutesToAct && pagesOf(line, counties, line.action).length === 1
    ? line.action
    : line.until + line.action;
}

function crowdedEnding(line: Line, counties: string[], danger: number): string {
  const most = PAGES_WITH_ACTION[danger >= DANGER.minutesToAct ? 'minutesToAct' : 'grave'];
  return line.actionFirst && pagesOf(line, counties, line.action).length <= most ? line.action : '';
}

function mentionsOf(bulletins: readonly Bulletin[], editor: Editor): Mention[] {
  const lastsMs = ({ ends }: Situation) => (ends === 'open' ? Number.MAX_SAFE_INTEGER : (ends ?? 0));
  const all = bulletins
    .flatMap(
      (bulletin) => bulletin.current?.accounts[0]?.situations.map((situation) => ({ bulletin, situation })) ?? [],
    )
    .filter(
      ({ bulletin, situation }) => situation.ownCount > 0 || bulletin.current!.accounts[0]!.situations.length === 1,
    )
    .sort((a, b) => b.situation.danger - a.situation.danger || lastsMs(b.situation) - lastsMs(a.situation));
  const said = new Map<string, Mention>();
  const warned = new Set<string>();
  for (const { bulletin, situation } of all) {
    const { eventCode = '', kind, current } = bulletin;
    // A county is told only the worst grade that it is under.
    const what = GRADED_CODES.includes(eventCode) ? eventCode : `${situation.topic} ${situation.action}`;
    let line: Line | undefined;
    for (const county of ownPlacesOf(situation)) {
      const key = `${what} ${situation.startsMs} ${county}`;
      // "Ending" is never said of a county that another warning of the kind still covers.
      if (situation.ending && warned.has(eventCode + county)) continue;
      if (!situation.ending) warned.add(eventCode + county);
      if (said.get(key)?.shadowed.push(bulletin)) continue;
      line ??= editor.line(situation, current!.accounts[0]!.language, kind === 'test');
      said.set(key, { bulletin, shadowed: [], situation, line, county });
    }
  }
  return [...said.values()];
}

function paginate(
  mentions: readonly Mention[],
  lineFor: (mention: Mention) => Line,
  keptFor: (line: Line, counties: string[], danger: number) => string,
): Page[] {
  const lined = mentions.map((mention) => ({ ...mention, line: lineFor(mention) }));
  return [...groupBy(lined, ({ line }) => JSON.stringify(line)).values()].flatMap((group) => {
    const [{ line, situation }] = group;
    const counties = group.map(({ county }) => county).sort();
    return pagesOf(line, counties, keptFor(line, counties, situation.danger)).map(({ text, codes }) => {
      const named = group.filter(({ county }) => codes.includes(county));
      return {
        text,
        danger: Math.max(...named.map((mention) => mention.situation.danger)),
        subjects: named.map((mention) => `${mention.situation.topic} ${mention.county}`),
        bulletins: [...new Set(named.flatMap(({ bulletin, shadowed }) => [bulletin, ...shadowed]))],
      };
    });
  });
}
