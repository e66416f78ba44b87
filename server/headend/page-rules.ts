/** CAP alerts into ALERT FM pages. */
import type { Bulletin } from '../core/bulletin.js';
import type { CommServerConfig } from '../core/config/headend.js';
import type { PageRequest } from '../protocol/gss/expansion.js';
import { countyGroupCode } from '../protocol/gss/message.js';
import { MAX_SHAPE_POINTS, type Shape } from '../protocol/gss/shape-address.js';
import { isStatewide, overlaps } from '../protocol/same/location.js';

/** The page is the alert's 64-character summary, which fits one message. */
export function pageFor(
  { message, headline, parts, kind }: Bulletin,
  rules: CommServerConfig['rules'],
): PageRequest | undefined {
  const areas = parts[0]?.infos[0].areas ?? [];
  const shapes: Shape[] = areas.flatMap(({ polygons, circles }) => [
    ...polygons.map((polygon) => ({ polygon })),
    ...circles.map((circle) => ({ circle })),
  ]);
  const [only] = shapes.length === 1 ? shapes : [];
  const shape = only && ('circle' in only || only.polygon.length <= MAX_SHAPE_POINTS) ? only : undefined;

  const to = rules.flatMap((rule) => {
    const narrowed = (code: string) =>
      rule.sameCodes.filter((own) => overlaps(own, code, true)).map((own) => (isStatewide(code) ? own : code));
    const codes = rule.sameCodes.length > 0 ? message.sameCodes.flatMap(narrowed) : message.sameCodes;
    if (!rule.events.includes(message.event) || codes.length === 0) return [];
    // No receiver has a group code for a whole state.
    const counties = codes.some(isStatewide) ? ['all'] : codes.map(countyGroupCode);
    return rule.to.flatMap((target) => {
      const [, address, rest] = /^(\w+)(.*)/.exec(target.toLowerCase())!;
      return address === 'county' || (address === 'shape' && !shape)
        ? counties.map((county) => `${county}${rest}`)
        : target;
    });
  });
  return to.length > 0 ? { to, text: headline, shape, test: kind === 'test' } : undefined;
}
