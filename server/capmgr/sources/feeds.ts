/** The web feeds that Capstan knows, as the poller needs them described. */
import { MINUTE_MS } from '../../core/clock.js';
import type { SourceConfig } from '../../core/config/alerts.js';
import type { SourceContext } from '../../core/source.js';
import { formatTime } from '../../protocol/cap/time.js';
import { REGIONS, stateOf } from '../../protocol/same/location.js';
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

function under(base: string, path: string): URL {
  return new URL(base.replace(/\/*$/, '/') + path);
}

export function ipawsFeed(settings: Settings<'ipaws'>, { clock, memory }: SourceContext): Feed {
  const base = settings.url ?? IPAWS_BASES[settings.environment];
  const at = (path: string) => {
    const url = under(base, path);
    if (settings.pin) url.searchParams.set('pin', settings.pin);
    return url;
  };
  const sinceMs = () => {
    const lastGoodMs = memory.recall();
    return typeof lastGoodMs === 'number' ? lastGoodMs - IPAWS_OVERLAP_MS : clock.now() - IPAWS_KEEPS_MS;
  };
  return {
    settings,
    accept: 'application/xml',
    secret: settings.pin,
    url: () => at(settings.feed === 'atom' ? 'feed' : `${settings.feed}/recent/${formatTime(Math.max(0, sinceMs()))}`),
    // The index names the live host even when it is staging's or a relay's.
    relocate: (link) => at(link.pathname.split('/').slice(-2).join('/')),
    caughtUp: (utcMs) => memory.remember(utcMs),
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
  const sinceMs = () => {
    const lastGoodMs = memory.recall();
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
    caughtUp: (utcMs) => memory.remember(utcMs),
  };
}

export function plainFeed(settings: Settings<'feed'>): Feed {
  const accept = 'application/atom+xml, application/rss+xml, application/xml, */*';
  return { settings, accept, linkHosts: settings.linkHosts, url: () => new URL(settings.url) };
}
