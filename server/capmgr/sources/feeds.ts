/** The web feeds that Capstan knows, as the poller needs them described. */
import type { SourceConfig } from '../../config/alerts.js';
import type { SourceContext } from '../../contracts/source.js';
import { MINUTE_MS } from '../../core/time/clock.js';
import { formatTime } from '../../protocol/cap/time.js';
import { scanElement } from '../../protocol/cap/xml-scan.js';
import { childrenNamed, parseElement } from '../../protocol/cap/xml-tree.js';
import { REGIONS, stateOf } from '../../protocol/same/location.js';
import { decodeText } from '../../protocol/text-encoding.js';
import type { Feed } from './poller.js';
import { countiesOfZone, isKnown, type ZoneMemory, zonesToPlace } from './zones.js';

type Settings<Type> = Extract<SourceConfig, { type: Type }>;

const IPAWS_BASES = {
  live: 'https://apps.fema.gov/IPAWSOPEN_EAS_SERVICE/rest',
  staging: 'https://tdl.apps.fema.gov/IPAWSOPEN_EAS_SERVICE/rest',
};
/** How long IPAWS keeps an alert in its feeds. */
const IPAWS_KEEPS_MS = 30 * MINUTE_MS;
/** An alert can reach the feed a little after its own time. NPR's head-end allowed the same. */
const IPAWS_OVERLAP_MS = 3 * MINUTE_MS;
/** A cancellation is listed by its own time, and can reach NWS's API well after it. */
const NWS_OVERLAP_MS = 15 * MINUTE_MS;

const STORE_EVERY_MS = 10 * MINUTE_MS;

function under(base: string, path: string): URL {
  return new URL(base.replace(/\/*$/, '/') + path);
}

/** How far a feed has been read. It is stored only now and then, to spare the card, since an older one only asks for more. */
function bookmarkIn(memory: SourceContext['memory']): { lastGoodMs?: number; caughtUp(utcMs: number): void } {
  const stored = () => [memory.recall()].find((value) => typeof value === 'number');
  const bookmark = {
    lastGoodMs: stored(),
    caughtUp(utcMs: number) {
      bookmark.lastGoodMs = utcMs;
      const aheadMs = utcMs - (stored() ?? -Infinity);
      if (aheadMs < 0 || aheadMs >= STORE_EVERY_MS) memory.remember(utcMs);
    },
  };
  return bookmark;
}

export function ipawsFeed(settings: Settings<'ipaws'>, { clock, memory }: SourceContext): Feed {
  const base = settings.url ?? IPAWS_BASES[settings.environment];
  const at = (path: string) => {
    const url = under(base, path);
    if (settings.pin) url.searchParams.set('pin', settings.pin);
    return url;
  };
  const bookmark = bookmarkIn(memory);
  const sinceMs = () => {
    const { lastGoodMs } = bookmark;
    return typeof lastGoodMs === 'number' ? lastGoodMs - IPAWS_OVERLAP_MS : clock.now() - IPAWS_KEEPS_MS;
  };
  return {
    settings,
    accept: 'application/xml',
    url: () => at(settings.feed === 'atom' ? 'feed' : `${settings.feed}/recent/${formatTime(Math.max(0, sinceMs()))}`),
    // The index names the live host even when it is staging's or a relay's.
    relocate: (link) => at(link.pathname.split('/').slice(-2).join('/')),
    caughtUp: bookmark.caughtUp,
  };
}

/** NWS is asked by state, because asking by forecast zone misses county warnings. With none, it is asked for all. */
function nwsAreas(sameCodes: readonly string[]): string[] {
  const areas = sameCodes.map((code) => REGIONS.get(stateOf(code))?.abbreviation ?? '');
  return areas.every(Boolean) ? [...new Set(areas)] : [];
}

function nwsQuery(settings: Settings<'nws'>, areas: string[], query: () => string): Feed {
  return {
    settings,
    accept: settings.format === 'cap' ? 'application/atom+xml' : 'application/geo+json',
    contact: settings.contact,
    url: () => under(settings.url, query() + (areas.length > 0 ? `&area=${areas.join(',')}` : '')),
    relocate: (link) => new URL(link.pathname + link.search, new URL(settings.url).origin),
  };
}

export function nwsFeed(
  settings: Settings<'nws'>,
  sameCodes: readonly string[],
  { clock }: SourceContext,
  zones: ZoneMemory,
): Feed {
  const areas = nwsAreas(sameCodes);
  return {
    ...nwsQuery(settings, areas, () => 'alerts/active?status=actual&message_type=alert,update,cancel'),
    questionsFor: (alert) =>
      zonesToPlace(alert)
        .filter(
          (zone) =>
            (areas.length === 0 || areas.includes(zone.slice(0, 2))) && !isKnown(zone, zones.recall(), clock.now()),
        )
        .map((zone) => ({
          url: under(settings.url, `zones/forecast/${zone}`),
          learn: (bytes) =>
            zones.remember({ ...zones.recall(), [zone]: { counties: countiesOfZone(bytes), atMs: clock.now() } }),
        })),
  };
}

/** NWS never lists a cancellation among its active alerts. They are in its archive, which is asked from the last good time. */
export function nwsCancellations(
  settings: Settings<'nws'>,
  sameCodes: readonly string[],
  context: SourceContext,
): Feed {
  const { clock, memory } = context;
  const bookmark = bookmarkIn(memory);
  const sinceMs = () => {
    const { lastGoodMs } = bookmark;
    const fromMs = typeof lastGoodMs === 'number' ? lastGoodMs : (context.oldestInForceMs?.() ?? clock.now());
    return Math.max(0, Math.min(fromMs, clock.trusted ? clock.now() : Infinity) - NWS_OVERLAP_MS);
  };
  const query = () => `alerts?status=actual&message_type=cancel&start=${formatTime(sinceMs())}`;
  return {
    ...nwsQuery(settings, nwsAreas(sameCodes), query),
    // The archive also holds warnings that are over, and a relay may ignore the query.
    wants: ({ msgType }) => msgType === 'Cancel',
    // An entry's summary does not say which messages it cancels.
    needsWholeAlerts: true,
    nextPage: nextAtomPage,
    caughtUp: bookmark.caughtUp,
  };
}

/** RFC 5005's link. NWS names a next page even after the last, so an empty one is the end. */
function nextAtomPage(reply: Buffer): string | undefined {
  const text = decodeText(reply).trimStart();
  if (!text.startsWith('<')) return undefined;
  const { root } = scanElement(text);
  const feed = parseElement(text.slice(root.start, root.end));
  if (childrenNamed(feed, 'entry').length === 0) return undefined;
  return childrenNamed(feed, 'link').find(({ attributes }) => attributes.rel === 'next')?.attributes.href;
}

export function plainFeed(settings: Settings<'feed'>): Feed {
  const accept = 'application/atom+xml, application/rss+xml, application/xml, */*';
  return { settings, accept, linkHosts: settings.linkHosts, url: () => new URL(settings.url) };
}
