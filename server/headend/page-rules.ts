/** CAP alerts into ALERT FM pages. */
import type { CommServerConfig } from '../config/headend.js';
import type { Bulletin } from '../core/alert/bulletin.js';
import type { Change } from '../core/alert/event.js';
import type { PageRequest } from '../protocol/gss/expansion.js';
import { countyGroupCode } from '../protocol/gss/message.js';
import { MAX_SHAPE_POINTS, type Shape } from '../protocol/gss/shape-address.js';
import { toSevenBit } from '../protocol/rds/charset.js';
import { isStatewide, overlaps } from '../protocol/same/location.js';

/** A page goes to the counties to which a change is news. It is the alert's 64-character summary, which fits one message. */
export function pageFor(bulletin: Bulletin, change: Change, rules: CommServerConfig['rules']): PageRequest | undefined {
  const { current, headline, kind, eventCode = '' } = bulletin;
  const isNews = (code: string) => change.counties.some((county) => overlaps(county, code, true));
  const parts = current?.event.parts.filter(({ counties }) => counties.some(isNews)) ?? [];
  const everyCode = [...new Set(parts.flatMap((part) => part.sameCodes))];
  const sameCodes = change.kind === 'new' ? everyCode : everyCode.filter(isNews);
  // A shape would page again those who have had it.
  const areas = sameCodes.length === everyCode.length ? parts.flatMap(({ infos }) => infos[0].areas) : [];
  const shapes: Shape[] = areas.flatMap(({ polygons, circles }) => [
    ...polygons.map((polygon) => ({ polygon })),
    ...circles.map((circle) => ({ circle })),
  ]);
  const [only] = shapes.length === 1 ? shapes : [];
  const shape = only && ('circle' in only || only.polygon.length <= MAX_SHAPE_POINTS) ? only : undefined;

  const to = rules.flatMap((rule) => {
    const narrowed = (code: string) =>
      rule.sameCodes.filter((own) => overlaps(own, code, true)).map((own) => (isStatewide(code) ? own : code));
    const codes = rule.sameCodes.length > 0 ? sameCodes.flatMap(narrowed) : sameCodes;
    if (!rule.events.includes(eventCode) || codes.length === 0) return [];
    // No receiver has a group code for a whole state.
    const counties = codes.some(isStatewide) ? ['all'] : codes.map(countyGroupCode);
    return rule.to.flatMap((target) => {
      const [, address, rest] = /^(\w+)(.*)/.exec(target.toLowerCase())!;
      return address === 'county' || (address === 'shape' && !shape)
        ? counties.map((county) => `${county}${rest}`)
        : target;
    });
  });
  return to.length > 0 ? { to, text: toSevenBit(headline), shape, test: kind === 'test' } : undefined;
}
